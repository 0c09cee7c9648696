"""A trained generator of days."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import numpy as np
import pyarrow as pa
import torch

from fleetdiff.calibration.per_customer import OwnMarginals
from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.conditions import Conditions, Fixed
from fleetdiff.customers.population import Population
from fleetdiff.data.days import MINUTES_PER_DAY
from fleetdiff.diffusion.precision import fast_dtype
from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.model.batched_sampler import Drawer
from fleetdiff.model.card import Card
from fleetdiff.model.conditioning import Brief
from fleetdiff.model.format_1 import read_folder, write_folder
from fleetdiff.model.networks import Weights, new_network, with_weights
from fleetdiff.rng import Streams

VALUES_AT_ONCE = 2**20


@dataclass(frozen=True)
class Sampler:
    method: str
    sigmas: np.ndarray
    network: str  # the key of its weights, and of its calibration
    spread: float = 1  # of the starting noise
    float32: bool = False  # even where bfloat16 is faster


@dataclass(frozen=True)
class Learned:
    """All that is stored of a model besides its card."""

    population: Population
    samplers: dict[str, Sampler]
    weights: dict[str, Weights]
    own_marginals: dict[str, OwnMarginals]
    calibrations: dict[str, Calibration]


@dataclass(frozen=True)
class Request:
    """Days `start` to `start + days` of the endless series that a seed stands for."""

    days: int
    seed: int = 0
    start: int = 0
    conditions: Conditions = field(default_factory=dict)


@dataclass(frozen=True)
class Drawn:
    kw: np.ndarray  # float32 [day, channel, step]
    conditions: dict[str, np.ndarray]  # each [day]
    start: int
    channels: tuple[str, ...]
    types: dict[str, pa.DataType]  # of the conditions that can be missing

    def table(self) -> pa.Table:
        """One row per day and channel."""
        days, channels, steps = self.kw.shape
        day = np.arange(days).repeat(channels)
        columns = {
            "sample_id": pa.array(self.start + day),
            "channel": pa.array(self.channels).take(np.tile(np.arange(channels), days)),
            "kw": pa.FixedSizeListArray.from_arrays(pa.array(self.kw.ravel()), steps),
        }
        for name, values in self.conditions.items():
            columns[name] = pa.array(values[day], self.types.get(name))
        return pa.table(columns)


class Model:
    """Use `card`, `channels`, `steps`, `sample`, `check`, `to`, `save` and `load`.

    The other members serve fleetdiff itself, and may change.
    """

    def __init__(self, card: Card, learned: Learned, device: str = "cpu") -> None:
        self.card = card
        self.channels = card.channels
        self.steps = MINUTES_PER_DAY // card.resolution_minutes
        self.learned = learned
        self.is_conditioned = card.settings.preset != "paper"
        self._device = torch.device(device)
        self._drawers: dict[str, Drawer] = {}

    def __repr__(self) -> str:
        return f"<fleetdiff.Model of {', '.join(self.channels)}, {self.steps} steps a day>"

    @classmethod
    def load(cls, folder: str | Path) -> Self:
        return cls(*read_folder(Path(folder), Learned))

    def save(self, folder: str | Path) -> None:
        write_folder(Path(folder), self.card, self.learned)

    def to(self, device: str) -> Self:
        """The same model, drawing on another device, such as "cuda"."""
        return type(self)(self.card, self.learned, device)

    def sample(
        self,
        days: int,
        *,
        seed: int = 0,
        start: int = 0,
        conditions: Conditions | None = None,
        sampler: str | None = None,
        calibrate: bool = True,
    ) -> np.ndarray:
        """Independent days in kW: float32 [day, channel, step].

        Day `start + i` of a seed is the same however the series is cut into calls. `check` tells
        whether the conditions lie outside what training saw.
        """
        _check_range(days, seed, start)
        kw = np.empty((days, len(self.channels), self.steps), np.float32)
        piece = 256 * max(1, VALUES_AT_ONCE // (256 * kw[0].size))
        for first in range(0, days, piece):
            request = Request(min(piece, days - first), seed, start + first, conditions or {})
            kw[first : first + piece] = self.draw([request], sampler, calibrate)[0].kw
        return kw

    def check(self, conditions: Conditions | None = None, sampler: str | None = None) -> list[str]:
        """Warnings about a request. InputError for one that cannot be met."""
        self._sampler(sampler)
        return self.learned.population.warnings(self.fixed(conditions or {}))

    def passes(self, sampler: str | None = None) -> int:
        return len(self._sampler(sampler).sigmas) - 1

    def fixed(self, conditions: Conditions) -> Fixed:
        if conditions and not self.is_conditioned:
            raise InputError("The paper preset takes no conditions. Train with another preset.")
        return self.learned.population.fixed(conditions)

    def draw(
        self, requests: Sequence[Request], sampler: str | None = None, calibrate: bool = True
    ) -> list[Drawn]:
        """Several requests share the network's batches, and each gets what it would alone."""
        population = self.learned.population
        briefs, described, keys = [], [], []
        for request in requests:
            days = np.arange(request.start, request.start + request.days)
            brief, conditions = population.draw(request.seed, days, self.fixed(request.conditions))
            briefs.append(brief)
            described.append(conditions if self.is_conditioned else {})
            keys.append(Streams.seeded(request.seed).named("noise").at(days).keys)
        streams = Streams(np.concatenate(keys))
        noise = streams.normal(len(self.channels) * self.steps)
        kw = self.shape(briefs, noise, streams, sampler)
        if calibrate:
            kw = self.calibrated(kw, np.hstack([brief.parent for brief in briefs]), sampler)
        parts = np.split(kw, np.cumsum([request.days for request in requests[:-1]], dtype=int))
        labels = zip(population.attributes.names, population.attributes.labels, strict=True)
        types = {name: pa.string() if known else pa.float64() for name, known in labels}
        return [
            Drawn(part, conditions, request.start, self.channels, types)
            for part, conditions, request in zip(parts, described, requests, strict=True)
        ]

    def shape(
        self,
        briefs: Sequence[Brief],
        noise: np.ndarray,
        streams: Streams,
        sampler: str | None = None,
    ) -> np.ndarray:
        """Uncalibrated kW of the briefs' days in turn, from standard normal noise [day, value]."""
        scaling, climate = self.learned.population.scaling, self.learned.population.climate
        features = np.vstack([brief.features(scaling, climate) for brief in briefs])
        noise = noise.reshape(len(noise), -1, self.steps) * self._sampler(sampler).spread
        x = self._drawer(sampler)(noise, features, streams)
        if not np.isfinite(x).all():
            raise FleetdiffError("The model drew values that are not numbers. Train it again.")
        kw = scaling.inverse(x)
        if self.is_conditioned:
            kw[np.vstack([brief.level == 0 for brief in briefs])] = 0
        return kw

    def calibrated(
        self, kw: np.ndarray, parent: np.ndarray, sampler: str | None = None
    ) -> np.ndarray:
        network = self._sampler(sampler).network
        return self.learned.calibrations[network](self.learned.own_marginals[network](kw, parent))

    def _sampler(self, name: str | None) -> Sampler:
        samplers = self.learned.samplers
        if name is not None and name not in samplers:
            raise InputError(f"This model has no sampler '{name}'. It has: {', '.join(samplers)}.")
        return samplers[name or self.card.sampler]

    def _drawer(self, name: str | None) -> Drawer:
        name = name or self.card.sampler
        if name not in self._drawers:
            sampler, recipe = self._sampler(name), self.card.settings
            network = new_network(recipe, self.learned.population, self.steps)
            with_weights(network, self.learned.weights[sampler.network]).requires_grad_(False)
            network.to(self._device, torch.float32 if sampler.float32 else fast_dtype(self._device))
            tokens = self.steps // recipe.folding
            sigmas = sampler.sigmas.tolist()
            self._drawers[name] = Drawer(network.eval(), sampler.method, sigmas, tokens)
        return self._drawers[name]


def _check_range(days: int, seed: int, start: int) -> None:
    for name, value, least in (("days", days, 1), ("seed", seed, 0), ("start", start, 0)):
        if not isinstance(value, int | np.integer) or not least <= value < 2**63:
            raise InputError(f"'{name}' is {value!r}. Give a whole number of {least} or more.")

"""From noise to kW. `Pipeline.sample_profiles` is the whole way, for days and for fleets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from fleetdiff.calibration.per_customer import CustomerCalibration
from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.conditions import Conditions, Fixed
from fleetdiff.customers.population import Population
from fleetdiff.data.days import MINUTES_PER_DAY
from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.model.card import Card
from fleetdiff.model.conditioning import Conditioning, draw_conditioning
from fleetdiff.model.request import Drawn, Request
from fleetdiff.rng import CounterRNG

if TYPE_CHECKING:
    from fleetdiff.model.batched_sampler import BatchedSampler


@dataclass(frozen=True)
class SamplerSpec:
    method: str  # a function of diffusion/samplers.py
    sigmas: np.ndarray
    network: str  # the key of its weights, and of its calibration
    noise_scale: float = 1  # of the starting noise
    float32: bool = False  # even where bfloat16 is faster


@dataclass(frozen=True)
class Learned:
    """All that is stored of a model besides its card."""

    population: Population
    samplers: dict[str, SamplerSpec]
    weights: dict[str, dict[str, np.ndarray]]
    customer_calibrations: dict[str, CustomerCalibration]
    calibrations: dict[str, Calibration]


class Pipeline:
    """What a model learned, ready to draw on a device. It loads torch at its first draw."""

    def __init__(self, card: Card, learned: Learned, device: str = "cpu") -> None:
        self.card, self.learned, self.device = card, learned, device
        self.population = learned.population
        self.channels, self.steps = card.channels, MINUTES_PER_DAY // card.resolution_minutes
        self.is_conditioned = card.settings.preset != "paper"
        self._batched: dict[str, BatchedSampler] = {}

    def __reduce__(self) -> tuple[type, tuple[Card, Learned, str]]:
        """Networks are built again where it arrives, which may have another processor."""
        return Pipeline, (self.card, self.learned, self.device)

    def to(self, device: str) -> "Pipeline":
        return Pipeline(self.card, self.learned, device)

    def sample_profiles(
        self,
        conditionings: Sequence[Conditioning],
        noise: np.ndarray,
        rng: CounterRNG,
        sampler: str | None = None,
        calibrate: bool = True,
    ) -> np.ndarray:
        """kW [day, channel, step] of the conditionings' days in turn, from standard normal noise.

        `rng` has a stream for each day, for a sampler that adds noise on the way.
        """
        # 1. Each day's conditions become one row of numbers.
        features = np.vstack([each.features(self.population) for each in conditionings])
        # 2. Reverse diffusion: the network takes the noise off, one pass for each sigma.
        noise = noise.reshape(len(noise), -1, self.steps) * self.spec(sampler).noise_scale
        x = self._batched_sampler(sampler or self.card.sampler)(noise, features, rng)
        if not np.isfinite(x).all():
            raise FleetdiffError("The model drew values that are not numbers. Train it again.")
        # 3. From the network's scale to kW. A day that was drawn without energy has none.
        kw = self.population.scaling.inverse(x)
        if self.is_conditioned:
            kw[np.vstack([each.daily_mean_kw == 0 for each in conditionings])] = 0
        # 4. Marginal calibration gives the values the measured distribution.
        donor = np.hstack([each.donor for each in conditionings])
        return self.calibrate(kw, donor, sampler) if calibrate else kw

    def calibrate(
        self, kw: np.ndarray, donor: np.ndarray, sampler: str | None = None
    ) -> np.ndarray:
        """Each customer's own quantile map, and then those of everyone."""
        learned, network = self.learned, self.spec(sampler).network
        return learned.calibrations[network](learned.customer_calibrations[network](kw, donor))

    def draw(
        self, requests: Sequence[Request], sampler: str | None = None, calibrate: bool = True
    ) -> list[Drawn]:
        """Independent days. Requests share batches, and each gets what it would alone."""
        population, conditionings, keys = self.population, [], []
        for request in requests:
            days, fixed = request.start + np.arange(request.days), self.fixed(request.conditions)
            conditionings.append(draw_conditioning(population, request.seed, days, fixed))
            keys.append(CounterRNG.seeded(request.seed).named("noise").at(days).keys)
        rng = CounterRNG(np.concatenate(keys))
        noise = rng.normal(len(self.channels) * self.steps)
        kw = self.sample_profiles(conditionings, noise, rng, sampler, calibrate)
        parts = np.split(kw, np.cumsum([request.days for request in requests[:-1]], dtype=int))
        labels = zip(population.attributes.names, population.attributes.labels, strict=True)
        types = {name: pa.string() if known else pa.float64() for name, known in labels}
        described = (population.described(each.covariates, each.donor) for each in conditionings)
        return [
            Drawn(part, told if self.is_conditioned else {}, request.start, self.channels, types)
            for part, told, request in zip(parts, described, requests, strict=True)
        ]

    def fixed(self, conditions: Conditions) -> Fixed:
        if conditions and not self.is_conditioned:
            raise InputError("The paper preset takes no conditions. Train with another preset.")
        return self.population.fixed(conditions)

    def spec(self, name: str | None) -> SamplerSpec:
        samplers = self.learned.samplers
        if name is not None and name not in samplers:
            raise InputError(f"This model has no sampler '{name}'. It has: {', '.join(samplers)}.")
        return samplers[name or self.card.sampler]

    def passes(self, sampler: str | None = None) -> int:
        return len(self.spec(sampler).sigmas) - 1

    def _batched_sampler(self, name: str) -> "BatchedSampler":
        from fleetdiff.model.batched_sampler import BatchedSampler
        from fleetdiff.model.networks import trained_network

        if name not in self._batched:
            spec, recipe = self.spec(name), self.card.settings
            weights, tokens = self.learned.weights[spec.network], self.steps // recipe.folding
            network = trained_network(recipe, self.population, self.steps, weights)
            place = self.device, spec.float32
            self._batched[name] = BatchedSampler(network, spec.method, spec.sigmas, tokens, *place)
        return self._batched[name]

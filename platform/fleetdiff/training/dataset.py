"""Measured days as batches for the network."""

from dataclasses import dataclass, replace

import numpy as np
import torch

from fleetdiff.customers.population import Population
from fleetdiff.data.augmentation import varied
from fleetdiff.data.calendar import Almanac
from fleetdiff.data.days import Days
from fleetdiff.diffusion.losses import Batch
from fleetdiff.model.conditioning import Brief
from fleetdiff.training.fit_population import Census

DATE_BLUR_DAYS = 5  # so that a date does not name one training day
EDGE_SHARE = 0.5  # of the days are told how their neighbours end and begin


@dataclass(frozen=True)
class Examples:
    population: Population
    kw: np.ndarray
    almanac: Almanac
    customer: np.ndarray
    traits: np.ndarray  # [customer, trait]
    parent: np.ndarray  # [customer]
    edges: np.ndarray
    device: torch.device

    @classmethod
    def of(cls, days: Days, census: Census, device: torch.device) -> "Examples":
        same_meter = days.meter_id[1:] == days.meter_id[:-1]
        follows = np.flatnonzero(same_meter & (np.diff(days.date).astype(int) == 1))
        edges = np.full((len(days), len(days.channels), 2), np.nan, "f4")
        edges[follows + 1, :, 0] = days.kw[follows, :, -1]
        edges[follows, :, 1] = days.kw[follows + 1, :, 0]
        return cls(
            census.population, days.kw, census.almanac(days), *census.customers(days), edges, device
        )

    def __len__(self) -> int:
        return len(self.kw)

    def batch(self, size: int, random: torch.Generator, altered: float = 0) -> Batch:
        rng = np.random.default_rng(int(torch.randint(2**62, (), generator=random)))
        kw, brief = self.briefed(size, rng, altered)
        scaling = self.population.scaling
        arrays = scaling.forward(kw).astype("f4"), brief.features(scaling, self.population.climate)
        x, features = (torch.from_numpy(array).to(self.device) for array in arrays)
        return x, features

    def briefed(
        self, size: int, rng: np.random.Generator, altered: float = 0
    ) -> tuple[np.ndarray, Brief]:
        """Random days in kW, and what the network is told of them."""
        rows = np.resize(rng.choice(len(self), min(size, len(self)), replace=False), size)
        kw, variation = varied(self.kw[rows], altered, rng)
        traits, blur = self.traits[self.customer[rows]], self.population.blur
        traits[:, : len(blur)] += blur * rng.standard_normal((size, len(blur)))
        almanac = self.almanac[rows]
        blurred = almanac.day_of_year + DATE_BLUR_DAYS * rng.standard_normal(size)
        almanac = replace(almanac, day_of_year=blurred)
        told = (rng.random(size) < EDGE_SHARE) & ~variation.any(axis=1)
        edges = np.where(told[:, None, None], self.edges[rows], np.nan)
        parent = self.parent[self.customer[rows]]
        return kw, Brief(almanac, kw.mean(axis=2), parent, traits, edges, variation)

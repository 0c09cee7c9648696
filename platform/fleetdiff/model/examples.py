"""Measured days as batches for the network."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import torch

from fleetdiff.diffusion.objectives import Batch
from fleetdiff.meters.days import Days
from fleetdiff.model.almanac import Almanac
from fleetdiff.model.census import Census
from fleetdiff.model.features import Brief
from fleetdiff.model.population import Population
from fleetdiff.model.variation import varied

DATE_BLUR_DAYS = 5  # so that a date does not name one training day
EDGE_SHARE = 0.4  # of the days are told how their neighbours end and begin


@dataclass(frozen=True)
class Examples:
    population: Population
    kw: np.ndarray
    almanac: Almanac
    meter: np.ndarray
    traits: np.ndarray  # [meter, trait]
    edges: np.ndarray
    device: torch.device

    @classmethod
    def of(cls, days: Days, census: Census, device: torch.device) -> "Examples":
        meter, ids = pd.factorize(days.meter_id)
        traits = census.traits.reindex(ids, fill_value=0).to_numpy("f4")
        follows = np.flatnonzero((np.diff(meter) == 0) & (np.diff(days.date).astype(int) == 1))
        edges = np.full((len(days), len(days.channels), 2), np.nan, "f4")
        edges[follows + 1, :, 0] = days.kw[follows, :, -1]
        edges[follows, :, 1] = days.kw[follows + 1, :, 0]
        return cls(census.population, days.kw, census.almanac(days), meter, traits, edges, device)

    def __len__(self) -> int:
        return len(self.kw)

    def batch(self, size: int, random: torch.Generator, altered: float = 0) -> Batch:
        rng = np.random.default_rng(int(torch.randint(2**62, (), generator=random)))
        population = self.population
        rows = rng.choice(len(self), size, replace=size > len(self))
        kw, almanac, traits = self.kw[rows], self.almanac[rows], self.traits[self.meter[rows]]
        blur = population.blur
        traits[:, : len(blur)] += blur * rng.standard_normal((size, len(blur)))
        blurred = almanac.day_of_year + DATE_BLUR_DAYS * rng.standard_normal(size)
        kw, variation = varied(kw, altered, rng)
        told = (rng.random(size) < EDGE_SHARE) & ~variation.any(axis=1)
        edges = np.where(told[:, None, None], self.edges[rows], np.nan)
        almanac = replace(almanac, day_of_year=blurred)
        brief = Brief(almanac, kw.mean(axis=2), traits, edges, variation)
        features = brief.features(population.scaling, population.climate)
        x = population.scaling.forward(kw).astype("f4")
        return torch.from_numpy(x).to(self.device), torch.from_numpy(features).to(self.device)

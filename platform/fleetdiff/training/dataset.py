"""Measured days as batches for the network."""

from dataclasses import replace

import numpy as np
import torch

from fleetdiff.data.augmentation import augment
from fleetdiff.data.days import Days
from fleetdiff.diffusion.losses import Batch
from fleetdiff.model.conditioning import Conditioning
from fleetdiff.training.fit_population import PopulationFit

DATE_JITTER_DAYS = 5  # so that a date does not name one training day
EDGE_SHARE = 0.5  # of the days are told how their neighbours end and begin


class DayDataset:
    def __init__(self, days: Days, fitted: PopulationFit, device: torch.device) -> None:
        self.population, self.kw, self.device = fitted.population, days.kw, device
        self.covariates = fitted.covariates(days)
        self.customer, self.static_features, self.donor = fitted.customers(days)
        same_meter = days.meter_id[1:] == days.meter_id[:-1]
        follows = np.flatnonzero(same_meter & (np.diff(days.date).astype(int) == 1))
        self.edges = edges = np.full((len(days), len(days.channels), 2), np.nan, "f4")
        edges[follows + 1, :, 0] = days.kw[follows, :, -1]
        edges[follows, :, 1] = days.kw[follows + 1, :, 0]

    def __len__(self) -> int:
        return len(self.kw)

    def batch(self, size: int, random: torch.Generator, augment_probability: float = 0) -> Batch:
        rng = np.random.default_rng(int(torch.randint(2**62, (), generator=random)))
        kw, conditioning = self.conditioned(size, rng, augment_probability)
        population = self.population
        arrays = population.scaling.forward(kw).astype("f4"), conditioning.features(population)
        x, features = (torch.from_numpy(array).to(self.device) for array in arrays)
        return x, features

    def conditioned(
        self, size: int, rng: np.random.Generator, augment_probability: float = 0
    ) -> tuple[np.ndarray, Conditioning]:
        """Random days in kW, and what the network is told of them."""
        rows = np.resize(rng.choice(len(self), min(size, len(self)), replace=False), size)
        kw, labels = augment(self.kw[rows], augment_probability, rng)
        static_features, jitter = self.static_features[self.customer[rows]], self.population.jitter
        static_features[:, : len(jitter)] += jitter * rng.standard_normal((size, len(jitter)))
        covariates = self.covariates[rows]
        jittered = covariates.day_of_year + DATE_JITTER_DAYS * rng.standard_normal(size)
        covariates = replace(covariates, day_of_year=jittered)
        told = (rng.random(size) < EDGE_SHARE) & ~labels.any(axis=1)
        edges = np.where(told[:, None, None], self.edges[rows], np.nan)
        donor = self.donor[self.customer[rows]]
        return kw, Conditioning(covariates, kw.mean(axis=2), donor, static_features, edges, labels)

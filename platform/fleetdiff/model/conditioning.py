"""All that the network is told about a day, and how that is drawn for independent days."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from fleetdiff.customers.conditions import Fixed
from fleetdiff.customers.population import UNSEEN, Population
from fleetdiff.data.augmentation import AUGMENT_LABELS
from fleetdiff.data.calendar import DayCovariates, harmonics
from fleetdiff.rng import CounterRNG

FOURIER_FREQUENCIES = np.array([2.0, 5.0])


@dataclass(frozen=True)
class Conditioning:
    covariates: DayCovariates
    daily_mean_kw: np.ndarray  # [day, channel]
    donor: np.ndarray  # [day]; -1 for none
    static_features: np.ndarray  # [day, feature]: jittered profile features, then attributes
    edges: np.ndarray | None = None  # kW [day, channel, 2] just before and after; NaN if unknown
    augment_labels: np.ndarray | None = None  # [day, label], in training only

    def features(self, population: Population) -> np.ndarray:
        """The network's input, float32 [day, feature]. Stored weights depend on this order."""
        covariates, scaling, days = self.covariates, population.scaling, len(self.donor)
        mean = scaling.forward(self.daily_mean_kw[:, :, None])
        unknown = np.full((*self.daily_mean_kw.shape, 2), np.nan)
        edges = scaling.forward(unknown if self.edges is None else self.edges)
        labels = self.augment_labels
        columns = [
            2 * mean,
            np.sin(mean * FOURIER_FREQUENCIES),
            np.cos(mean * FOURIER_FREQUENCIES),
            harmonics(covariates.day_of_year, 2),
            covariates.weekday[:, None] == np.arange(5, 7),
            0.25 * (covariates.weekday[:, None] == np.arange(5)),
            covariates.holiday,
            0.5 * population.climate.standardised(covariates.weather),
            self.static_features,
            np.zeros((days, AUGMENT_LABELS)) if labels is None else labels,
            np.nan_to_num(edges),
            np.isfinite(edges),
        ]
        flat = [column.reshape(days, column.size // days) for column in columns]
        return np.hstack(flat, dtype=np.float32)


def draw_conditioning(
    population: Population, seed: int, days: np.ndarray, fixed: Fixed
) -> Conditioning:
    """For these positions in a seed's series of independent days.

    Dates, donors and daily means are stratified, so even a small request is a fair mix.
    """
    root, mixing = CounterRNG.seeded(seed), population.copula.mixing
    rng = root.at(days)
    covariates = population.dates_at(root.named("date").stratified(days), rng, fixed)
    month, likeness = covariates.month, population.likeness(fixed)
    shares, donor = root.named("parent").stratified(days), np.empty(len(days), int)
    for each in np.unique(month):
        weights = (population.donor_days[each - 1] + UNSEEN) * likeness
        donor[month == each] = population.donors_at(weights, shares[month == each])
    ranks = [root.named("level").at(channel).stratified(days) for channel in range(len(mixing))]
    residual_z = (ndtri(np.column_stack(ranks))[:, :, None] * mixing).sum(axis=1)
    mean = population.daily_means.at(donor, covariates, population.climate, residual_z)
    static_features = population.static_features(donor, rng)
    return Conditioning(covariates, population.in_kw(mean), donor, static_features)

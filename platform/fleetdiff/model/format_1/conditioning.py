"""What the network of format 1 is told about a day, and how that is drawn for independent days."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from fleetdiff.customers.conditions import Fixed
from fleetdiff.customers.dates import UNSEEN
from fleetdiff.data.calendar import DayCovariates, harmonics
from fleetdiff.model.format_1.population import Donors
from fleetdiff.rng import CounterRNG

FOURIER_FREQUENCIES = np.array([2.0, 5.0])
AUGMENT_LABELS = 3


@dataclass(frozen=True)
class Conditioning:
    covariates: DayCovariates
    daily_mean_kw: np.ndarray  # [day, channel]
    donor: np.ndarray  # [day]
    static_features: np.ndarray  # [day, feature]
    edges: np.ndarray | None = None  # kW [day, channel, 2] just before and after; NaN if unknown

    def features(self, donors: Donors) -> np.ndarray:
        """The network's input, float32 [day, feature]. Stored weights depend on this order."""
        covariates, scaling, days = self.covariates, donors.scaling, len(self.donor)
        mean = scaling.forward(self.daily_mean_kw[:, :, None])
        unknown = np.full((*self.daily_mean_kw.shape, 2), np.nan)
        edges = scaling.forward(unknown if self.edges is None else self.edges)
        columns = [
            2 * mean,
            np.sin(mean * FOURIER_FREQUENCIES),
            np.cos(mean * FOURIER_FREQUENCIES),
            harmonics(covariates.day_of_year, 2),
            covariates.weekday[:, None] == np.arange(5, 7),
            0.25 * (covariates.weekday[:, None] == np.arange(5)),
            covariates.holiday,
            0.5 * donors.standardised(covariates.weather),
            self.static_features,
            np.zeros((days, AUGMENT_LABELS)),
            np.nan_to_num(edges),
            np.isfinite(edges),
        ]
        flat = [column.reshape(days, column.size // days) for column in columns]
        return np.hstack(flat, dtype=np.float32)


def draw_conditioning(donors: Donors, seed: int, days: np.ndarray, fixed: Fixed) -> Conditioning:
    """For these positions in a seed's series of independent days."""
    root, mixing = CounterRNG.seeded(seed), donors.copula.mixing
    rng = root.at(days)
    covariates = donors.dates.draw(root.named("date").stratified(days), rng, fixed)
    month, likeness = covariates.month, donors.likeness(fixed)
    shares, donor = root.named("parent").stratified(days), np.empty(len(days), int)
    for each in np.unique(month):
        weights = (donors.donor_days[each - 1] + UNSEEN) * likeness
        donor[month == each] = donors.at(weights, shares[month == each])
    ranks = [root.named("level").at(channel).stratified(days) for channel in range(len(mixing))]
    z = (ndtri(np.column_stack(ranks))[:, :, None] * mixing).sum(axis=1)
    mean = donors.daily_mean_kw(donors.daily_means.response[donor], donor, covariates, z)
    return Conditioning(covariates, mean, donor, donors.static_features(donor, rng))

"""The donors of a model of format 1, and the regression that gives each one's daily mean power."""

from dataclasses import dataclass

import numpy as np

from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.attributes import AttributeTable
from fleetdiff.customers.conditions import Fixed, nearness
from fleetdiff.customers.dates import TrainingDates
from fleetdiff.customers.weather_generator import WeatherGenerator
from fleetdiff.data.calendar import YEAR, DayCovariates, harmonics
from fleetdiff.data.scaling import Scaling
from fleetdiff.rng import CounterRNG, pick

SCORES = np.linspace(-3, 3, 25)  # at which the quantiles of a donor's residuals are kept
PERIODS = 6  # of the year, each with its own residuals
EXTRAPOLATION = 1.5  # deviations of weather beyond the range seen
NEIGHBOURHOOD = 0.25  # of an attribute's deviation


@dataclass(frozen=True)
class DailyMeans:
    response: np.ndarray  # [donor, channel, term]
    residuals: np.ndarray  # [donor, period, channel, score]


@dataclass(frozen=True)
class ResidualCopula:
    persistence: np.ndarray  # [process]
    shared: np.ndarray  # variance [channel, process]
    own: np.ndarray  # variance [channel, process]; with `shared`, sums to 1
    mixing: np.ndarray  # [channel, channel]
    knows_sequence: bool
    knows_sharing: bool


@dataclass(frozen=True)
class Donors:
    scaling: Scaling
    climate: WeatherGenerator
    southern: bool
    meters: int
    seen: DayCovariates
    seen_days: np.ndarray  # [date]
    donor_days: np.ndarray  # [month, donor]
    profile_features: np.ndarray  # [donor, feature]
    jitter: np.ndarray  # [feature]
    attributes: AttributeTable
    attribute_features: np.ndarray  # [donor, feature]
    daily_means: DailyMeans
    daily_mean_calibration: Calibration
    copula: ResidualCopula
    mean_kw: np.ndarray  # [donor, channel]
    peak_kw: np.ndarray  # [donor, channel]

    @property
    def dates(self) -> TrainingDates[DayCovariates]:
        return TrainingDates(self.seen, self.seen_days, self.climate, self.southern)

    def at(self, weights: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """The donor at each share of the way from the smallest to the largest."""
        by_size = np.argsort(np.abs(self.mean_kw).sum(axis=1), kind="stable")
        return np.asarray(by_size[pick(weights[by_size], shares)])

    def likeness(self, fixed: Fixed) -> np.ndarray:
        """How well each donor fits the fixed attributes."""
        table = self.attributes
        weights = table.having(fixed.attributes).astype(float)
        for name, value in fixed.attributes.items():
            if not table.labels[column := table.names.index(name)]:
                values = table.values[:, column]
                weights *= nearness(values, value, NEIGHBOURHOOD * max(np.nanstd(values), 1e-9))
        return weights

    def static_features(self, donor: np.ndarray, rng: CounterRNG) -> np.ndarray:
        jitter = self.jitter * rng.named("habits").normal(len(self.jitter))
        return np.hstack([self.profile_features[donor] + jitter, self.attribute_features[donor]])

    def daily_mean_kw(
        self, response: np.ndarray, donor: np.ndarray, days: DayCovariates, z: np.ndarray
    ) -> np.ndarray:
        """[row, channel], given each row's regression and the normal scores of its residuals."""
        weather = self.standardised(days.weather, EXTRAPOLATION)
        week = [days.weekday == 5, days.weekday == 6, days.holiday]
        season, bend = harmonics(days.day_of_year, 3), np.abs(weather) - 0.8
        terms = np.column_stack([np.ones(len(days)), season, *week, weather, bend])
        place = np.interp(z, SCORES, np.arange(len(SCORES)) * (1 - 1e-12))
        period, below = days.day_of_year * PERIODS // YEAR, place.astype(int)
        curve = donor[:, None], period[:, None], np.arange(z.shape[1])
        low, high = (self.daily_means.residuals[*curve, knot] for knot in (below, below + 1))
        squeezed = (response * terms[:, None]).sum(axis=2) + low + (place - below) * (high - low)
        return self.daily_mean_calibration(self.scaling.stretch(squeezed[:, :, None]))[:, :, 0]

    def standardised(self, weather: np.ndarray, beyond: float = 0) -> np.ndarray:
        """Held within `beyond` deviations of the range seen in training."""
        climate, margin = self.climate, beyond * self.climate.std
        held = weather.clip(climate.low - margin, climate.high + margin)
        return np.asarray((held - climate.centre) / climate.std)

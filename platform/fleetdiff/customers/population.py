"""The customers and dates behind a model, from which each new day's conditioning is drawn.

A new customer is a jittered copy of a donor: the summary of a measured meter over about a year.
No id is kept.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.attributes import Attributes, nearness
from fleetdiff.customers.conditions import MONTHS, Conditions, Fixed, month_names, parse_conditions
from fleetdiff.customers.copula import ResidualCopula
from fleetdiff.customers.daily_mean import DailyMeanModel
from fleetdiff.customers.weather_generator import WeatherGenerator
from fleetdiff.data.calendar import SEASONS, WEEKDAYS, DayCovariates, season_of
from fleetdiff.data.scaling import Scaling
from fleetdiff.errors import InputError
from fleetdiff.rng import CounterRNG, pick

UNSEEN = 1e-9  # the weight of what training never saw: it is drawn only when asked for
FEWEST_DAYS_OF_A_KIND = 5
FEW_METERS = 20
FEW_DAYS_EACH = 60


@dataclass(frozen=True)
class Population:
    scaling: Scaling
    climate: WeatherGenerator
    southern: bool
    meters: int
    dates: DayCovariates  # those of training, then a whole year of usual days
    date_days: np.ndarray  # [date]: training days on each
    donor_days: np.ndarray  # [month, donor]
    profile_features: np.ndarray  # [donor, feature]
    jitter: np.ndarray  # [feature]: its standard deviation
    attributes: Attributes
    attribute_features: np.ndarray  # [donor, feature]
    daily_means: DailyMeanModel
    daily_mean_calibration: Calibration
    copula: ResidualCopula
    mean_kw: np.ndarray  # [donor, channel]
    peak_kw: np.ndarray  # [donor, channel]: reached on one day in fifty

    def fixed(self, conditions: Conditions) -> Fixed:
        return parse_conditions(conditions, self.climate.columns, self.attributes, self.southern)

    def described(self, covariates: DayCovariates, donor: np.ndarray) -> dict[str, np.ndarray]:
        """Each day's conditions, in a user's words."""
        return {
            "season": np.array(SEASONS, object)[season_of(covariates.month, self.southern)],
            "month": covariates.month.astype(np.int8),
            "weekday": np.array(WEEKDAYS, object)[covariates.weekday],
            "holiday": covariates.holiday,
            **dict(zip(self.climate.columns, covariates.weather.T, strict=True)),
            **self.attributes.described(donor),
        }

    def donors_at(self, weights: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """The donor at each share of the way from the smallest customer to the largest."""
        by_size = np.argsort(np.abs(self.mean_kw).sum(axis=1), kind="stable")
        return np.asarray(by_size[pick(weights[by_size], shares)])

    def static_features(self, donor: np.ndarray, rng: CounterRNG) -> np.ndarray:
        jitter = self.jitter * rng.named("habits").normal(len(self.jitter))
        return np.hstack([self.profile_features[donor] + jitter, self.attribute_features[donor]])

    def in_kw(self, squeezed: np.ndarray) -> np.ndarray:
        return self.daily_mean_calibration(self.scaling.stretch(squeezed[:, :, None]))[:, :, 0]

    def likeness(self, fixed: Fixed) -> np.ndarray:
        """How well each donor fits the fixed attributes."""
        weights = np.ones(len(self.profile_features))
        for name, value in fixed.attributes.items():
            weights *= self.attributes.likeness(name, value)
        if not weights.any():
            names = " and ".join(fixed.attributes)
            raise InputError(f"No meter in training had that {names} together. Fix fewer of them.")
        return weights

    def warnings(self, fixed: Fixed) -> list[str]:
        """Where the request lies outside what training saw."""
        self.likeness(fixed)
        dates, attributes = self.dates, self.attributes
        found = self.month_warnings(np.array(fixed.months or (), int))
        if fixed.holiday and self.date_days[dates.holiday].sum() < FEWEST_DAYS_OF_A_KIND:
            found.append("Training saw few public holidays or none, so they are like other days.")
        if fixed.weekdays and not self.date_days[np.isin(dates.weekday, fixed.weekdays)].any():
            found.append("Training saw no such day of the week.")
        seen = dict(zip(self.climate.columns, dates.weather.T, strict=True))
        seen |= dict(zip(attributes.names, attributes.values.T, strict=True))
        for name, value in (fixed.weather | fixed.attributes).items():
            low, high = np.nanmin(seen[name]), np.nanmax(seen[name])
            if not low <= value <= high:
                found.append(
                    f"{name} {value:g} is outside what training saw ({low:g} to {high:g}), "
                    "so its effect may be understated."
                )
        return found

    def month_warnings(self, months: np.ndarray) -> list[str]:
        unseen = np.intersect1d(months, MONTHS[self.donor_days.sum(axis=1) == 0])
        if not len(unseen):
            return []
        return [f"Training saw no day in {month_names(unseen)}: those days are extrapolated."]

    def fleet_warnings(self) -> Iterator[str]:
        days_each = self.donor_days.sum(axis=0)
        if self.meters < FEW_METERS:
            meters = f"{self.meters} meter{'s' * (self.meters > 1)}"
            yield f"Learned from {meters}: real customers differ more than those of its fleets."
        elif np.median(days_each) < FEW_DAYS_EACH:
            yield "Most meters had few days, so their own seasons and rare peaks were not learned."
        if not self.copula.knows_sequence:
            yield "Few days followed one another, so a fleet's days will not follow from the last."
        if not self.copula.knows_sharing:
            yield "Few meters had days in common, so what a fleet shares on a date was not learned."

    def dates_at(self, shares: np.ndarray, rng: CounterRNG, fixed: Fixed) -> DayCovariates:
        weights = self.date_days + UNSEEN
        if fixed.months:
            weights = weights * np.isin(self.dates.month, fixed.months)
        fixed_columns = {self.climate.columns.index(n): v for n, v in fixed.weather.items()}
        for column, value in fixed_columns.items():  # a frosty day is likely a winter's day
            values = np.where(weights > 0, self.dates.weather[:, column], np.nan)
            weights = weights * nearness(values, value, self.climate.std[column] / 3)
        covariates = self.dates[pick(weights, shares)]
        for column, value in fixed_columns.items():
            covariates.weather[:, column] = value
        if fixed.weekdays:
            choice = rng.named("weekday").choice(np.ones(len(fixed.weekdays)))
            covariates = replace(covariates, weekday=np.array(fixed.weekdays)[choice])
        if fixed.holiday is not None:
            covariates = replace(covariates, holiday=np.full(len(covariates), fixed.holiday))
        return covariates

"""The meters and dates behind a model, from which each new day's brief is drawn.

A new meter starts from a parent, the summary of a measured meter over about a year, and is
blurred. No id is kept.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.attributes import Attributes, nearness
from fleetdiff.customers.conditions import MONTHS, Conditions, Fixed, month_names, parse_conditions
from fleetdiff.customers.copula import Memory
from fleetdiff.customers.daily_mean import Levels
from fleetdiff.customers.weather_generator import Climate
from fleetdiff.data.calendar import SEASONS, WEEKDAYS, Almanac, season_of
from fleetdiff.data.scaling import Scaling
from fleetdiff.errors import InputError
from fleetdiff.model.conditioning import Brief
from fleetdiff.rng import Streams, pick

UNSEEN = 1e-9  # the weight of what training never saw: it is drawn only when asked for
FEWEST_DAYS_OF_A_KIND = 5


@dataclass(frozen=True)
class Population:
    scaling: Scaling
    climate: Climate
    southern: bool
    meters: int
    dates: Almanac  # those of training, then a whole year of usual days
    date_days: np.ndarray  # [date]: training days on each
    parent_days: np.ndarray  # [month, parent]
    habits: np.ndarray  # [parent, habit]
    blur: np.ndarray  # [habit]
    attributes: Attributes
    attribute_features: np.ndarray  # [parent, feature]
    levels: Levels
    level_calibration: Calibration
    memory: Memory
    mean_kw: np.ndarray  # [parent, channel]
    peak_kw: np.ndarray  # [parent, channel]: reached on one day in fifty

    def fixed(self, conditions: Conditions) -> Fixed:
        return parse_conditions(conditions, self.climate.columns, self.attributes, self.southern)

    def draw(
        self, seed: int, days: np.ndarray, fixed: Fixed
    ) -> tuple[Brief, dict[str, np.ndarray]]:
        """These days of a seed's series, and their conditions in a user's words.

        Dates, parents and levels are stratified, so even a small request is a fair mix.
        """
        root = Streams.seeded(seed)
        streams = root.at(days)
        almanac = self._almanac(root.named("date").stratified(days), streams, fixed)
        month, likeness = almanac.month, self.likeness(fixed)
        shares = root.named("parent").stratified(days)
        parent = np.empty(len(streams), int)
        for each in np.unique(month):
            weights = (self.parent_days[each - 1] + UNSEEN) * likeness
            parent[month == each] = self.parents_at(weights, shares[month == each])
        levels = (root.named("level").at(channel) for channel in range(len(self.memory.mixing)))
        surprise = ndtri(np.column_stack([level.stratified(days) for level in levels]))
        surprise = (surprise[:, :, None] * self.memory.mixing).sum(axis=1)
        level = self.in_kw(self.levels.at(parent, almanac, self.climate, surprise))
        described = {
            "season": np.array(SEASONS, object)[season_of(month, self.southern)],
            "month": month.astype(np.int8),
            "weekday": np.array(WEEKDAYS, object)[almanac.weekday],
            "holiday": almanac.holiday,
            **dict(zip(self.climate.columns, almanac.weather.T, strict=True)),
            **self.attributes.described(parent),
        }
        return Brief(almanac, level, parent, self.traits(parent, streams)), described

    def parents_at(self, weights: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """The parent at each share of the way from the smallest customer to the largest."""
        by_size = np.argsort(np.abs(self.mean_kw).sum(axis=1), kind="stable")
        return np.asarray(by_size[pick(weights[by_size], shares)])

    def traits(self, parent: np.ndarray, streams: Streams) -> np.ndarray:
        habits = self.habits[parent] + self.blur * streams.named("habits").normal(len(self.blur))
        return np.hstack([habits, self.attribute_features[parent]])

    def in_kw(self, squeezed: np.ndarray) -> np.ndarray:
        return self.level_calibration(self.scaling.stretch(squeezed[:, :, None]))[:, :, 0]

    def likeness(self, fixed: Fixed) -> np.ndarray:
        """How well each parent fits the fixed attributes."""
        weights = np.ones(len(self.habits))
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
        unseen = np.intersect1d(months, MONTHS[self.parent_days.sum(axis=1) == 0])
        if not len(unseen):
            return []
        return [f"Training saw no day in {month_names(unseen)}: those days are extrapolated."]

    def _almanac(self, shares: np.ndarray, streams: Streams, fixed: Fixed) -> Almanac:
        weights = self.date_days + UNSEEN
        if fixed.months:
            weights = weights * np.isin(self.dates.month, fixed.months)
        fixed_columns = {self.climate.columns.index(n): v for n, v in fixed.weather.items()}
        for column, value in fixed_columns.items():  # a frosty day is likely a winter's day
            values = np.where(weights > 0, self.dates.weather[:, column], np.nan)
            weights = weights * nearness(values, value, self.climate.spread[column] / 3)
        almanac = self.dates[pick(weights, shares)]
        for column, value in fixed_columns.items():
            almanac.weather[:, column] = value
        if fixed.weekdays:
            choice = streams.named("weekday").choice(np.ones(len(fixed.weekdays)))
            almanac = replace(almanac, weekday=np.array(fixed.weekdays)[choice])
        if fixed.holiday is not None:
            almanac = replace(almanac, holiday=np.full(len(almanac), fixed.holiday))
        return almanac

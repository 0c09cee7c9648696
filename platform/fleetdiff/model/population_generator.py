"""What the models of the `quick` and `standard` presets answer from their population alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from fleetdiff.calibration.scores import ScoreCalibration
from fleetdiff.customers.attributes import AttributeTable
from fleetdiff.customers.conditions import Conditions, Fixed
from fleetdiff.customers.customers import Customers
from fleetdiff.customers.population import SHARES, Population
from fleetdiff.customers.quantiles import TOP
from fleetdiff.customers.weather_generator import WeatherGenerator
from fleetdiff.model.cast import Cast
from fleetdiff.model.constraints import Constraints
from fleetdiff.model.generator import Generator, Learned, Members
from fleetdiff.model.sequence import REACH
from fleetdiff.rng import CounterRNG

SIZING_CUSTOMERS = 2048
PEAK_SEASON = 0.9  # of the highest expected peak: a month with such a day may hold a year's peak


@dataclass(frozen=True)
class CustomerLearned(Learned):
    population: Population
    constraints: Constraints
    calibrations: dict[str, ScoreCalibration]


Stored = TypeVar("Stored", bound=CustomerLearned)


class PopulationGenerator(Generator[Stored]):
    can_forecast = True

    def members(self, members: Members, fixed: Fixed) -> Customers:
        if members.customers is not None:
            return members.customers
        shares = np.column_stack([members.shares(f"customer {n}") for n in range(SHARES)])
        return self.learned.population.customers(shares, members.own.named("customer"), fixed)[0]

    def cast_customers(self, cast: Cast, fixed: Fixed) -> Customers:
        return self.learned.population.customers(cast.shares, cast.own.named("customer"), fixed)[0]

    def usual_kw(self, fixed: Fixed) -> tuple[np.ndarray, float]:
        customers = self.learned.population.usual_customers(SIZING_CUSTOMERS, fixed)
        return customers.quantiles.mean_kw.mean(axis=0), float(high_peaks(customers).mean())

    def peak_months(self, fixed: Fixed) -> tuple[int, ...]:
        dates = self.learned.population.trained
        peaks = np.abs(self.learned.population.usual_kw(dates, fixed)[:, 0]).max(axis=1)
        return tuple(np.unique(dates.month[peaks >= PEAK_SEASON * peaks.max()]).tolist())

    def simulated_weather(self, dates: pd.DatetimeIndex, rng: CounterRNG) -> pd.DataFrame:
        return self.learned.population.simulated_weather(widened(dates), rng)

    def weather_of(self, season: np.ndarray, spells: np.ndarray) -> np.ndarray:
        return self.climate.with_extremes(season, spells, self.learned.population.trained)

    def usual_cycles(self, season: np.ndarray, means: np.ndarray) -> np.ndarray:
        return self.learned.population.climate.usual_cycles(season, means)

    @property
    def months(self) -> np.ndarray:
        return self.learned.population.dates.months

    @property
    def climate(self) -> WeatherGenerator:
        return self.learned.population.climate.daily

    @property
    def hourly_weather(self) -> tuple[str, ...]:
        return tuple(np.compress(self.learned.population.climate.is_hourly, self.climate.columns))

    def fixed(self, conditions: Conditions) -> Fixed:
        return self.learned.population.fixed(conditions)

    def beyond_training(self, fixed: Fixed) -> list[str]:
        return self.learned.population.warnings(fixed)

    def fleet_warnings(self) -> Iterator[str]:
        return self.learned.population.fleet_warnings()

    def attributes(self) -> AttributeTable:
        return self.learned.population.attributes.combinations


def high_peaks(customers: Customers) -> np.ndarray:
    """kW [customer], in the first channel."""
    return customers.quantiles.knots[:, 0, TOP]


def widened(dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    reach = pd.Timedelta(days=REACH)
    return pd.date_range(dates[0] - reach, dates[-1] + reach)

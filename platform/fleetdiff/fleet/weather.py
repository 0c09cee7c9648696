"""The weather that a fleet lives through: the user's, or else one simulated for each scenario."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from fleetdiff.customers.weather_generator import WeatherGenerator, on_dates
from fleetdiff.data.calendar import day_of_year
from fleetdiff.errors import InputError
from fleetdiff.rng import CounterRNG


class FleetWeather:
    def __init__(
        self,
        dates: pd.DatetimeIndex,
        climates: Sequence[WeatherGenerator],
        table: pd.DataFrame | None,
        file: str | None,
    ) -> None:
        self.dates, self.climates, self.given = dates, climates, table
        if table is None:
            return
        needed = list(dict.fromkeys(name for climate in climates for name in climate.columns))
        if not needed:
            raise InputError(
                f"{file}: no model here was trained with weather, so it would have no effect. "
                "Leave it out, or train with --weather."
            )
        if lacking := [name for name in needed if name not in table]:
            raise InputError(f"{file}: the model was trained with '{lacking[0]}'. Add that column.")
        self.given = given = on_dates(table[needed], dates)
        if len(missing := dates[given.isna().any(axis=1)]):
            raise InputError(
                f"{file}: no weather for {len(missing):,} of the fleet's days, first on "
                f"{missing[0].date()}. Add them, or leave the file out to have weather simulated."
            )

    def scenario(self, rng: CounterRNG) -> pd.DataFrame:
        """Models that know the same column get it from the climate of the first of them."""
        if self.given is not None:
            return self.given
        columns: dict[str, np.ndarray] = {}
        for number, climate in enumerate(self.climates):
            days = rng.named("weather").at(number).at(np.arange(len(self.dates)))
            values = climate.simulated(day_of_year(self.dates), days.normal(len(climate.columns)))
            columns = dict(zip(climate.columns, values.T, strict=True)) | columns
        return pd.DataFrame(columns, index=self.dates)

    def warnings(self, climate: WeatherGenerator) -> Iterator[str]:
        if self.given is None:
            if climate.columns:
                yield "No weather was given: each scenario has its own, like that of training."
            return
        if not climate.columns:
            yield "It was trained without weather, and does not respond to it."
        for name, low, high in zip(climate.columns, climate.low, climate.high, strict=True):
            if outside := int((~self.given[name].between(low, high)).sum()):
                yield (
                    f"On {outside:,} of the days, {name} is outside what training saw "
                    f"({low:.3g} to {high:.3g}), so its effect is extrapolated."
                )

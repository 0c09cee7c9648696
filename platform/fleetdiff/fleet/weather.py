"""The weather that a fleet lives through: the user's, or else one simulated for each scenario."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from fleetdiff.data.weather import daily_cycles, on_dates
from fleetdiff.errors import InputError
from fleetdiff.model.generator import AnyGenerator
from fleetdiff.rng import CounterRNG


class FleetWeather:
    def __init__(
        self,
        dates: pd.DatetimeIndex,
        models: Sequence[AnyGenerator],
        table: pd.DataFrame | None,
        file: str | None,
    ) -> None:
        self.dates, self.models, self.given = dates, models, table
        if table is None:
            return
        needed = list(dict.fromkeys(name for model in models for name in model.card.weather))
        if not needed:
            raise InputError(
                f"{file}: no model here was trained with weather, so it would have no effect. "
                "Leave it out, or train with --weather."
            )
        if lacking := [name for name in needed if name not in table]:
            raise InputError(
                f"{file}: the model was trained with '{lacking[0]}'. Add that column, or give "
                f"another its role (`inspect --weather --column NAME={lacking[0]} --save`)."
            )
        self.given = table[needed]
        blank = on_dates(table[needed], dates).isna()
        if len(missing := dates[blank.any(axis=1)]):
            what = "weather" if blank.any().all() else f"'{blank.any().idxmax()}'"
            raise InputError(
                f"{file}: no {what} for {len(missing):,} of the fleet's days, first on "
                f"{missing[0].date()}. Add them, or leave the file out to have weather simulated."
            )

    def scenario(self, rng: CounterRNG) -> pd.DataFrame:
        """Models that know the same column get it from the climate of the first of them."""
        if self.given is not None:
            return self.given
        tables = [
            model.simulated_weather(self.dates, rng.named("weather").at(number))
            for number, model in enumerate(self.models)
        ]
        table = pd.concat(tables, axis=1, sort=True)
        return table.loc[:, ~table.columns.duplicated()]

    def warnings(self, model: AnyGenerator) -> Iterator[str]:
        if not (model.card.weather and (climate := model.climate)):
            if self.given is not None:
                yield "It was trained without weather, and does not respond to it."
            return
        if self.given is None:
            yield "No weather was given: each scenario has its own, like that of training."
            return
        means = on_dates(self.given, self.dates)
        for name, low, high in zip(climate.columns, climate.low, climate.high, strict=True):
            if outside := int((~means[name].between(low, high)).sum()):
                yield (
                    f"On {outside:,} of the days, {name} is outside what training saw "
                    f"({low:.3g} to {high:.3g}), so its effect is extrapolated."
                )
        for name in model.hourly_weather:
            if not np.any(daily_cycles(self.given[[name]], self.dates)):
                yield (
                    f"It was trained on {name} by the hour, and is given daily means. Each day "
                    "takes its usual course, so the peaks of extreme days may be too low."
                )

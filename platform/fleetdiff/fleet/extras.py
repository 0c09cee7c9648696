"""What a fleet's folder keeps besides its values, so that a report needs no model."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from fleetdiff.data.calendar import YEAR
from fleetdiff.data.weather import TEMPERATURE
from fleetdiff.fleet.fleet import Fleet
from fleetdiff.storage.manifest import GROUPS_NAME, TEMPERATURE_NAME, FleetFacts
from fleetdiff.storage.output import Extras


def extras_of(fleet: Fleet) -> Extras:
    weather, settings = fleet.weather, fleet.settings
    tables: dict[str, Callable[[], Iterable[pa.Table]]] = {}
    if fleet.roster.groups:
        tables[GROUPS_NAME] = lambda: [fleet.roster.table()]
    if weather.trained_temperatures:
        tables[TEMPERATURE_NAME] = partial(_temperatures, fleet)
    scenarios = range(settings.scenarios if weather.past else 0)
    seasonal = fleet.components if len(fleet.dates) < YEAR else ()
    cards = [each.model.card for each in fleet.components]
    facts = FleetFacts(
        weather_years=tuple(weather.years(number, settings.seed) for number in scenarios),
        trained_temperatures=weather.trained_temperatures,
        peak_months={each.channels[0]: each.model.peak_months(each.fixed) for each in seasonal},
        trained_dates=tuple((card.first_date, card.last_date) for card in cards),
        doubted_meters=fleet.doubted_meters(),
    )
    return Extras(facts, tables, fleet.contents())


def _temperatures(fleet: Fleet) -> Iterator[pa.Table]:
    for scenario in range(fleet.settings.scenarios):
        degrees = fleet.weather.scenario(scenario, fleet.settings.seed)[TEMPERATURE].dropna()
        days = pd.DatetimeIndex(degrees.index).normalize()
        degrees = degrees[(days >= fleet.dates[0]) & (days <= fleet.dates[-1])]
        yield pa.table(
            {
                "scenario": np.full(len(degrees), scenario, np.int32),
                "timestamp": degrees.index.to_numpy("M8[us]"),
                TEMPERATURE: degrees.to_numpy("f4"),
            }
        )

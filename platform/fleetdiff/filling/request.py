"""From meter files to a table that is ready to draw, with all that a user must be told."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from fleetdiff.customers.dates import month_warnings
from fleetdiff.data.notes import WARNING, Notes, listed
from fleetdiff.data.options import FillReadOptions
from fleetdiff.errors import InputError
from fleetdiff.filling.evidence import FEWEST_DAYS
from fleetdiff.filling.filled import Filled
from fleetdiff.filling.observed import UNKNOWN, Observations, observe
from fleetdiff.filling.portraits import Portrait, customers_of
from fleetdiff.filling.prior import Prior
from fleetdiff.fleet.settings import LAST_DATE
from fleetdiff.fleet.weather import FleetWeather
from fleetdiff.model.generator import AnyGenerator
from fleetdiff.model.pipeline import Pipeline
from fleetdiff.readers.frames import TableLike, Tables, located
from fleetdiff.readers.read import read_readings
from fleetdiff.readers.weather import load_weather
from fleetdiff.settings import Settings

SIZE_MARGIN = 2  # times the smallest or the largest of the model's customers
ODDNESS_MARGIN = 1.5  # times as far from the usual customer as the oddest of them
LATE_DAYS = 7


class FillSettings(Settings):
    scenarios: int = Field(1, ge=1, le=10**5)
    end: date | None = Field(None, le=LAST_DATE)
    seed: int = Field(0, ge=0, lt=2**63)


@dataclass(frozen=True)
class FillRequest:
    filled: Filled
    prior: Prior
    weather: pd.DataFrame | None
    notes: tuple[str, ...]  # what reading assumed or dropped
    warnings: tuple[str, ...]


def fill_request(
    model: AnyGenerator,
    files: Tables,
    weather: TableLike | None,
    settings: FillSettings,
    read: Mapping[str, Any],
) -> FillRequest:
    if not isinstance(model, Pipeline):
        raise InputError(
            "This model never learned to draw beside known values: it is of the paper preset, or "
            "of an earlier release. Train one with the quick or the standard preset."
        )
    options, card, notes = FillReadOptions.parse(read, "Options"), model.card, Notes()
    if options.timezone is None and card.zone != "UTC":
        options = options.model_copy(update={"timezone": card.zone})
        notes.say(f"Took the meters to be in the model's zone, {card.zone} (--timezone).")
    readings = read_readings(files, options)
    seen = observe(readings, card, settings.end, notes)
    table, of_weather = _weather(model, weather, seen, notes)
    prior = Prior(model)
    filled = Filled(prior, seen, table, settings.scenarios, settings.seed)
    said = (*readings.notes, *notes.sentences())
    warnings = [
        *(note.removeprefix(WARNING) for note in said if note.startswith(WARNING)),
        *_meter_warnings(seen, filled.portraits, prior),
        *month_warnings(seen.dates.month.to_numpy()[seen.unfinished.any(axis=0)], model.months),
        *of_weather,
    ]
    kept = (note for note in said if not note.startswith((WARNING, "Gaps hold")))
    return FillRequest(filled, prior, table, tuple(kept), tuple(warnings))


def _weather(
    model: Pipeline, source: TableLike | None, seen: Observations, notes: Notes
) -> tuple[pd.DataFrame | None, list[str]]:
    """It must cover the dates on which something is drawn."""
    if source is None:
        usual = "No weather was given, so gaps miss any heat wave or cold spell of their own"
        simulated = ", and each scenario simulates the future's" * (seen.dates[-1] > seen.last_read)
        return None, [f"{usual}{simulated}."] * bool(model.card.weather)
    file, dates = located(source, "weather"), seen.dates[seen.unfinished.any(axis=0)]
    read = load_weather(file, seen.zone, model.card.weather, sorted(set(seen.dates.year)))
    for note in read.notes:
        notes.say(note)
    weather = FleetWeather(dates, [model], read.table, str(file))
    return weather.given, list(weather.warnings(model)) if len(dates) else []


def _meter_warnings(seen: Observations, portraits: list[Portrait], prior: Prior) -> Iterator[str]:
    ids, usual = np.array([meter.meter_id for meter in seen.meters]), prior.customers
    real = customers_of(portraits)
    sizes, is_used = usual.quantiles.size, real.quantiles.idle < 1
    too_large = real.quantiles.size > SIZE_MARGIN * sizes.max(axis=0)
    too_small = real.quantiles.size < sizes.min(axis=0) / SIZE_MARGIN
    oddness, limit = (
        np.square(prior.population.features(each)).mean(axis=1) ** 0.5 for each in (real, usual)
    )
    is_odd = oddness > ODDNESS_MARGIN * np.quantile(limit, 0.99)
    read = [seen.timeline.days(m.block[m.channels], UNKNOWN) != UNKNOWN for m in seen.meters]
    days = [np.flatnonzero(each.any(axis=(1, 2))) for each in read]
    last = seen.dates.get_loc(seen.last_read)
    kinds = {
        "Unlike any meter of training, in size or in habits, so check what is drawn (--check)": (
            ((too_large | too_small) & is_used).any(axis=1) | is_odd
        ),
        f"Under {FEWEST_DAYS} days show their habits, so they lean on the model's usual customer": (
            np.array([each.days_read < FEWEST_DAYS for each in portraits])
        ),
        "Drawn for weeks before their first reading or after their last, as if they were there": (
            np.array([max(own[0], last - own[-1]) > LATE_DAYS for own in days])
        ),
    }
    for warning, applies in kinds.items():
        if applies.any():
            yield f"{warning}: {listed(ids[applies].tolist(), 5)}."

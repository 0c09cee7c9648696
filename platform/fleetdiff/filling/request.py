"""From meter files to a table that is ready to draw, with all that a user must be told."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from fleetdiff.customers.customers import Customers
from fleetdiff.customers.dates import month_warnings
from fleetdiff.data.notes import WARNING, Notes, listed
from fleetdiff.data.options import FillReadOptions
from fleetdiff.errors import InputError
from fleetdiff.filling.evidence import FEWEST_DAYS
from fleetdiff.filling.filled import Filled, Portrayed
from fleetdiff.filling.observed import UNKNOWN, Observations, checksum, observe
from fleetdiff.filling.portraits import Portrait, customers_of
from fleetdiff.filling.prior import Prior
from fleetdiff.fleet.settings import LAST_DATE
from fleetdiff.fleet.weather import FleetWeather
from fleetdiff.model.generator import AnyGenerator
from fleetdiff.model.pipeline import Pipeline
from fleetdiff.model.refined import RefinedPipeline
from fleetdiff.readers.frames import TableLike, Tables, located
from fleetdiff.readers.read import read_shards
from fleetdiff.readers.weather import load_weather
from fleetdiff.settings import Settings

SIZE_MARGIN = 1.5  # times the smallest or the largest mean of the model's customers
ODDNESS_MARGIN = 1.4  # times as far from the usual customer as the oddest of them
IDLE_MARGIN = 0.25  # of the time, beyond the shares that they spend at zero
LATE_DAYS, FAR_DAYS = 7, 35


class FillSettings(Settings):
    scenarios: int = Field(1, ge=1, le=10**5)
    end: date | None = Field(None, le=LAST_DATE)
    seed: int = Field(0, ge=0, lt=2**63)


@dataclass(frozen=True)
class FillRequest:
    filled: Filled
    checksum: str  # of what is known of the meters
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
    if not isinstance(model, Pipeline | RefinedPipeline):
        raise InputError(
            "This model never learned to draw beside known values: it is of the paper preset, or "
            "of an earlier release. Train one with the quick or the standard preset."
        )
    options, card, notes = FillReadOptions.parse(read, "Options"), model.card, Notes()
    if options.timezone is None and card.zone != "UTC":
        options = options.model_copy(update={"timezone": card.zone})
        notes.say(f"Took the meters to be in the model's zone, {card.zone} (--timezone).")
    readings = read_shards(files, options)
    seen = observe(readings, card, settings.end, notes)
    is_drawn = np.any([piece.unfinished.any(axis=0) for piece in seen], axis=0)
    table, of_weather = _weather(model, weather, seen[0], is_drawn, notes)
    prior = Prior(model)
    filled = Filled(prior, seen, table, settings.scenarios, settings.seed)
    said = (*readings.about.notes, *notes.sentences())
    warnings = [
        *(note.removeprefix(WARNING) for note in said if note.startswith(WARNING)),
        *card.too_short(),
        *_meter_warnings(filled.pieces, prior),
        *month_warnings(filled.span.dates.month.to_numpy()[is_drawn], model.months),
        *of_weather,
    ]
    kept = (
        note for note in said if not note.startswith((WARNING, "Gaps hold", "Spread a register"))
    )
    return FillRequest(filled, checksum(seen), prior, table, tuple(kept), tuple(warnings))


def _weather(
    model: AnyGenerator,
    source: TableLike | None,
    seen: Observations,
    is_drawn: np.ndarray,
    notes: Notes,
) -> tuple[pd.DataFrame | None, list[str]]:
    """It must cover the dates on which something is drawn."""
    if source is None:
        usual = "No weather was given, so gaps miss any heat wave or cold spell of their own"
        simulated = ", and each scenario simulates the future's" * (seen.dates[-1] > seen.last_read)
        return None, [f"{usual}{simulated}."] * bool(model.card.weather)
    file, dates = located(source, "weather"), seen.dates[is_drawn]
    read = load_weather(file, seen.zone, model.card.weather, sorted(set(seen.dates.year)))
    for note in read.notes:
        notes.say(note)
    weather = FleetWeather(dates, [model], read.table, str(file))
    return weather.given, list(weather.warnings(model)) if len(dates) else []


def _meter_warnings(pieces: Iterable[Portrayed], prior: Prior) -> Iterator[str]:
    found: dict[str, list[str]] = defaultdict(list)
    for piece in pieces:
        for warning, applies in _doubts(piece.seen, piece.portraits, prior).items():
            found[warning] += (meter.meter_id for meter in compress(piece.seen.meters, applies))
    return (f"{warning}: {listed(ids, 5)}." for warning, ids in found.items() if ids)


def _doubts(seen: Observations, portraits: list[Portrait], prior: Prior) -> dict[str, list[bool]]:
    """Each warning, and whether it applies to each meter."""
    read = [seen.timeline.days(m.block[m.channels], UNKNOWN) != UNKNOWN for m in seen.meters]
    days = [np.flatnonzero(each.any(axis=(1, 2))) for each in read]
    last, stop = seen.dates.get_loc(seen.last_read), len(seen.dates) - 1
    return {
        "Unlike any meter of training, in size or in habits, so check what is drawn (--check)": (
            _unlike_training(seen, customers_of(portraits), prior)
        ),
        f"Under {FEWEST_DAYS} days show their habits and their step, so much is assumed": (
            [each.days_read < FEWEST_DAYS for each in portraits]
        ),
        "Drawn for weeks before their first reading or after their last, as if they were there": (
            [max(own[0], last - own[-1]) > LATE_DAYS for own in days]
        ),
        f"Drawn over {FAR_DAYS} days from any reading, with the ceiling of other dates": [
            max(np.diff(own).max(initial=0) / 2, stop - own[-1]) > FAR_DAYS for own in days
        ],
    }


def _unlike_training(seen: Observations, real: Customers, prior: Prior) -> list[bool]:
    """Beyond the model's own customers in mean power, in idle time, or in all their features."""

    def figures(customers: Customers) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        features = prior.population.features(customers).reshape(*customers.luck.shape, -1)
        oddness, quantiles = np.square(features).mean(axis=2) ** 0.5, customers.quantiles
        return quantiles.magnitude, quantiles.idle, oddness

    (mean, idle, oddness), usual = figures(real), np.array(figures(prior.customers))
    low, high = np.quantile(usual, [0.005, 0.995], axis=1)
    is_beyond = (mean > SIZE_MARGIN * high[0]) | (mean < low[0] / SIZE_MARGIN)
    is_beyond |= (idle > high[1] + IDLE_MARGIN) | (idle < low[1] - IDLE_MARGIN)
    is_beyond |= oddness > ODDNESS_MARGIN * high[2]
    return list((is_beyond & [meter.channels for meter in seen.meters]).any(axis=1))

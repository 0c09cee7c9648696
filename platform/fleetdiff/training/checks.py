"""What can be refused before training starts."""

import numpy as np
import pandas as pd

from fleetdiff.customers.attributes import Attributes
from fleetdiff.customers.conditions import CALENDAR, Context
from fleetdiff.customers.weather_generator import on_dates
from fleetdiff.data.calendar import is_holiday
from fleetdiff.data.days import Days, Split
from fleetdiff.errors import InputError
from fleetdiff.model.card import Card
from fleetdiff.model.settings import ModelSettings, Recipe

NO_CONTEXT = Context()
LEAST_WEATHER = 0.9  # of the days
TAKEN_NAMES = (*CALENDAR, "sample_id", "channel", "kw")
SHAPE = ("folding", "width", "depth")


def check_trainable(
    split: Split,
    settings: ModelSettings,
    context: Context = NO_CONTEXT,
    start_from: Card | None = None,
) -> None:
    days = split.train
    recipe_for(days, settings, start_from)
    if (constant := np.ptp(days.kw, axis=(0, 2)) == 0).all():
        raise InputError(
            f"Every reading of {', '.join(np.array(days.channels)[constant])} is "
            f"{days.kw.flat[0]:g} kW, so there is nothing to learn. "
            "Check the files with `fleetdiff inspect`."
        )
    is_holiday(pd.DatetimeIndex(days.date[:1]), context.holidays)
    tables = [table for table in (context.weather, context.attributes) if table is not None]
    if tables and settings.preset == "paper":
        raise InputError("The paper preset takes no weather or attributes. Use another preset.")
    names = [*TAKEN_NAMES, *(name for table in tables for name in table.columns)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"A weather or attribute column is named '{twice[0]}', which is taken. Rename it."
        )
    if context.weather is not None and weather_coverage(days, context.weather) < LEAST_WEATHER:
        raise InputError(
            f"The weather covers {weather_coverage(days, context.weather):.0%} of the days, which "
            f"run from {days.date.min()} to {days.date.max()}. Give weather for those dates."
        )
    ids = pd.unique(days.meter_id)
    if context.attributes is not None and not Attributes.of(context.attributes, ids).names:
        raise InputError(
            f"The attributes name none of the meters, such as '{ids[0]}'. "
            "Write the ids as `fleetdiff inspect` shows them."
        )


def weather_coverage(days: Days, weather: pd.DataFrame) -> float:
    dates, counts = np.unique(days.date, return_counts=True)
    covered = on_dates(weather, pd.DatetimeIndex(dates)).notna().all(axis=1)
    return float(np.average(covered, weights=counts))


def recipe_for(days: Days, settings: ModelSettings, start_from: Card | None) -> Recipe:
    """A model that starts from another has that one's shape."""
    if start_from is None:
        return settings.resolved(days.steps, len(days))
    earlier = start_from.settings
    sides = {
        "resolution in minutes": (start_from.resolution_minutes, days.resolution_minutes),
        "number of channels": (len(start_from.channels), len(days.channels)),
        **{name: (getattr(earlier, name), getattr(settings, name)) for name in SHAPE},
    }
    if "paper" in (earlier.preset, settings.preset):
        sides["preset"] = earlier.preset, settings.preset
    for name, (theirs, ours) in sides.items():
        if ours is not None and ours != theirs:
            raise InputError(
                f"The {name} is {ours} here and {theirs} in the model to start from. "
                "Make them the same, or train from scratch."
            )
    shape = {name: getattr(earlier, name) for name in SHAPE}
    return settings.model_copy(update=shape).resolved(days.steps, len(days))

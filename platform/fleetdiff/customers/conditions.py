"""What a model learns from besides readings, and what a request may fix."""

import calendar
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
import pandas as pd

from fleetdiff.data.calendar import SEASONS, WEEKDAYS, season_of
from fleetdiff.errors import InputError

Choice = TypeVar("Choice")
Value = str | float | bool
Conditions = Mapping[str, Value]

CALENDAR = ("season", "month", "weekday", "holiday")
MONTHS = np.arange(1, 13)
DAYS = {name: (day,) for day, name in enumerate(WEEKDAYS)} | {
    "workday": (0, 1, 2, 3, 4),
    "weekend": (5, 6),
}
TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Context:
    weather: pd.DataFrame | None = None  # a row per date, or per hour or less
    attributes: pd.DataFrame | None = None  # a row per meter id
    holidays: str | None = None  # a country or region, such as GB or DE-BW


@dataclass(frozen=True)
class Fixed:
    """Conditions once checked. What is None or absent is drawn."""

    months: tuple[int, ...] | None = None
    weekdays: tuple[int, ...] | None = None
    holiday: bool | None = None
    weather: dict[str, float] = field(default_factory=dict)
    attributes: dict[str, float] = field(default_factory=dict)  # a number, or a label's index


def parse_conditions(
    conditions: Conditions,
    weather: tuple[str, ...],
    attributes: Mapping[str, tuple[str, ...]],
    southern: bool,
) -> Fixed:
    """`attributes` has the labels of each, and none for a number."""
    known = (*CALENDAR, *weather, *attributes)
    if unknown := [name for name in conditions if name not in known]:
        raise InputError(
            f"This model has no condition '{unknown[0]:.60}'. It knows: {', '.join(known)}."
        )
    weekday, holiday = conditions.get("weekday"), conditions.get("holiday")
    return Fixed(
        _months(conditions.get("season"), conditions.get("month"), southern),
        None if weekday is None else _chosen("weekday", weekday, DAYS),
        None if holiday is None else _chosen("holiday", holiday, TRUTHS),
        {name: _number(name, conditions[name]) for name in weather if name in conditions},
        {
            name: _attribute(name, conditions[name], labels)
            for name, labels in attributes.items()
            if name in conditions
        },
    )


def nearness(values: np.ndarray, wanted: float, width: float) -> np.ndarray:
    """Gaussian weights, 1 at the nearest value and 0 at NaN."""
    wanted = np.clip(wanted, np.nanmin(values), np.nanmax(values))
    distance = ((values - wanted) / width) ** 2
    return np.asarray(np.nan_to_num(np.exp((np.nanmin(distance) - distance).clip(-200) / 2)))


def month_names(months: np.ndarray) -> str:
    return ", ".join(calendar.month_name[month] for month in months.tolist())


def _months(season: Value | None, month: Value | None, southern: bool) -> tuple[int, ...] | None:
    if season is None and month is None:
        return None
    allowed = np.ones(12, bool)
    if season is not None:
        index = _chosen("season", season, {name: n for n, name in enumerate(SEASONS)})
        allowed &= season_of(MONTHS, southern) == index
    if month is not None:
        allowed &= _chosen("month", month, {str(n): n for n in range(1, 13)}) == MONTHS
    if not allowed.any():
        raise InputError(f"Month {month} is not in {season}. Give one of the two.")
    return tuple(MONTHS[allowed].tolist())


def _attribute(name: str, value: Value, labels: tuple[str, ...]) -> float:
    if not labels:
        return _number(name, value)
    truths = [TRUTHS.get(label.lower()) for label in labels]
    if isinstance(value, bool) and value in truths:  # YAML reads the label `yes` as a truth
        return truths.index(value)
    return _chosen(name, value, {label: index for index, label in enumerate(labels)})


def _chosen(name: str, value: Value, choices: Mapping[str, Choice]) -> Choice:
    text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    folded = {label.lower(): choice for label, choice in choices.items()}
    if text.lower() not in folded:
        raise InputError(f"'{text:.60}' is not a known {name}. Use one of: {', '.join(choices)}.")
    return choices.get(text, folded[text.lower()])


def _number(name: str, value: Value) -> float:
    try:
        number = float(value)
    except (ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"The condition {name} is '{value!s:.60}'. Give it a number.")
    return number

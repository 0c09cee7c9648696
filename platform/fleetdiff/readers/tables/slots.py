"""Days cut into numbered slots, whether a column counts them or each has a column."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fleetdiff.data.units import DAY, HOUR
from fleetdiff.data.zones import to_utc, wall_clock
from fleetdiff.readers.pieces import Marks
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.cells import parse_cell, parse_number_cell
from fleetdiff.readers.tables.columns import CellError
from fleetdiff.readers.tables.names import foreign_kind
from fleetdiff.readers.tables.sample import Field
from fleetdiff.readers.tables.sections import UNNAMED
from fleetdiff.readers.tables.stamps import MISSING

_STEPS = (3600, 1800, 900, 600, 300, 60)
_CLOCK = r"\d\d?[:.h]\d\d(?::\d\d)?(?: ?[ap]m)?|\d\d? ?[ap]m"
_LABEL = re.compile(rf"(?:{_CLOCK})(?: ?(?:-|\u2013|~|to) ?(?:{_CLOCK}))?", re.I)
_NUMBER = re.compile(r"(\d\d_\d\d|\d{1,4})(?: ?- ?\d{1,4})?")


@dataclass(frozen=True)
class DayColumns:
    """The columns of one quantity in a table with a row per day, or per hour."""

    name: str  # what their names share, such as a unit
    fields: tuple[Field, ...]
    start: np.ndarray  # seconds after midnight, or after the row's hour
    step: int
    marks: Marks | None  # which end the names gave, if they show it
    is_hourly: bool = False

    @property
    def sums(self) -> np.ndarray:
        """Of each row of the sample."""
        return np.asarray(np.nansum([field.values for field in self.fields], axis=0))


def slot_seconds(numbers: np.ndarray) -> int | None:
    """The length of a slot, if these rising numbers count a day's slots from 0 or 1."""
    count = len(numbers)
    if numbers[0] not in (0, 1) or numbers[-1] - numbers[0] != count - 1:
        return None
    return next((step for step in _STEPS if abs(count * step - DAY) <= HOUR), None)


def find_day_columns(fields: list[Field], marks: Marks | None) -> list[DayColumns]:
    groups = _numbered(fields)
    if list(groups) == [UNNAMED]:
        return _unnamed_day(fields)
    found = (_day_columns(name, group, fields, marks) for name, group in groups.items())
    return [columns for columns in found if columns and any(f.texts for f in columns.fields)]


def find_hour_columns(fields: list[Field]) -> list[DayColumns]:
    """Columns headed by minutes past the hour, such as `:00`, `:15`, `:30` and `:45`."""
    found = []
    for name, group in _numbered(fields).items():
        minutes = np.array([int(re.split(r"\D", label.split(":")[-1])[0]) for _, label in group])
        step = 60 // len(minutes)
        if (
            5 <= step == 60 / len(minutes)
            and minutes[0] in (0, step)
            and set(np.diff(minutes)) == {step}
        ):
            members = tuple(field for field, _ in group)
            start = (minutes - minutes[0]) * 60
            found.append(DayColumns(name.strip(":+"), members, start, step * 60, "start", True))
    return found


def _numbered(fields: list[Field]) -> dict[str, list[tuple[Field, str]]]:
    """Columns whose names differ only by a time or a number, each with that label."""
    groups: dict[str, list[tuple[Field, str]]] = defaultdict(list)
    for field in fields:
        match = _LABEL.search(field.name) or _NUMBER.search(field.name)
        if match and field.kind in ("number", "empty") and field.role != "ignore":
            rest = field.name[: match.start()] + " " + field.name[match.end() :]
            groups[rest.strip()].append((field, match[0]))
    return {
        name: group
        for name, group in groups.items()
        if len(group) >= 4 and not (foreign_kind(name) or vocab.STATUS.find(name))
    }


def _unnamed_day(fields: list[Field]) -> list[DayColumns]:
    """With no header, only an unbroken run of exactly a day's values will do."""
    for is_value, run in groupby(fields, key=lambda field: field.kind == "number"):
        members = tuple(run)
        if is_value and len(members) in (24, 48, 96, 144, 288):
            step = DAY // len(members)
            return [DayColumns("", members, np.arange(0, DAY, step), step, "start")]
    return []


def find_date_columns(fields: list[Field]) -> list[Field]:
    """The columns of a table with a row per time of day."""
    cells = ((field, parse_cell(field.name) or parse_number_cell(field.name)) for field in fields)
    return [field for field, cell in cells if cell and field.kind in ("number", "empty")]


def _day_columns(
    name: str, group: list[tuple[Field, str]], fields: list[Field], marks: Marks | None
) -> DayColumns | None:
    labels = [label for _, label in group]
    seconds, spans, counted = _label_seconds(labels)
    if seconds is None:
        return None
    members = [field for field, _ in group]
    if np.median(np.diff(seconds)) < 0:
        seconds, members = seconds[::-1].copy(), members[::-1]
    step = int(np.median(np.diff(seconds)))
    if step <= 0 or DAY % step:
        return None
    seconds[1:][(seconds[1:] == 0) & (seconds[:-1] == DAY - step)] = DAY
    if seconds.min() in (step - 60, step - 1) and step > 60:
        seconds += step - seconds.min()
    ends = seconds.min() == step and seconds.max() >= DAY
    if spans:
        marks = "start"
    elif ends and (counted or marks is None):
        marks = "end"
    start = seconds - step if marks == "end" else seconds
    # The extra hour of an autumn day may run on past the last name.
    for field in fields[members[-1].index + 1 :][: HOUR // step]:
        if field.name or field.kind != "number":
            break
        members.append(field)
        start = np.r_[start, start[-1] + step]
    return DayColumns(name, tuple(members), start, step, marks)


def _label_seconds(labels: list[str]) -> tuple[np.ndarray | None, bool, bool]:
    """Each label's time of day, whether the labels are spans, and whether they are counts."""
    if all(_LABEL.fullmatch(label) for label in labels):
        cells = [parse_cell(f"1.1.2000 {_without_seconds(label)}") for label in labels]
        seconds = [cell.seconds for cell in cells if cell]
        spans = any(cell and cell.length for cell in cells)
        return (np.array(seconds) if all(cells) else None), spans, False
    numbers = np.array([int(re.split(r"\D", label.replace("_", ""))[0]) for label in labels])
    spans = "-" in labels[0]
    if step := slot_seconds(np.sort(numbers)):
        return numbers * step, spans, True
    if 2300 <= numbers.max() <= 2500 and (numbers % 100 < 60).all():
        return numbers // 100 * HOUR + numbers % 100 * 60, spans, False
    return None, False, False


def _without_seconds(label: str) -> str:
    return re.sub(r"(:\d\d):00", r"\1", label)


def slot_stamps(
    midnight: np.ndarray, start: np.ndarray, value: np.ndarray, step: int, zone: str
) -> np.ndarray:
    """Wall-clock stamps. A day whose slots add up to its 23 or 25 hours counts elapsed time."""
    stamps = midnight + start
    beyond = start >= DAY
    days = np.unique(midnight[midnight >= 0])
    first = to_utc(days, zone)
    lengths = to_utc(days + DAY, zone) - first
    for day, utc, length in zip(
        *(each[lengths != DAY] for each in (days, first, lengths)), strict=True
    ):
        rows = midnight == day
        reach = start[rows & ~np.isnan(value)].max(initial=0) + step
        if reach == length:
            stamps[rows] = wall_clock(utc + start[rows], zone)
            beyond[rows] = start[rows] >= length
    lost = beyond & (np.nan_to_num(value) != 0) & (midnight >= 0)
    if lost.any():
        raise CellError(
            np.argmax(lost),
            "this day runs past 24 hours, as on a clock change. "
            "Name the zone whose clocks changed that day with --timezone.",
        )
    stamps[beyond] = MISSING
    return np.asarray(stamps)

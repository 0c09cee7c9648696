"""Which columns say when a row was measured, and reading them."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pyarrow as pa

from fleetdiff.data.notes import Notes, quoted
from fleetdiff.data.units import DAY, HOUR
from fleetdiff.readers.pieces import Marks, NoReadings
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.cells import is_date, parse_cell, parse_number_cell
from fleetdiff.readers.tables.columns import CellError, distinct
from fleetdiff.readers.tables.dates import DateOrder, day_number
from fleetdiff.readers.tables.names import unit_in
from fleetdiff.readers.tables.numbers import parse_numbers
from fleetdiff.readers.tables.sample import Field
from fleetdiff.readers.tables.slots import slot_seconds
from fleetdiff.readers.tables.stamps import MISSING, Stamps, is_dated, parse_stamps


@dataclass(frozen=True)
class Moment:
    """The columns that together give one stamp per row."""

    date: tuple[Field, ...]  # one column, or a year with a month and day or a day number, or none
    time: Field | None = None
    form: Literal["clock", "hhmm", "fraction", "slot", "headed"] = "clock"
    step: int = 0  # of numbered slots, or of times that run up to 24:00
    first: int = 0  # the number of the slot that starts at midnight
    minute: Field | None = None  # or, with slots, the number of the slot within its hour

    @property
    def fields(self) -> list[Field]:
        return [field for field in (*self.date, self.time, self.minute) if field]

    @property
    def name(self) -> str:
        return " + ".join(field.name for field in self.fields)

    @property
    def marks(self) -> Marks | None:
        for field in reversed(self.fields):
            start, end = vocab.START.find(field.name), vocab.END.find(field.name)
            if field.role == "end" or bool(start) != bool(end):
                return "end" if field.role == "end" or end else "start"
        return None

    def read(self, block: pa.Table, dates: DateOrder) -> Stamps:
        stamps = self.read_dates(block, dates)
        if self.form == "headed":
            return _under_headings(stamps)
        if self.time is None:
            return stamps
        time = self.read_times(block, dates)
        offset = stamps.offset if time.offset is None else time.offset
        return Stamps(stamps.seconds + time.seconds, offset, time.length)

    def read_dates(self, block: pa.Table, dates: DateOrder) -> Stamps:
        if len(self.date) != 1:
            return Stamps(self._from_parts(block))
        stamps = parse_stamps(block.column(self.date[0].index), dates)
        if self.time is None:
            return stamps
        # Spreadsheets often give the date on each day's first row only.
        dated = np.maximum.accumulate(np.where(is_dated(stamps.seconds), np.arange(len(block)), 0))
        return replace(stamps, seconds=stamps.seconds[dated] // DAY * DAY)

    def read_times(self, block: pa.Table, dates: DateOrder) -> Stamps:
        assert self.time is not None
        if self.form == "clock":
            return parse_stamps(block.column(self.time.index), dates)
        number = _numbers(block, self.time)
        seconds = {
            "hhmm": number // 100 * HOUR + number % 100 * 60,
            "fraction": np.round(number * DAY / 60) * 60,
            "slot": (number - self.first) * self.step,
        }[self.form]
        if self.minute and self.form == "slot":
            within = _numbers(block, self.minute) - self.minute.numbers[0]
            seconds = (number - self.first) * HOUR + within * self.step
        elif self.minute:
            seconds = number * HOUR + _numbers(block, self.minute) * 60
        wrong = ~((seconds >= 0) & (seconds <= DAY + HOUR))
        if wrong.any():
            text = block.column(self.time.index)[int(np.argmax(wrong))]
            raise CellError(np.argmax(wrong), f"{quoted(str(text))} is no time of day. Correct it.")
        return Stamps(seconds.astype(np.int64))

    def _from_parts(self, block: pa.Table) -> np.ndarray:
        if not self.date:
            return np.zeros(len(block), np.int64)
        parts = np.nan_to_num([_numbers(block, field) for field in self.date], nan=-1)
        found, codes = np.unique(parts.clip(-1, 9999).astype(int), axis=1, return_inverse=True)
        days = [_day_of(*numbers) for numbers in found.T.tolist()]
        seconds = np.array([MISSING if day is None else day * DAY for day in days])[codes.ravel()]
        if not is_dated(seconds).all():
            raise CellError(seconds.argmin(), "year, month and day make no date. Correct them.")
        return np.asarray(seconds)


def _day_of(year: int, *rest: int) -> int | None:
    if len(rest) == 2:
        return day_number((year, *rest), "ymd")
    first = day_number((year, 1, 1), "ymd")
    return first + rest[0] - 1 if first is not None and 1 <= rest[0] <= 366 else None


def find_moments(fields: list[Field]) -> list[Moment]:
    """Every way to date the rows, from left to right."""
    fields = [field for field in fields if field.role in ("", "time", "end")]
    dates = _preferred([field for field in fields if field.kind == "date"]) or _numeric(fields)
    times = _preferred([field for field in fields if field.kind == "time"])
    timed = [field for field in dates if _has_times(field)]
    days = [(field,) for field in dates if field not in timed] or _date_parts(fields)
    if times and not (days or timed) and any(map(is_date, times[0].texts)):
        return [Moment((times[0],), form="headed")]
    if times and (days or not timed):
        paired = days if len(days) == len(times) else (days or [()])[:1] * len(times)
        moments = [
            Moment(day, time, step=_step_to_24(time))
            for day, time in zip(paired, times, strict=True)
        ]
        return [*(Moment((field,)) for field in timed), *moments]
    if timed:
        return [Moment((field,)) for field in timed]
    if not days:
        raise NoReadings("no column of dates was found. Name it with --column NAME=time.")
    return [_with_numeric_time(days[0], fields)]


def _under_headings(stamps: Stamps) -> Stamps:
    """One column holds each date once, and below it that day's times."""
    is_date = stamps.seconds > DAY + HOUR
    heading = np.maximum.accumulate(np.where(is_date, np.arange(len(is_date)), 0))
    dated = is_date[heading] & ~is_date
    return replace(
        stamps, seconds=np.where(dated, stamps.seconds[heading] + stamps.seconds, MISSING)
    )


def _step_to_24(time: Field) -> int:
    """Times from 01:00 to 24:00 may really count the hours, and so reach 25:00 in autumn."""
    cells = [cell for cell in map(parse_cell, time.texts[:1500]) if cell]
    seconds = np.unique([cell.seconds or 0 for cell in cells if not cell.length])
    counts_ends = len(seconds) > 1 and seconds[-1] >= DAY and seconds[1] == 2 * seconds[0]
    return int(seconds[0]) if counts_ends else 0


def _numbers(block: pa.Table, field: Field) -> np.ndarray:
    column = block.column(field.index)
    comma = field.kind == "number" and any("," in text for text in distinct(column)[0])
    return parse_numbers(column, "," if comma else ".", Notes())


def _preferred(fields: list[Field]) -> list[Field]:
    chosen = [field for field in fields if field.role]
    measured = [field for field in fields if not vocab.BOOKKEEPING.find(field.name)]
    return chosen or measured or fields


def _numeric(fields: list[Field]) -> list[Field]:
    """Meter numbers can look like Unix time too, but they do not count up."""
    found = [
        field
        for field in fields
        if field.examples and not unit_in(field.name)
        if all(map(parse_number_cell, field.examples))
    ]
    named = [field for field in found if field.role or _is_about_time(field.name)]
    if named or _date_parts(fields):
        return _preferred(named)
    return sorted(found, key=lambda field: -len(field.texts))[:1]


def _is_about_time(name: str) -> bool:
    return any(terms.find(name) for terms in (vocab.TIME, vocab.START, vocab.END))


def _has_times(field: Field) -> bool:
    cells = field.cells or filter(None, map(parse_number_cell, field.examples))
    times = {(cell.seconds or 0) % DAY for cell in cells}
    zoned = pa.types.is_timestamp(field.column.type) and field.column.type.tz
    return len(times) > 1 or (len(field.texts) == 1 and times != {0}) or bool(zoned)


def _date_parts(fields: list[Field]) -> list[tuple[Field, ...]]:
    parts = [
        next((field for field in fields if field.is_whole and terms.find(field.name)), None)
        for terms in (vocab.YEAR, vocab.MONTH, vocab.DAY_OF_MONTH, vocab.DAY_OF_YEAR)
    ]
    parts = parts[:3] if all(parts[:3]) else parts[::3]
    return [tuple(part for part in parts if part)] if all(parts) else []


def _with_numeric_time(date: tuple[Field, ...], fields: list[Field]) -> Moment:
    """Hours 1 to 24, settlement periods, `0030`, or fractions of a day."""
    if len(date) == 1 and len(date[0].texts) == len(date[0].codes) > 1:
        return Moment(date)  # a row a day, so no column counts hours
    taken = {field.index for field in date}
    numeric = [field for field in fields if field.kind == "number" and field.index not in taken]
    named = [field for field in numeric if field.role or vocab.PERIOD.find(field.name)]
    minute = next((field for field in numeric if vocab.MINUTE.find(field.name)), None)
    for field in [*named, *numeric[:8]]:
        numbers, is_named = field.numbers, any(field is other for other in named)
        if is_named:
            numbers = numbers[np.isfinite(numbers)]  # so that a faulty cell is named, by its line
        if unit_in(field.name) or len(numbers) < 2 or not np.isfinite(numbers).all():
            continue
        if (numbers % 1).any():
            if is_named and numbers[0] >= 0 and numbers[-1] <= 1 and len(numbers) >= 24:
                return Moment(date, field, "fraction")
        elif numbers[-1] > 1000 and is_named:
            if numbers[-1] <= 2400 and (numbers % 100 < 60).all():
                return Moment(date, field, "hhmm")
        elif (step := slot_seconds(numbers)) and (is_named or _counts_up(field)):
            if minute and minute is not field and step == HOUR:
                return Moment(date, field, "hhmm", minute=minute)
            within = next(filter(_counts_within_hours, numeric), None) if step == HOUR else None
            step //= len(within.numbers) if within else 1
            return Moment(date, field, "slot", step, int(numbers[0]), within)
    return Moment(date)


def _counts_within_hours(field: Field) -> bool:
    numbers = field.numbers
    is_run = (
        len(numbers) in (2, 4, 6, 12) and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()
    )
    return bool(is_run and vocab.QUARTER.find(field.name))


def _counts_up(field: Field) -> bool:
    """In a language we lack words for, a slot column still runs 1, 2, 3 and starts again."""
    steps = np.diff(field.values)
    return bool(np.mean(np.abs(steps[steps != 0]) == 1) > 0.9)

"""Choose, among a table's dates and times, those that place each reading."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from fleetdiff.data.units import DAY, HOUR
from fleetdiff.data.zones import zone_in
from fleetdiff.readers.pieces import Clock, Findings, Marks, NoReadings
from fleetdiff.readers.tables.cells import parse_duration
from fleetdiff.readers.tables.columns import distinct
from fleetdiff.readers.tables.dates import DateOrder
from fleetdiff.readers.tables.moments import Moment, find_moments
from fleetdiff.readers.tables.sample import Field
from fleetdiff.readers.tables.slots import (
    DayColumns,
    find_date_columns,
    find_day_columns,
    find_hour_columns,
)
from fleetdiff.readers.tables.stamps import Stamps

_PREFERRED_CLOCKS = ("offset", "utc", "wall")


@dataclass(frozen=True)
class Timing:
    moment: Moment
    clock: Clock
    marks: Marks | None
    stamps: np.ndarray  # of the sample
    end: Moment | None = None
    duration: Field | None = None
    day_columns: tuple[DayColumns, ...] = ()  # with a row per day
    date_columns: tuple[Field, ...] = ()  # with a row per time of day

    @property
    def fields(self) -> list[Field]:
        ends = self.end.fields if self.end else []
        return [*self.moment.fields, *ends, *([self.duration] if self.duration else [])]

    @property
    def slots(self) -> list[Field]:
        """The columns whose names are part of the stamps."""
        return [*self.date_columns, *(field for day in self.day_columns for field in day.fields)]

    def lengths(self, block: pa.Table, stamps: Stamps, dates: DateOrder) -> np.ndarray | None:
        if self.duration:
            texts, codes = distinct(block.column(self.duration.index))
            return np.asarray(np.array([parse_duration(text) or 0 for text in texts])[codes])
        if self.end is None:
            return stamps.length
        length = instants(self.end.read(block, dates)) - instants(stamps)
        return np.where(length < -DAY, 0, np.where(length < 0, length % DAY, length))


def instants(stamps: Stamps) -> np.ndarray:
    known = isinstance(stamps.offset, np.ndarray)
    return stamps.seconds - stamps.offset if known else stamps.seconds


def find_timing(fields: list[Field], block: pa.Table, findings: Findings) -> Timing:
    marks = findings.options.stamps
    read = [
        (moment, moment.read(block, DateOrder(findings.dates.given)))
        for moment in find_moments(fields)
    ]
    variety = [len(pd.unique(stamps.seconds)) for _, stamps in read]
    read = [pair for pair, count in zip(read, variety, strict=True) if count >= max(variety) / 2]
    clock = min((_clock(*pair) for pair in read), key=_PREFERRED_CLOCKS.index)
    (moment, stamps), *others = [pair for pair in read if _clock(*pair) == clock]
    start = instants(stamps)
    if not moment.date:
        if not (columns := find_date_columns(fields)):
            raise NoReadings("the rows have times but no dates. Add a column of dates.")
        marks = "start" if stamps.length is not None else marks or moment.marks
        return Timing(moment, clock, marks, start, date_columns=tuple(columns))
    if _is_daily(stamps) or moment.form == "slot":
        if days := find_day_columns(fields, marks):
            return Timing(Moment(moment.date), clock, None, start, day_columns=tuple(days))
        if moment.time is None and not findings.options.keeps_steps:
            raise NoReadings(
                "the rows have dates but no times of day, and fleetdiff needs several readings "
                "a day. Export finer readings, or name the time with --column NAME=time."
            )
    if not (stamps.seconds[stamps.seconds >= 0] % HOUR).any() and (
        hours := find_hour_columns(fields)
    ):
        return Timing(moment, clock, "start", start, day_columns=tuple(hours))
    for other, later in others:
        if lead := _lead(start, instants(later), moment.marks != other.marks):
            first, last = (moment, other) if lead > 0 else (other, moment)
            return Timing(first, clock, "start", start, end=last)
    if stamps.length is not None or moment.first == 1:
        marks = "start"
    duration = next((field for field in fields if field.kind == "duration"), None)
    return Timing(moment, clock, marks or moment.marks, start, duration=duration)


def _is_daily(stamps: Stamps) -> bool:
    seconds = stamps.seconds[stamps.seconds >= 0]
    return not (seconds % DAY).any() or (
        len(seconds) > 2 and len(pd.unique(seconds % DAY)) == 1 and np.ptp(seconds) > 0
    )


def _clock(moment: Moment, stamps: Stamps) -> Clock:
    if stamps.offset is not None:
        return "offset" if np.any(stamps.offset) else "utc"
    return "utc" if zone_in(moment.name) == "UTC" else "wall"


def _lead(start: np.ndarray, other: np.ndarray, named: bool) -> int:
    """How far `other` is after `start`, if the two are the ends of the rows' intervals."""
    lead = int(np.median((other - start + DAY // 2) % DAY - DAY // 2))
    gaps = np.diff(np.unique(start))
    fits = len(gaps) > 0 and 0 <= np.median(gaps) - abs(lead) <= 60
    return lead if fits or named else 0

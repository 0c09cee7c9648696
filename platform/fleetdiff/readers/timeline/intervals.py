"""Values per interval as mean kW, and summing short intervals into longer ones."""

from dataclasses import dataclass

import numpy as np

from fleetdiff.data.notes import Notes
from fleetdiff.data.units import DAY, HOUR, resolution_name
from fleetdiff.data.zones import wall_clock
from fleetdiff.errors import InputError
from fleetdiff.readers.timeline.tracks import Track, rounded_up

METERING_STEPS = (60, 120, 300, 600, 900, 1800, 3600)
LONG_STEPS = (7200, 10800, 14400, 21600, 43200, DAY)
SHORTEST_ERA = 20 * HOUR  # of readings at another spacing, to count as a change of resolution
FEWEST_ON_GRID = 0.8


@dataclass(frozen=True)
class Intervals:
    start: np.ndarray
    kw: np.ndarray
    length: np.ndarray | int
    estimated: np.ndarray | None = None

    @property
    def lengths(self) -> set[int]:
        return (
            {self.length} if isinstance(self.length, int) else set(np.unique(self.length).tolist())
        )

    def of_length(self, seconds: int) -> "Intervals":
        kept = np.broadcast_to(self.length == seconds, self.start.shape)
        return Intervals(self.start[kept], self.kw[kept], seconds, self.estimated)


def plain_intervals(
    track: Track, is_end: bool, interval: int | None, keeps_steps: bool, notes: Notes
) -> Intervals:
    stamp, value, _ = track.rows
    unit, step = track.origin.convention.unit, track.step or (interval if len(stamp) == 1 else None)
    if step and (DAY % step or (step == DAY and not keeps_steps)):
        raise InputError(
            f"{track.name} has readings {resolution_name(step)} apart, and fleetdiff needs "
            f"{'at least one' if keeps_steps else 'several'} a day that divide it evenly. "
            "Export finer readings, or say if they are a register's with --cumulative."
        )
    if step:
        length = _lengths(track, step, is_end, keeps_steps)
        start = stamp - length if is_end else stamp
        on_grid = _on_grid(start, length)
    if not step or on_grid.mean() < FEWEST_ON_GRID:
        return _binned(track, is_end, interval, notes)
    if not on_grid.all():
        notes.count((~on_grid).sum(), "off-grid row", "Dropped {}.")
        start, value = start[on_grid], value[on_grid]
        length = length if isinstance(length, int) else length[on_grid]
    return Intervals(
        start, value * (unit.kilo * HOUR / length if unit.is_energy else unit.kilo), length
    )


def _lengths(track: Track, step: int, is_end: bool, keeps_steps: bool) -> np.ndarray | int:
    """A meter may have been read hourly at first and every quarter of an hour later."""
    stamp, _, stated = track.rows
    if stated is not None:
        stated = rounded_up(stated)
        # Across a clock change, the written end is an hour out.
        wrong = (stated <= 0) | (DAY % np.maximum(stated, 1) != 0) | (stated == step + HOUR)
        stated = np.where(wrong & (((stated - step) % HOUR == 0) | (stated <= 0)), step, stated)
        return step if (stated == step).all() else stated
    gaps = np.diff(stamp)
    odd = gaps[gaps != step]
    length = None
    for other in METERING_STEPS + LONG_STEPS * keeps_steps if len(odd) else ():
        if np.count_nonzero(odd == other) * other >= (1 if keeps_steps else SHORTEST_ERA):
            edges = np.flatnonzero(np.diff(np.r_[False, gaps == other, False]))
            for first, last in edges.reshape(-1, 2):
                is_era = last - first >= max(10, SHORTEST_ERA / other)
                if keeps_steps and other > step and track.origin.convention.unit.is_energy:
                    is_era = _holds_more(
                        track, slice(first + is_end, last + is_end), other / step, is_era
                    )
                if is_era or (other < step and last - first > 3):
                    length = np.full(len(stamp), step) if length is None else length
                    _mark_era(length, gaps, first, last, other, is_end)
    return step if length is None else length


def _holds_more(track: Track, rows: slice, times: float, is_long: bool) -> bool:
    """Whether sparse readings each hold `times` the energy of those around, or rows were lost."""
    value, week = np.abs(track.rows.value), 7 * DAY // (track.step or DAY)
    around = np.r_[value[max(0, rows.start - week) : rows.start], value[rows.stop :][:week]]
    needed = np.sqrt(times) if is_long else max(6, times / 2)
    return bool(value[rows].mean() > needed * around.mean())


def _mark_era(
    length: np.ndarray, gaps: np.ndarray, first: int, last: int, other: int, is_end: bool
) -> None:
    """Rows `first` to `last` are `other` apart. The one at the open end may belong to the next."""
    length[first + is_end : last + is_end] = other
    edge, beyond = (first, first - 1) if is_end else (last, last)
    if not 0 <= beyond < len(gaps) or gaps[beyond] != length[edge]:
        length[edge] = other


def _on_grid(start: np.ndarray, length: np.ndarray | int) -> np.ndarray:
    """Hours need not start on the UTC hour, and longer steps shift with the clocks."""
    grid = np.gcd(length, HOUR)
    phase = start - start // grid * grid
    usual = np.median(phase[:: max(1, len(phase) // 100)]).astype(int)
    on_grid = phase == usual % grid
    return np.asarray(on_grid if isinstance(length, int) else on_grid & (DAY % length == 0))


def _binned(track: Track, is_end: bool, interval: int | None, notes: Notes) -> Intervals:
    """Uneven readings: energy is summed, and power is held until the next reading."""
    if interval is None:
        raise InputError(
            f"{track.name} has no regular spacing between its readings. "
            "Say what intervals to make of them with --interval, such as 15min."
        )
    stamp, value, _ = track.rows
    unit = track.origin.convention.unit
    bins, rows = np.unique((stamp - is_end) // interval, return_inverse=True)
    notes.say(f"Gathered uneven readings into intervals of {resolution_name(interval)}.")
    if unit.is_energy:
        kw = np.bincount(rows, value) * HOUR / interval
    else:
        times = np.r_[bins[0] * interval, stamp, (bins[-1] + 1) * interval]
        held = np.r_[value, value[-1]] if is_end else np.r_[value[0], value]
        total = np.r_[0, np.cumsum(held * np.diff(times))]
        ends, starts = (np.interp((bins + side) * interval, times, total) for side in (1, 0))
        kw = (ends - starts) / interval
    return Intervals(bins * interval, kw * unit.kilo, interval)


def coarsened(intervals: Intervals, seconds: int, zone: str, notes: Notes) -> Intervals:
    """Keeps the energy of every interval that is wholly covered."""
    if intervals.lengths <= {seconds}:
        return Intervals(intervals.start, intervals.kw, seconds, intervals.estimated)
    length = np.broadcast_to(intervals.length, intervals.start.shape)
    fits = seconds % length == 0
    notes.count((~fits).sum(), "reading", "Left out {} too long to fit --interval.")

    def floored(start: np.ndarray) -> np.ndarray:
        return np.asarray(start - wall_clock(start, zone) % seconds)

    bins, rows = np.unique(floored(intervals.start[fits]), return_inverse=True)
    whole = np.bincount(rows, length[fits]) == seconds
    notes.count((~whole).sum(), "partly covered interval", "Dropped {}.")
    kw = np.bincount(rows, (intervals.kw * length)[fits]) / seconds
    estimated = None if intervals.estimated is None else floored(intervals.estimated)
    return Intervals(bins[whole], kw[whole], seconds, estimated)

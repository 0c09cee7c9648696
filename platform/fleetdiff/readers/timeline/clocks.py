"""Wall-clock stamps to UTC, through skipped and repeated hours."""

import numpy as np
import pandas as pd

from fleetdiff.data.notes import Notes
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.units import DAY, HOUR
from fleetdiff.data.zones import candidates
from fleetdiff.errors import InputError
from fleetdiff.readers.timeline.tracks import Track

# The Sundays on which Europe, North America and Australia change: month, first possible day.
_AUTUMN = ((10, 25), (11, 1), (4, 1))
_SPRING = ((3, 25), (3, 8), (10, 1))


def in_utc(track: Track, is_end: bool, options: ReadOptions, notes: Notes) -> Track:
    convention = track.origin.convention
    zone = options.stamp_zone if options.clock else convention.zone or options.timezone
    if convention.clock != "wall" or zone == "UTC":
        return track
    if zone is None:
        notes.say("The stamps name no zone, and were taken as a fixed clock, UTC (--timezone).")
        _check_fixed_clock(track, notes)
        return track
    if zone.startswith("Etc/") and not options.stamp_zone:
        _check_fixed_clock(track, notes)
    # An interval's end may be written by the clock that it began under.
    shifts = (0, track.step) if is_end and track.step else (0,)
    attempts = [_localised(track, shift, zone) for shift in shifts]
    utc, clash, repeated = min(attempts, key=lambda found: len(found[0]) - len(pd.unique(found[0])))
    lost = clash & (np.nan_to_num(track.rows.value) != 0)
    if lost.any() and options.clock is None:
        when = track.rows.stamp[lost][0].astype("datetime64[s]")
        raise InputError(
            f"{track.name} has readings at {when} and in the hour after, but clocks in {zone} "
            "skipped that time. If the stamps ignore clock changes, name their zone with --clock "
            "(UTC, or Etc/GMT-1 for UTC+1). If they do follow them, --clock local drops that hour."
        )
    notes.count(clash.sum(), "row", "Dropped {} in the hour that a clock change skips.")
    notes.count(repeated, "reading", "Placed {} in a repeated hour by their order in the file.")
    track = track.stamped(utc)
    return track.keep(~clash) if clash.any() else track


def _localised(track: Track, shift: int, zone: str) -> tuple[np.ndarray, np.ndarray, int]:
    """UTC stamps, the rows of a skipped hour that land on other rows, and how many repeat."""
    wall, value = track.rows.stamp - shift, track.rows.value
    first, second = candidates(wall, zone)
    utc = first + shift
    repeated = np.flatnonzero(first < second)
    for stamp in np.unique(wall[repeated]):
        rows = repeated[wall[repeated] == stamp]
        later = _second_pass(value[rows], _copies(wall, stamp) if len(rows) > 1 else 1)
        utc[rows[later]] = second[rows[later]] + shift
    skipped = first > second
    clash = np.zeros(len(wall), dtype=bool)
    if skipped.any():
        clash[skipped] = np.isin(utc[skipped], utc[~skipped & ~np.isnan(value)])
    return utc, clash, len(repeated)


def _copies(wall: np.ndarray, stamp: int) -> int:
    """How often ordinary stamps occur around here: twice where two exports overlap."""
    return max(1, min(int((wall == stamp + hours * HOUR).sum()) for hours in (-2, 2)))


def _second_pass(values: np.ndarray, copies: int) -> np.ndarray:
    """Which rows with one stamp, in the file's order, came after the clocks went back."""
    later = np.zeros(len(values), dtype=bool)
    if len(values) > copies or len(np.unique(values)) > 1:
        later = ~np.isclose(values, values[0], equal_nan=True)
        later[-1] |= not later.any()
    return later


def _check_fixed_clock(track: Track, notes: Notes) -> None:
    stamp, step = track.rows.stamp, track.step
    if not step or step > HOUR:
        return
    gaps = np.diff(stamp)
    if gaps.min(initial=0) < 0:
        stamp = np.sort(stamp)
        gaps = np.diff(stamp)
    twice = _on_change_nights(stamp[:-1][gaps == 0], _AUTUMN)
    for day, count in zip(*np.unique(np.unique(twice) // DAY, return_counts=True), strict=True):
        if count == HOUR // step:
            raise InputError(
                f"{track.name} repeats an hour on {day.astype('datetime64[D]')}, as local time "
                "does when clocks go back. Name the zone with --timezone, such as Europe/Berlin."
            )
    if len(_on_change_nights(stamp[:-1][gaps == HOUR + step] + step, _SPRING)):
        notes.say("An hour is missing when clocks go forward, so they may be local time instead.")


def _on_change_nights(stamps: np.ndarray, sundays: tuple[tuple[int, int], ...]) -> np.ndarray:
    is_night = (stamps % DAY >= HOUR) & (stamps % DAY <= 4 * HOUR)
    stamps = stamps[is_night & (stamps // DAY % 7 == 3)]  # 1970 began on a Thursday
    if not len(stamps):
        return stamps
    dates = pd.DatetimeIndex(stamps.astype("datetime64[s]"))
    fits = [
        (dates.month == month) & (dates.day >= day) & (dates.day < day + 7)
        for month, day in sundays
    ]
    return np.asarray(stamps[np.any(fits, axis=0)])

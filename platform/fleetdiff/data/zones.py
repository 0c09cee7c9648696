"""Between wall clocks and UTC. Both are held as int64 seconds since 1970."""

import re
import zoneinfo
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fleetdiff.data.units import HOUR

# One for each common set of clock rules.
_COMMON_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "America/Chicago"),
    *("America/Denver", "America/Los_Angeles", "Australia/Sydney", "Australia/Adelaide"),
    *("Pacific/Auckland", "Asia/Kolkata"),
)


def wall_clock(utc: np.ndarray, zone: str) -> np.ndarray:
    if zone == "UTC":
        return utc
    stamps = pd.DatetimeIndex(utc.view("datetime64[s]"), tz="UTC")
    return np.asarray(
        stamps.tz_convert(zoneinfo.ZoneInfo(zone)).tz_localize(None).as_unit("s").asi8
    )


def is_summer_time(dates: pd.DatetimeIndex, zone: str) -> np.ndarray:
    """Whether the clock is ahead of the earliest that it shows in that year, at noon."""

    def leads(noons: pd.DatetimeIndex) -> np.ndarray:
        wall = noons.as_unit("s").asi8 + 12 * HOUR
        return np.asarray(wall - to_utc(wall, zone))

    years = dates.to_period("Y").to_timestamp()
    winter = np.minimum(leads(years), leads(years + pd.Timedelta(days=182)))
    return np.asarray(leads(dates) > winter)


def candidates(wall: np.ndarray, zone: str) -> tuple[np.ndarray, np.ndarray]:
    """UTC by the offset of the day before, and by that of the day after.

    The two are equal but for a clock change: the first is earlier in a repeated hour, and later
    in a skipped one.
    """
    if zone == "UTC":
        return wall, wall
    quarters, rows = _quarter_hours(wall)
    before, after = (
        quarters + shift - wall_clock(quarters + shift, zone) for shift in (-24 * HOUR, 24 * HOUR)
    )
    fits_before = wall_clock(quarters + before, zone) == quarters
    fits_after = wall_clock(quarters + after, zone) == quarters
    first = np.where(fits_after & ~fits_before, after, before)
    second = np.where(fits_before & ~fits_after, before, after)
    return wall + first[rows], wall + second[rows]


def _quarter_hours(wall: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    rows, quarters = pd.factorize(wall // 900)
    return quarters * 900, rows


def to_utc(wall: np.ndarray, zone: str) -> np.ndarray:
    return candidates(wall, zone)[0]


def zone_with(offsets: Mapping[int, int]) -> str | None:
    """A zone that had these offsets at these instants."""
    utc, ahead = np.array(list(offsets)), np.array(list(offsets.values()))
    steady = len(set(offsets.values())) == 1 and ahead[0] % HOUR == 0
    if steady and -12 <= ahead[0] // HOUR <= 14:
        return f"Etc/GMT{-ahead[0] // HOUR:+}"
    for zones in (_COMMON_ZONES, sorted(zoneinfo.available_timezones())):
        for zone in zones:
            if (wall_clock(utc, zone) - utc == ahead).all():
                return zone
    return None


def named_zone(text: str) -> str | None:
    """A zone's name from Arrow's, which may also be an offset such as `+01:00`."""
    if offset := re.fullmatch(r"([+-])(\d\d):?(\d\d)", text):
        seconds = int(f"{offset[1]}1") * (int(offset[2]) * HOUR + int(offset[3]) * 60)
        return zone_with({1_700_000_000: seconds}) if seconds else "UTC"
    try:
        return zoneinfo.ZoneInfo(text).key
    except (KeyError, ValueError, OSError):
        return None


def zone_in(text: str) -> str | None:
    """The zone that a header or title names, as in `UTC`, `GMT+1` or `Europe/Paris`."""
    for name in re.findall(r"(?:US|[A-Z][a-z]+)(?:/[A-Z][A-Za-z_]+){1,2}", text[:300]):
        if zone := named_zone(name):
            return zone
    match = re.search(r"(?<![a-z])(?:utc|gmt)(?![a-z]) ?(?:([+-]\d\d?)(?::?(\d\d))?)?", text, re.I)
    if not match or re.search(r"\b(?:bst|local)\b", text, re.I):
        return None
    hours = match[1] or "+0"
    return named_zone(f"{hours[0]}{int(hours[1:]):02}:{match[2] or '00'}")

"""Units of power, energy and temperature, and lengths of intervals."""

import re
from dataclasses import dataclass

from fleetdiff.errors import InputError

HOUR = 3600
DAY = 86400


@dataclass(frozen=True)
class Unit:
    name: str
    kilo: float  # multiplies a value into kW or kWh
    is_energy: bool


UNITS = {
    unit.name: unit
    for unit in (
        Unit("W", 1e-3, False),
        Unit("kW", 1.0, False),
        Unit("MW", 1e3, False),
        Unit("GW", 1e6, False),
        Unit("Wh", 1e-3, True),
        Unit("kWh", 1.0, True),
        Unit("MWh", 1e3, True),
        Unit("GWh", 1e6, True),
    )
}
# Of temperature: the zero and the size of a degree, which lead to Celsius.
SCALES = {"C": (0, 1), "F": (32, 5 / 9), "K": (273.15, 1), "0.1C": (0, 0.1)}
_SECONDS = {"s": 1, "sec": 1, "m": 60, "min": 60, "h": HOUR, "hour": HOUR, "d": DAY, "day": DAY}


def parse_resolution(text: str) -> int:
    """Seconds in an interval written like `30min` or `1h`."""
    match = re.fullmatch(
        r"(\d{0,6}) ?(sec|min|hour|day|[smhd])(?:ond|ute)?s?", text.lower().strip()
    )
    seconds = int(match[1] or 1) * _SECONDS[match[2]] if match else 0
    if not seconds or DAY % seconds:
        raise InputError(
            f"'{text}' is not a length that divides the day. Use one such as 1min, 15min or 1h"
        )
    return seconds


def resolution_name(seconds: int) -> str:
    if seconds % HOUR == 0:
        return f"{seconds // HOUR}h"
    return f"{seconds // 60}min" if seconds % 60 == 0 else f"{seconds}s"

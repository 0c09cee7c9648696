"""Between wall clocks and UTC. Both are held as int64 seconds since 1970."""

import numpy as np
import pandas as pd


def wall_clock(utc: np.ndarray, zone: str) -> np.ndarray:
    if zone == "UTC":
        return utc
    stamps = pd.DatetimeIndex(utc.view("datetime64[s]"), tz="UTC")
    return np.asarray(stamps.tz_convert(zone).tz_localize(None).as_unit("s").asi8)

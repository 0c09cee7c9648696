"""Read meter files into readings."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from fleetdiff.errors import InputError
from fleetdiff.meters.options import ReadOptions
from fleetdiff.meters.readings import Readings, Series


def read_readings(files: Sequence[str | Path], options: ReadOptions | None = None) -> Readings:
    options = options or ReadOptions()
    try:
        rows = pd.concat(
            pd.read_csv(file) if str(file).endswith(".csv") else pd.read_parquet(file)
            for file in files
        )
        unit = next(name for name in ("kw", "kwh", "w") if name in rows)
    except (OSError, ValueError, StopIteration) as error:
        raise InputError(f"{files[0]}: cannot be read ({error}).") from None
    stamps = pd.to_datetime(rows["timestamp"], utc=True).dt.as_unit("s").astype("int64")
    rows = rows.assign(start=stamps, channel=rows.get("channel", options.channel or "import"))
    seconds = int(stamps.diff().mode()[0])
    scale = {"kw": 1, "kwh": 3600 / seconds, "w": 1e-3}[unit]
    rows = rows[rows["start"] % seconds == 0].dropna(subset=unit)
    series = []
    for (meter_id, channel), part in rows.groupby(["meter_id", "channel"], observed=True):
        start, first = np.unique(part["start"], return_index=True)
        series.append(
            Series(str(meter_id), channel, start, part[unit].to_numpy(float)[first] * scale)
        )
    return Readings(tuple(series), options.timezone or "UTC", seconds, options=options)

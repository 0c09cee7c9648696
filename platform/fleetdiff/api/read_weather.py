"""`read_weather`: a weather file as the table that training and generation get."""

from typing import Any

import pandas as pd

from fleetdiff.readers.frames import TableLike
from fleetdiff.readers.weather import load_weather


def read_weather(path: TableLike, **read: Any) -> pd.DataFrame:
    """Read weather as `train` and `generate` would.

    Parameters
    ----------
    path : frame or path
        A table of dated weather, an EPW or TMY file, or a description of one from `inspect`.
    **read
        The weather options of docs/weather.md, such as `unit="F"`, `year=2030` and
        `columns={"PRCP": "value"}`. By default each is worked out from the file.

    Returns
    -------
    DataFrame
        A row for each stamp of the file, with `temperature` in °C, and any of irradiance, wind
        speed and humidity under the file's own names. `attrs["notes"]` says what was assumed.
    """
    weather = load_weather(path, **read)
    weather.table.attrs["notes"] = weather.notes
    return weather.table

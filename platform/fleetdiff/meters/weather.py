"""Read a weather file into daily means."""

from pathlib import Path

import pandas as pd


def read_weather(path: str | Path) -> pd.DataFrame:
    table = pd.read_csv(path, index_col=0, parse_dates=True).rename_axis("date")
    table = table.rename(columns={"temp_c": "temperature"})
    return table.groupby(table.index.normalize()).mean(numeric_only=True)

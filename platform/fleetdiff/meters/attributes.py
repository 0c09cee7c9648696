"""Read a table of facts about meters."""

from pathlib import Path

import pandas as pd


def read_attributes(path: str | Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype={"meter_id": str}).set_index("meter_id")

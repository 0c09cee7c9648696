"""A table of parts as one frame, in this process."""

import warnings
from collections.abc import Sequence
from itertools import chain

import pandas as pd
import pyarrow as pa

from fleetdiff.errors import InputError
from fleetdiff.machine import free_memory
from fleetdiff.progress import progress_bar
from fleetdiff.storage.parquet import Parts

FRAME_BYTES = 100  # of a row, in Arrow and in pandas at once


def as_frame(source: Parts, cautions: Sequence[str], function: str) -> pd.DataFrame:
    """Refused if it does not fit in memory, for which `function` writes a folder instead.

    Warnings point at the caller of the model's method.
    """
    if (need := source.rows * FRAME_BYTES) > (free := free_memory()):
        raise InputError(
            f"This fleet has {source.rows:,} rows, and needs {need / 1e9:,.1f} GB of memory "
            f"where {free / 1e9:,.1f} GB is free. Write it to Parquet in parts, with "
            f"fleetdiff.{function}(model, out=FOLDER, ...) and the same arguments."
        )
    for caution in cautions:
        warnings.warn(caution, stacklevel=3)
    tables = []
    with progress_bar("Generating", source.rows, " rows") as bar:
        for table in chain.from_iterable(map(source.tables, range(source.parts))):
            tables.append(table)
            bar.update(len(table))
    return pa.concat_tables(tables).to_pandas()

"""Writing one Parquet part, cheaply and in bounded memory."""

from collections.abc import Iterable
from itertools import chain

import pyarrow as pa
import pyarrow.parquet as pq

from fleetdiff.storage.location import Location


def write_part(tables: Iterable[pa.Table], file: Location) -> int:
    """Write each table as it comes, and return the number of rows."""
    rest = iter(tables)
    first = next(rest)
    rows = 0
    with (
        file.writing() as draft,
        pq.ParquetWriter(draft, first.schema, **_encodings(first.schema)) as writer,
    ):
        for table in chain([first], rest):
            writer.write_table(table)
            rows += table.num_rows
    return rows


def _encodings(schema: pa.Schema) -> dict[str, object]:
    """Power values hardly repeat, so a dictionary of them is slow to build and saves nothing."""
    counting = [
        field.name
        for field in schema
        if pa.types.is_timestamp(field.type) or field.name == "sample_id"
        if not pa.types.is_string(field.type)
    ]
    return {
        "compression": "snappy",
        "use_dictionary": [name for name in schema.names if name not in ("kw", *counting)],
        "column_encoding": dict.fromkeys(counting, "DELTA_BINARY_PACKED"),
        "write_statistics": [name for name in schema.names if name != "kw"],
    }

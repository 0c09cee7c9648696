"""A side table, such as weather or facts about meters, as rows of text."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.parquet as pq

from fleetdiff.data.notes import Notes
from fleetdiff.errors import InputError
from fleetdiff.readers.files.formats import naming
from fleetdiff.readers.files.parquet import is_plain
from fleetdiff.readers.files.sources import ByteStream, streams
from fleetdiff.readers.files.text import find_separator, split_rows, text_blocks
from fleetdiff.readers.files.workbook import sheets
from fleetdiff.readers.frames import Frame
from fleetdiff.readers.tables.sections import MOST_COLUMNS, Lines
from fleetdiff.storage.location import Location

MOST_BYTES = 256 << 20
MOST_CELLS = 20_000_000


@contextmanager
def small_table(file: Location | Frame) -> Iterator[Lines]:
    """The rows that are not empty. An InputError raised in the block gains the file's name."""
    with naming(str(file)):
        if isinstance(file, Location) and file.is_folder():
            raise InputError("a folder. Name one file.")
        found = (_lines(stream) for stream in streams(file))
        lines = [line for line in next(found, []) if "".join(line[1]).strip()]
        if len(lines) < 2:
            raise InputError("no table in this file. It needs a header, and rows below that.")
        if max(len(row) for _, row in lines) > MOST_COLUMNS:
            raise InputError(f"more than {MOST_COLUMNS:,} columns. Keep those you need.")
        yield lines


def _lines(stream: ByteStream) -> Lines:
    if stream.head.startswith(b"PAR1"):
        return _parquet_lines(stream)
    if stream.head.startswith((b"PK", b"\xd0\xcf")):
        return next((lines for _, lines in sheets(stream)), [])
    text = bytearray()
    for block in text_blocks(stream, None, Notes()):
        text += block
        if len(text) > MOST_BYTES:
            raise InputError("larger than 256 MB. Keep the rows and columns you need.")
    return split_rows(bytes(text), find_separator(bytes(text)))[0]


def _parquet_lines(stream: ByteStream) -> Lines:
    file = pq.ParquetFile(stream.seekable())
    if file.metadata.num_rows * file.metadata.num_columns > MOST_CELLS:
        raise InputError(f"more than {MOST_CELLS:,} cells. Keep the rows and columns you need.")
    names = [field.name for field in file.schema_arrow if is_plain(field.type)]
    columns = [column.cast(pa.string()).fill_null("") for column in file.read(names).columns]
    rows = zip(*(column.to_pylist() for column in columns), strict=True)
    return list(enumerate([names, *rows]))

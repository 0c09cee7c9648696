"""Arrow columns as NumPy arrays, visiting each distinct text once."""

from fnmatch import fnmatchcase
from typing import SupportsInt, TypeAlias

import numpy as np
import pyarrow as pa

from fleetdiff.errors import InputError

Column: TypeAlias = pa.Array | pa.ChunkedArray


class CellError(InputError):
    """Raised by code that knows the row within a block, for code that knows the block's lines."""

    def __init__(self, row: SupportsInt, message: str) -> None:
        super().__init__(message)
        self.row = int(row)


def distinct(column: Column) -> tuple[list[str], np.ndarray]:
    """The texts that occur, and each row's index into them. A null is an empty text."""
    if isinstance(column, pa.ChunkedArray):
        column = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    if not pa.types.is_dictionary(column.type):
        column = as_text(column).dictionary_encode()
    texts = [text or "" for text in as_text(column.dictionary).to_pylist()]
    if column.null_count:
        return [*texts, ""], column.indices.cast(pa.int32()).fill_null(len(texts)).to_numpy()
    return texts, column.indices.to_numpy()


def matches(column: Column, pattern: str) -> np.ndarray:
    """The rows that `--where` keeps: case is ignored, and `*` stands for any text."""
    (texts, codes), pattern = distinct(column), pattern.lower()
    cells = (text.strip().lower() for text in texts)
    return np.asarray(np.array([pattern == c or fnmatchcase(c, pattern) for c in cells])[codes])


def as_text(column: Column) -> Column:
    return column if pa.types.is_string(column.type) else column.cast(pa.string())


def is_text(column: Column) -> bool:
    kind = column.type
    return (
        pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_dictionary(kind)
    )

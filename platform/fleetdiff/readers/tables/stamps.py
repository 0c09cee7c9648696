"""A column of dates or times as seconds."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fleetdiff.data.notes import quoted
from fleetdiff.data.units import DAY
from fleetdiff.readers.tables.cells import Cell, parse_cell, parse_number_cell
from fleetdiff.readers.tables.columns import CellError, Column, distinct, is_text
from fleetdiff.readers.tables.dates import FIRST_YEAR, LAST_YEAR, DateOrder
from fleetdiff.readers.tables.numbers import is_blank
from fleetdiff.readers.tables.vocabulary import TOTAL

MISSING = -(1 << 60)  # stays negative whatever is added to it
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_EARLIEST, _LATEST = ((year - 1970) * 365 * DAY for year in (FIRST_YEAR, LAST_YEAR + 1))


@dataclass(frozen=True)
class Stamps:
    seconds: np.ndarray  # on the clock as written; near MISSING where the cell is blank
    offset: np.ndarray | int | None = None  # that clock's lead on UTC, if the cells give it
    length: np.ndarray | None = None  # if the cells are spans


def is_dated(seconds: np.ndarray) -> np.ndarray:
    return seconds > MISSING // 2


def parse_stamps(column: Column, dates: DateOrder) -> Stamps:
    if pa.types.is_string(column.type):
        with suppress(pa.ArrowInvalid):
            column = column.cast(pa.timestamp("ns"))
    if pa.types.is_timestamp(column.type):
        return _typed(column)
    texts, codes = distinct(column)
    cells = [parse_cell(text) or parse_number_cell(text) for text in texts]
    if sum(bool(cell and not cell.date and cell.offset == 0) for cell in cells) > len(cells) / 4:
        # Some Unix times also spell a date and an hour.
        cells = [parse_cell(text) or parse_number_cell(text, is_unix=True) for text in texts]
    days = dates.days({cell.date for cell in cells if cell and cell.date})
    seconds = np.full(len(cells), MISSING)
    for index, cell in enumerate(cells):
        day = None if cell is None else days[cell.date] if cell.date else 0
        if cell is not None and day is not None:
            seconds[index] = day * DAY + (cell.seconds or 0)
        elif not (is_blank(texts[index]) or TOTAL.find(texts[index])) and (codes == index).any():
            raise CellError(
                np.argmax(codes == index),
                f"{quoted(texts[index])} is not a date or time like the others. "
                "Correct it, or check --date-order.",
            )
    length = np.array([(cell and cell.length) or 0 for cell in cells])
    offset = _offsets(cells, texts, codes)
    return Stamps(seconds[codes], offset, length[codes] if length.any() else None)


def is_plain_iso(column: Column) -> bool:
    """Whether Arrow's own, much faster, parser reads these texts."""
    try:
        return is_text(column) and column.cast(pa.timestamp("ns")) is not None
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return False


def _typed(column: Column) -> Stamps:
    ticks = _TICKS[column.type.unit]
    counts = column.cast(pa.int64())
    counts = counts.fill_null(0) if column.null_count else counts
    seconds = (counts.to_numpy(zero_copy_only=False) + ticks // 2) // ticks
    if len(seconds) and (seconds.min() < _EARLIEST or seconds.max() > _LATEST):
        row = np.argmax((seconds < _EARLIEST) | (seconds > _LATEST))
        raise CellError(row, f"the date is not in {FIRST_YEAR} to {LAST_YEAR}. Correct it.")
    if column.null_count:
        seconds[column.is_null().to_numpy(zero_copy_only=False)] = MISSING
    return Stamps(seconds, 0 if column.type.tz else None)


def _offsets(cells: list[Cell | None], texts: list[str], codes: np.ndarray) -> np.ndarray | None:
    if all(cell is None or cell.offset is None for cell in cells):
        return None
    for index, cell in enumerate(cells):
        if cell and cell.offset is None:
            raise CellError(
                np.argmax(codes == index),
                f"{quoted(texts[index])} has no UTC offset, though other stamps do. Add it.",
            )
    return np.asarray(np.array([cell.offset if cell else 0 for cell in cells])[codes])

"""Read a table of facts about meters, such as a tariff or the number of occupants."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fleetdiff.data.notes import listed, quoted
from fleetdiff.data.options import MOST_LABELS
from fleetdiff.errors import InputError
from fleetdiff.readers.files.small_table import small_table
from fleetdiff.readers.frames import TableLike, located
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.numbers import decimal_mark, is_number, to_number
from fleetdiff.readers.tables.sections import Lines
from fleetdiff.readers.tables.series import tidy_id
from fleetdiff.readers.tables.text_rows import LineError, at_lines, check_width

_BLANKS = ("", "-", "?", "na", "n/a", "#n/a", "nan", "null")  # "none" can be a kind of heating
_CODE = re.compile(r"(code|\b(zip|plz|id|type|class|category|sic|nace|naics))$")


def read_attributes(source: TableLike, labels: Sequence[str] = ()) -> pd.DataFrame:
    """Indexed by `meter_id`. A column holds numbers or text, and NaN where a cell is blank.

    The columns in `labels` are text, whatever they hold.
    """
    with small_table(located(source, "attributes")) as lines:
        header, rows = _header_and_rows(lines)
        cells = [[*map(tidy_id, row), *[""] * len(header)][: len(header)] for _, row in rows]
        table = pd.DataFrame(cells, [number for number, _ in rows], header, dtype=object)
        table = table.drop(columns="", errors="ignore").drop_duplicates()
        ids = table.pop(_id_column(list(table.columns)))
        if table.columns.empty:
            raise InputError("only meter ids. Add a column for each fact about them.")
        _check_ids(ids)
        if unknown := [name for name in labels if name not in table]:
            raise InputError(
                f"no column {quoted(unknown[0])} to take as labels. "
                f"Choose from {listed(list(table.columns), 8)}."
            )
        facts = pd.DataFrame({name: _typed(table[name], name in labels) for name in table.columns})
        return facts.set_axis(pd.Index(list(ids), name="meter_id"))


def _header_and_rows(lines: Lines) -> tuple[list[str], Lines]:
    """Titles above the header fill fewer cells than it does."""
    filled = [sum(bool(cell.strip()) for cell in row) for _, row in lines[:50]]
    enough = min(max(filled), max(2, max(filled) - 1))  # a data frame's index has no name
    first = next(index for index, count in enumerate(filled) if count >= enough)
    header = [cell.strip() for cell in lines[first][1]]
    if twice := sorted({name for name in header if name and header.count(name) > 1}):
        raise InputError(f"more than one column is called {listed(twice)}. Rename them.")
    rows = [line for line in lines[first + 1 :] if line[1] != lines[first][1]]
    if not rows:
        raise InputError("no rows below the header. Add a row for each meter.")
    with at_lines(rows):
        check_width(rows, len(header))
    return header, rows


def _id_column(names: list[str]) -> str:
    for terms in vocab.METER_IDS:
        for name in names:
            if terms.find(name) and not terms.remove(re.sub(r"(?i)id|number|no|nr|code", "", name)):
                return name
            if terms is vocab.METER_IDS[0] and terms.find(name):
                return name
    raise InputError(f"none of {listed(names, 8)} names the meter. Call that column meter_id.")


def _check_ids(ids: pd.Series) -> None:
    if (ids == "").any():
        raise LineError(f"line {(ids == '').idxmax()}: no meter id. Add it, or remove the row.")
    if ids.duplicated().any():
        line = ids.duplicated().idxmax()
        raise LineError(
            f"line {line}: meter {quoted(ids[line])} is listed again, with other values. Keep one."
        )


def _typed(cells: pd.Series, is_label: bool) -> pd.Series:
    """Leading zeros mark a code rather than an amount, and so does a name such as `postcode`."""
    cells = cells.mask(cells.str.lower().isin(_BLANKS))
    texts = list(cells.dropna().unique())
    is_code = is_label or (_CODE.search(vocab.words(str(cells.name))) and len(texts) <= MOST_LABELS)
    if is_code or not all(is_number(text) and not re.match(r"0\d", text) for text in texts):
        return cells
    decimal = decimal_mark(texts, None) or "."
    numbers = cells.map({text: to_number(text, decimal) for text in texts}).astype(float)
    return numbers if np.isfinite(numbers).sum() == cells.count() else cells

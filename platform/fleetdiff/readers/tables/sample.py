"""The first rows of a table, and what kind of thing each column holds."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa

from fleetdiff.readers.tables.cells import Cell, parse_cell, parse_duration
from fleetdiff.readers.tables.columns import as_text, distinct
from fleetdiff.readers.tables.numbers import is_blank, is_number, to_number
from fleetdiff.readers.tables.vocabulary import words

Kind = Literal["date", "time", "duration", "number", "text", "empty"]
EXAMPLES = 60


@dataclass(frozen=True, eq=False)
class Field:
    """One column of the sample."""

    index: int
    name: str
    column: pa.ChunkedArray
    key: str  # the name, or if that is blank or taken, with the column's number
    role: str = ""  # as the user gave it

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells that are not blank."""
        found = as_text(self.column.unique()).to_pylist()
        return [text for text in found if text and not is_blank(text)]

    @cached_property
    def examples(self) -> list[str]:
        if len(self.texts) <= EXAMPLES:
            return self.texts
        picks = np.random.default_rng(0).choice(len(self.texts), EXAMPLES, replace=False)
        return [self.texts[pick] for pick in picks]

    @cached_property
    def cells(self) -> list[Cell]:
        return [cell for cell in map(parse_cell, self.examples) if cell]

    @cached_property
    def codes(self) -> np.ndarray:
        return distinct(self.column)[1]

    @cached_property
    def numbers(self) -> np.ndarray:
        """The distinct values, rising."""
        return np.unique([to_number(text.replace(",", "."), ".") for text in self.texts])

    @cached_property
    def values(self) -> np.ndarray:
        """Each row's number, roughly: the table's decimal mark is not known yet."""
        texts, codes = distinct(self.column)
        return np.asarray(np.array([to_number(t.replace(",", "."), ".") for t in texts])[codes])

    @cached_property
    def kind(self) -> Kind:
        kinds = Counter(map(_kind, self.examples))
        return max(kinds, key=lambda kind: (kinds[kind], kind != "text"), default="empty")

    @property
    def is_whole(self) -> bool:
        return self.kind == "number" and all(
            text.strip().removesuffix(".0").strip("='\"").isdigit() for text in self.examples
        )


def fields_of(header: tuple[str, ...], block: pa.Table, given: Mapping[str, str]) -> list[Field]:
    counts = Counter(header)
    keys = [
        name if name and counts[name] == 1 else f"{name} column {number}".strip()
        for number, name in enumerate(header, 1)
    ]
    roles = matched(given, {*header, *keys})
    return [
        Field(index, name, block.column(index), key, roles.get(key) or roles.get(name, ""))
        for index, (name, key) in enumerate(zip(header, keys, strict=True))
    ]


def matched(given: Mapping[str, str], names: Collection[str]) -> dict[str, str]:
    """What the user said of each name. Case and punctuation count only as in `A+` beside `A-`."""
    loose = {words(name): value for name, value in given.items() if name not in names}
    found = {name: given.get(name) or loose.get(words(name)) for name in names}
    return {name: value for name, value in found.items() if value}


def _kind(text: str) -> Kind:
    if cell := parse_cell(text):
        return "date" if cell.date else "time"
    return "number" if is_number(text) else "duration" if parse_duration(text) else "text"

"""Turn a finished table into pieces, each with its meter, channel and unit."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fleetdiff.data.channels import IMPORT, NET
from fleetdiff.data.notes import quoted
from fleetdiff.data.units import Unit
from fleetdiff.errors import InputError
from fleetdiff.readers.describe import observe
from fleetdiff.readers.pieces import Convention, Piece
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.checks import check_sign, check_totals
from fleetdiff.readers.tables.choice import chosen, stated_unit
from fleetdiff.readers.tables.names import net_sign
from fleetdiff.readers.tables.numbers import is_blank
from fleetdiff.readers.tables.quantities import Quantity, TableSeries
from fleetdiff.readers.tables.runs import Key
from fleetdiff.readers.tables.table import Table
from fleetdiff.readers.tables.vocabulary import words

SCENARIO = "scenario"


def table_pieces(table: Table, source: str, *, verbatim: bool = False) -> Iterator[Piece]:
    """`verbatim` is for typed files, whose ids carry no padding or spreadsheet quoting."""
    found = list(_series(table, verbatim))
    names = chosen(table, _one_unit_each(found if verbatim else _one_spelling_each(found)))
    if table.published.note:
        table.findings.notes.say(table.published.note)
    check_sign(table, [each for each, name in names.items() if name.channel == IMPORT])
    check_totals(table, list(names))
    for quantity, name in names.items():
        conventions: dict[str, Convention] = {}
        estimated = table.estimated.get(quantity.column)
        is_reversed = name.channel == NET and net_sign(quantity.column) < 0
        is_reversed ^= quantity.role.startswith("-")
        for series in quantity.series:
            if series.unit not in conventions:
                conventions[series.unit] = _convention(table, quantity, series)
            for index, rows in enumerate(series.rows):
                yield Piece(
                    source,
                    series.meter_id or name.meter_id or table.titles.meter_id,
                    name.channel,
                    conventions[series.unit],
                    *(rows._replace(value=0 - rows.value) if is_reversed else rows),
                    part=name.part,
                    labels=series.labels,
                    estimated=np.concatenate(estimated) if estimated and not index else None,
                )


def _series(table: Table, verbatim: bool) -> Iterator[TableSeries]:
    layout, keys = table.layout, list(table.keys.numbers)
    sizes = np.cumsum([len(group) for group in (layout.meter, layout.channel, layout.unit)])
    for column, runs in table.runs.items():
        runs.flush()
        for number, rows in runs.by_key.items():
            if all(np.isnan(part.value).all() for part in rows):
                blanks = sum(len(part.value) for part in rows)
                table.findings.notes.count(blanks, "blank value", "Dropped {}.")
                name = "/".join(map(tidy_id, keys[number][: sizes[0]]))
                table.findings.notes.facts["blank"].add(name or column)
                continue
            key: Key = keys[number] if verbatim else tuple(map(tidy_id, keys[number]))
            meter, register, unit = (
                key[: sizes[0]],
                key[sizes[0] : sizes[1]],
                key[sizes[1] : sizes[2]],
            )
            if meter and not any(meter):
                count = sum(len(part.value) for part in rows)
                table.findings.notes.count(count, "reading", "Dropped {} with a blank meter id.")
                continue
            labels = {
                name: max(seen[number]) for name, seen in table.labels.items() if seen[number]
            }
            labels = {name: value for name, value in labels.items() if value}
            labels |= {SCENARIO: key[-1]} if layout.scenario else {}
            yield TableSeries(
                column, "/".join(meter), " ".join(register), "".join(unit), labels, rows
            )


def tidy_id(text: str) -> str:
    """Undo the ways of keeping an id as text in a spreadsheet."""
    text = unicodedata.normalize("NFC", text).replace("\xa0", " ").strip().strip("\0")
    wrapped = re.fullmatch(r"""="([^"]*)"|'(\d+)'?|(\d+)\.0""", text)
    return "".join(wrapped.groups("")) if wrapped else text


def _one_spelling_each(found: list[TableSeries]) -> list[TableSeries]:
    """`Import`, `IMPORT` and `import.` are one register, but `A+` and `A-` are two."""
    spellings: dict[str, str] = {}

    def usual(register: str) -> str:
        key = unicodedata.normalize("NFKC", register).casefold().rstrip(".")
        return spellings.setdefault(key, register)

    return [replace(series, register=usual(series.register)) for series in found]


def _one_unit_each(found: list[TableSeries]) -> list[TableSeries]:
    """A file may give the same readings in kW and in kWh. Energy comes last, and so prevails."""
    if len(units := {series.unit for series in found if not is_blank(series.unit)}) <= 1:
        return [replace(series, unit=max(units, default="")) for series in found]
    return sorted(found, key=lambda series: "h" in series.unit.lower())


def _convention(table: Table, quantity: Quantity, series: TableSeries) -> Convention:
    timing, published, options = table.layout.timing, table.published, table.findings.options
    day = next((day for day in timing.day_columns if day.name == series.column), None)
    marks = timing.marks or published.marks
    if day:
        marks = "start" if day.marks else None
    if options.stamps is None and ((day and day.marks == "end") or timing.moment.first == 1):
        table.findings.notes.say("Took each time or number for the end of its interval (--stamps).")
    elif options.stamps is None and marks == "end":
        table.findings.notes.say(f"Took {quoted(timing.moment.name)} for interval ends (--stamps).")
    clock = "local" if timing.clock == "wall" else "UTC or offsets"
    observe("stamp_clock", clock, options, table.findings.notes)
    return Convention(
        unit=_unit(table, quantity, series),
        clock=published.clock if published.clock and not options.clock else timing.clock,
        marks=marks,
        cumulative=published.cumulative if options.cumulative is None else options.cumulative,
        seconds=day.step if day else timing.moment.step or None,
        zone=table.zone or _own_zone(table),
        named_register=bool(vocab.REGISTER.find(f"{series.column} {series.register}")),
        named_timestamp=words(timing.moment.name) == "timestamp",
    )


def _own_zone(table: Table) -> str | None:
    return table.published.zone or getattr(
        table.layout.timing.moment.fields[0].column.type, "tz", None
    )


def _unit(table: Table, quantity: Quantity, series: TableSeries) -> Unit:
    options, notes = table.findings.options, table.findings.notes
    stated = stated_unit(table, series)
    unit = quantity.given_unit or stated
    if unit and stated and stated != unit:
        notes.say(f"The file says {stated.name}, but --unit says {unit.name}, which was used.")
    observe("stated_unit", stated.name if stated else "none", options, notes)
    if unit is None:
        what = quoted(series.column) if series.column else "the values"
        raise InputError(
            f"nothing gives the unit of {what}. Name it with --unit: kWh or Wh for energy, "
            "kW or W for mean power."
        )
    notes.facts["unit"].add("by row" if table.layout.unit else unit.name)
    return unit

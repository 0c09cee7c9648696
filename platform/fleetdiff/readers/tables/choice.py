"""Choose the quantities of a finished table that are read, and record what became of each."""

import re
from collections import defaultdict
from fnmatch import fnmatchcase

import numpy as np

from fleetdiff.data.notes import listed, quoted
from fleetdiff.data.units import UNITS, Unit
from fleetdiff.errors import InputError
from fleetdiff.readers.describe import check_use, observe
from fleetdiff.readers.pieces import TableUse
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.names import Name, foreign_kind, remainder, unit_in
from fleetdiff.readers.tables.naming import by_shape, by_words, is_own_name, name_quantities
from fleetdiff.readers.tables.overlaps import agree, find_overlaps
from fleetdiff.readers.tables.quantities import Quantity, TableSeries, quantities_of
from fleetdiff.readers.tables.sample import matched
from fleetdiff.readers.tables.table import Table
from fleetdiff.readers.tables.values import ROLES, is_total
from fleetdiff.readers.tables.vocabulary import words


def chosen(table: Table, found: list[TableSeries]) -> dict[Quantity, Name]:
    options, ignored = table.findings.options, dict(table.layout.unused)
    found = _without_total_meter(table, _electricity(table, found))
    quantities = quantities_of(found)
    keys = {key for each in quantities for key in (each.key, each.register) if key}
    table.findings.columns |= set(map(words, keys))
    roles, units = matched(options.columns, keys), matched(options.column_units, keys)
    of_columns = {field.key: field.role for field in table.layout.values}
    for each in quantities:
        of_column = of_columns.get(each.column, "")
        of_column = "" if each.register and of_column == "value" else of_column
        each.role = roles.get(each.key) or roles.get(each.register) or of_column
        each.given_unit = UNITS.get(units.get(each.key) or options.unit or "")
        each.unit = each.given_unit or stated_unit(table, each.series[0])
    ignored |= {each.key: "as asked" for each in quantities if each.role == "ignore"}
    quantities = [each for each in quantities if each.role != "ignore"]
    is_guess = not (table.published.prefixed or (options.columns_are and not options.expect))
    is_guess &= options.columns_are in (None, "meters") and not by_shape(table, quantities)
    is_guess &= not all(is_own_name(table, each.register) for each in quantities)
    if is_guess and len(quantities) > 1:
        quantities = _counted_once(table, quantities, ignored)
    names = name_quantities(table, quantities) if quantities else {}
    _record(table, names, ignored)
    return names


def stated_unit(table: Table, series: TableSeries) -> Unit | None:
    values = table.layout.values
    in_cells = {unit_in(text) for text in values[0].examples} if len(values) == 1 else set()
    return (
        unit_in(series.unit)
        or unit_in(series.column)
        or unit_in(series.register)
        or (in_cells.pop() if len(in_cells) == 1 else None)
        or _unit_of_total(table)
        or table.titles.unit
        or UNITS.get(table.published.unit or "")
    )


def _unit_of_total(table: Table) -> Unit | None:
    """A row of unmarked values may come with its sum, under a name such as `Total kWh`."""
    for day in table.layout.timing.day_columns:
        for field in table.layout.fields:
            unit = unit_in(field.name)
            if unit and unit.is_energy and agree(field.values, day.sums):
                return unit
    return None


def _electricity(table: Table, found: list[TableSeries]) -> list[TableSeries]:
    """Rows may be of gas or reactive power, by their channel's name or by their unit."""
    options, kept = table.findings.options, []
    roles = matched(options.columns, {series.register for series in found} - {""})
    table.findings.columns |= set(map(words, roles))
    is_nem = any(series.register == "E1" for series in found)
    excused = options.unit and not any(unit_in(unit) for unit in {each.unit for each in found})
    for series in found:
        is_odd = series.unit and not unit_in(series.unit) and not excused
        why = foreign_kind(series.unit) or ("not active power" if is_odd else "")
        if series.register not in roles and not is_own_name(table, series.register):
            is_reactive = is_nem and re.fullmatch(r"[QK]\d", series.register)
            why = "reactive power" if is_reactive else foreign_kind(series.register) or why
        if not why or (series.register in roles and options.expect is None):
            kept.append(series)
            continue
        kind = quoted(f"{series.register} {series.unit}".strip())
        count = sum(len(rows.value) for rows in series.rows)
        table.findings.notes.count(count, "row", f"Left out {{}} of {kind}: {why} (--column).")
    return kept


def _without_total_meter(table: Table, found: list[TableSeries]) -> list[TableSeries]:
    """Among meter ids, `Total` is the sum of the others, or the home whose circuits they are."""
    meters = {series.meter_id for series in found}
    totals = set(filter(is_total, meters))
    if not totals or totals == meters or table.findings.options.meters:
        return found
    sums = {True: 0.0, False: 0.0}
    for series in found:
        sums[series.meter_id in totals] += sum(np.nansum(rows.value) for rows in series.rows)
    are_uses = sum(bool(vocab.END_USE.find(name)) for name in meters) >= len(meters) / 2
    most = np.inf if are_uses or not any(map(vocab.TOTAL.remove, totals)) else 1.02 * sums[False]
    if not 0.98 * sums[False] < sums[True] < most:
        return found
    dropped = meters - totals if are_uses else totals
    table.findings.notes.say(f"Left out {listed(sorted(dropped))}: counted twice (--meters).")
    return [series for series in found if series.meter_id not in dropped]


def _counted_once(
    table: Table, quantities: list[Quantity], ignored: dict[str, str]
) -> list[Quantity]:
    options, kept = table.findings.options, dict.fromkeys(quantities)
    names, named = by_words(table, quantities), [q for q in quantities if remainder(q.text)]
    alone = names if len(named) == len(names) or not named else by_words(table, named)
    meters = {name.meter_id for name in alone.values()} - {""}
    are_meters = len(meters) == len(alone) >= max(2, len(names) - 1)

    def is_picked(quantity: Quantity) -> bool:
        meter_id = names[quantity].meter_id
        return any(meter_id and fnmatchcase(meter_id, pattern) for pattern in options.meters)

    for extra, keeper, why in find_overlaps(names, are_meters):
        if names[extra].channel in options.channels and not names[extra].meter_id:
            continue
        if is_picked(extra) and not (keeper and is_picked(keeper)):
            continue
        lone = _meters(extra) - _meters(keeper or extra)
        if keeper and lone:
            raise InputError(
                f"{quoted(extra.key)} is {why} {quoted(keeper.key)}, but {listed(sorted(lone))} "
                f"has only the first. Keep one: --column {quoted(keeper.key + '=ignore')} or "
                f"--column {quoted(extra.key + '=ignore')}."
            )
        ignored[extra.key] = f"{why} {quoted(keeper.key)}" if keeper else why
        del kept[extra]
    return list(kept)


def _meters(quantity: Quantity) -> set[str]:
    return {series.meter_id for series in quantity.series}


def _record(table: Table, names: dict[Quantity, Name], ignored: dict[str, str]) -> None:
    findings, roles = table.findings, table.layout.roles
    varying = [field.key for field in table.layout.labels if field.name not in table.labels]
    ignored |= {key: foreign_kind(key) or "no readings" for key in varying}
    use = TableUse({k: v for k, v in roles.items() if k not in ignored}, {}, ignored, {}, [])
    totals = {(name.meter_id, name.channel) for name in names.values() if not name.part}
    shared = totals & {(name.meter_id, name.channel) for name in names.values() if name.part}
    for each, name in names.items():
        # A meter's name, a title or a total beside its tariffs says more than a channel can.
        is_open = name.meter_id or table.titles.channel or (name.meter_id, name.channel) in shared
        role = each.role or ("value" if is_open or name.channel in ROLES else name.channel)
        if each.key:
            (use.columns if each.key in roles else use.registers)[each.key] = role
            use.units[each.key] = each.unit.name if each.unit and not table.layout.unit else ""
        use.meters.extend([each.key] * bool(name.meter_id))
    findings.uses[repr(use)] = use
    findings.notes.facts["columns_are"].add("meters" if use.meters else "")
    check_use(use, [field.key for field in table.layout.fields], findings)
    observe("titled_channel", table.titles.channel or "none", findings.options, findings.notes)
    by_reason: dict[str, list[str]] = defaultdict(list)
    for key, why in ignored.items():
        by_reason[why].append(key)
    for why in [why for why in by_reason if why not in ("as asked", "empty")]:
        findings.notes.say(f"Left out {listed(by_reason[why], 8)}: {why} (--column NAME=ROLE).")

"""Give each series of a table its channel and, in a wide table, its meter."""

import re
from dataclasses import dataclass, replace

from fleetdiff.data.channels import EXPORT, IMPORT, NET, follows_the_sun, sign
from fleetdiff.data.notes import quoted
from fleetdiff.data.zones import wall_clock
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.names import (
    Name,
    channel_in,
    name_channels,
    name_wide_columns,
    net_sign,
    remainder,
    stated_channel,
)
from fleetdiff.readers.tables.runs import Rows
from fleetdiff.readers.tables.table import Table
from fleetdiff.readers.tables.values import named_channel
from fleetdiff.readers.tables.vocabulary import words

MOST_CHANNEL_NOTES = 8


@dataclass(frozen=True)
class TableSeries:
    column: str
    meter_id: str
    register: str  # the cell that names the channel, if there is one
    unit: str
    labels: dict[str, str]
    rows: list[Rows]


def name_series(table: Table, found: list[TableSeries]) -> dict[tuple[str, str], Name]:
    fallback = table.titles.channel or IMPORT
    pairs = list(dict.fromkeys((series.column, series.register) for series in found))
    columns = {column for column, _ in pairs}
    texts = {
        (column, register): register
        if register
        and len(columns) == 1
        and (stated_channel(register) or not stated_channel(column))
        else f"{column} {register}".strip()
        for column, register in pairs
    }
    if not texts:
        return {}
    if table.layout.meter or table.layout.channel:
        named = name_channels(list(texts.values()), fallback)
    else:
        named = name_wide_columns(list(texts.values()), fallback, prefixed=table.published.prefixed)
    given = {table.value_name(field): named_channel(field) for field in table.layout.values}
    by_shape = _by_shape(table, found, texts) if not any(given.values()) else {}
    names = {}
    for (column, register), text in texts.items():
        name = named[text]
        if role := given_role(table, register):
            name = Name(role, register)
        elif (column, register) in by_shape:
            name = Name(by_shape[column, register])
        elif given.get(column):
            name = Name(given[column], "", name.meter_id if table.published.prefixed else "")
        elif not register and net_sign(column):
            name = Name(NET, "", name.meter_id)
            table.findings.notes.say(f"Read {quoted(text)} as 'net', with import made positive.")
        elif len(columns) == 1 and is_own_name(table, register):
            name = replace(name, channel=register or fallback, part="")
        elif text and not name.meter_id and len(texts) <= MOST_CHANNEL_NOTES:
            table.findings.notes.say(_channel_note(text, name.channel))
        names[column, register] = name
    if any(name.meter_id for name in names.values()) and not table.published.prefixed:
        table.findings.notes.say("Took the column names for meters (--column NAME=CHANNEL).")
    return names


def _channel_note(text: str, channel: str) -> str:
    is_known = channel in dict(vocab.CHANNELS)
    advice = (
        "" if is_known or sign(channel) < 0 else ", which counts as demand (--column NAME=CHANNEL)"
    )
    return f"Read {quoted(text)} as the channel {quoted(channel)}{advice}."


def given_role(table: Table, register: str) -> str:
    """`--column` also takes the names in a column of channels."""
    if not register:
        return ""
    table.findings.columns.add(words(register))
    roles = table.findings.options.columns
    return next((role for name, role in roles.items() if words(name) == words(register)), "")


def _by_shape(
    table: Table, found: list[TableSeries], texts: dict[tuple[str, str], str]
) -> dict[tuple[str, str], str]:
    """Of two quantities, one that we lack the word for and that follows the sun is generation."""
    if len(texts) != 2 or any(re.search(r"\d", remainder(text)) for text in texts.values()):
        return {}
    on_wall = table.layout.timing.clock == "wall"
    zone = "UTC" if on_wall else table.findings.options.timezone or "UTC"
    first_rows = {(each.column, each.register): each.rows[0] for each in reversed(found)}
    is_sunny = {
        kind: follows_the_sun(wall_clock(rows.stamp, zone), rows.value)
        for kind, rows in first_rows.items()
    }
    demand, sunny = sorted(texts, key=lambda kind: is_sunny[kind])
    if channel_in(texts[sunny]) or channel_in(texts[demand]) not in ("", IMPORT):
        return {}
    if is_sunny[demand] or not is_sunny[sunny]:
        return {}
    table.findings.notes.say(
        f"Read {quoted(texts[demand])} as import, and {quoted(texts[sunny])} as export because "
        "it flows only in daylight (--column NAME=CHANNEL)."
    )
    return {demand: IMPORT, sunny: EXPORT}


def is_own_name(table: Table, register: str) -> bool:
    """A column called `channel` that holds plain names is taken at its word."""
    own = [words(field.name) for field in table.layout.channel] == ["channel"]
    in_our_format = "timestamp" in table.header and "kw" in table.header
    return (
        own
        and not table.layout.unit
        and (in_our_format or bool(re.fullmatch(r"[a-z_]+", register)))
    )

"""Describe how files were read, and hold later files to such a description."""

from collections.abc import Collection
from typing import Any

from fleetdiff.data.channels import IMPORT, NET
from fleetdiff.data.notes import Notes, listed, quoted
from fleetdiff.data.options import TableOptions
from fleetdiff.data.units import UNITS
from fleetdiff.errors import InputError
from fleetdiff.readers.pieces import Findings, TableUse

MOST_METERS_LISTED = 12
# Guesses become options. What the files state themselves is expected of later ones instead.
_SETTLED: dict[str, dict[str, Any]] = {
    "unit": {name: name for name in UNITS},
    "stamps": {"start": "start", "end": "end"},
    "cumulative": {"yes": True, "no": False},
    "date_order": {order: order for order in ("dmy", "mdy", "ymd")},
    "decimal": {".": ".", ",": ","},
    "columns_are": {"meters": "meters"},
}
_EXPECTED = (
    "step",
    "stated_unit",
    "stamp_clock",
    "separator",
    "values",
    "import_sign",
    "titled_channel",
)


def misfit(difference: str) -> InputError:
    return InputError(
        f"does not fit the description: {difference}. If the change is meant, correct the "
        "description, or make a new one with `fleetdiff inspect --save`."
    )


def observe(name: str, value: str, options: TableOptions, notes: Notes) -> None:
    """Record a fact about a file, which must agree with the description if there is one."""
    notes.facts[name].add(value)
    if value not in (expected := (options.expect or {}).get(name, [value])):
        raise misfit(f"`{name}` has {quoted(value)}, where it expects {listed(expected, 6)}")


def check_columns(header: Collection[str], used: Collection[str], options: TableOptions) -> None:
    """`used` are the names that the description must know."""
    if options.expect is None:
        return
    missing = [name for name in options.expect.get("columns", []) if name not in header]
    new = [name for name in used if name not in options.columns]
    changes = [("it lacks", missing), ("it also has", new)]
    if missing or new:
        raise misfit(", and ".join(f"{how} {listed(names, 6)}" for how, names in changes if names))


def check_use(use: TableUse, header: Collection[str], findings: Findings) -> None:
    options = findings.options
    is_wide = options.columns_are == "meters" and use.meters  # its meters need not be listed
    columns = [name for name, role in use.columns.items() if not (is_wide and role == "value")]
    check_columns(header, [*columns, *use.registers, *use.ignored], options)
    expected = (options.expect or {}).get("registers", ())
    if lost := [name for name in expected if use.registers and name not in use.registers]:
        findings.notes.warn(f"A table has no rows of {listed(lost)}, which the description lists.")


def described(findings: Findings) -> dict[str, Any]:
    facts, uses, options = findings.notes.facts, list(findings.uses.values()), findings.options
    description: dict[str, Any] = {"timezone": None}
    expect = {name: sorted(facts[name]) for name in _EXPECTED if facts[name]}
    for name, settings in _SETTLED.items():
        if len(facts[name]) == 1 and min(facts[name]) in settings:
            description[name] = settings[min(facts[name])]
        elif len(facts[name]) > 1 and name in ("stamps", "cumulative"):
            expect[name] = sorted(facts[name])
    description |= options.model_dump(mode="json", exclude_defaults=True, exclude={"expect"})
    sections: dict[str, dict[str, str]] = {"columns": {}, "registers": {}, "ignored": {}}
    for use in uses:
        for title, section in sections.items():
            for name, role in getattr(use, title).items():
                role = NET if role == IMPORT and NET in facts["import_as"] else role
                is_same = section.get(name, role) == role or title == "ignored"
                section[name] = role if is_same else "value"  # left to each table's own words
    meters = {name for use in uses for name in use.meters if name not in options.columns}
    if len(meters) > MOST_METERS_LISTED and description.get("columns_are") == "meters":
        kept = sections["columns"].items()
        sections["columns"] = {k: v for k, v in kept if v != "value" or k in options.columns}
    if meters and facts["import_as"] and set(facts["channel"]) == {NET}:
        description["channel"] = NET  # or a winter with nothing negative would be import
    if "unit" not in description:
        units = {item for use in uses for item in use.units.items() if item[1] in UNITS}
        if len(units) == len(dict(units)) <= MOST_METERS_LISTED:
            sections["column_units"] = dict(sorted(units)) | options.column_units
    optional = [name for name in sections["columns"] if any(name not in u.columns for u in uses)]
    if uses:
        description.pop("columns", None)
    parts = sections | {"optional": optional, "expect": expect}
    return description | {name: part for name, part in parts.items() if part}

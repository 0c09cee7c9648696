"""A description of input files, as YAML. It holds reading options, and what the files showed."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import ConfigDict, Field, field_validator

from fleetdiff.errors import InputError
from fleetdiff.settings import Settings, load_yaml

VERSION = 1
MOST_SHOWN = 12
SUFFIXES = (".yaml", ".yml")
_HEADING = """\
# How fleetdiff reads these files. Correct any line that is wrong.
# A later file is refused if its columns, or anything under `expect`, differ.
"""


class _Sections(Settings):
    """The keys that are not options."""

    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)

    version: int = VERSION
    columns: dict[str, str] = Field({})
    registers: dict[str, str] = Field({})  # the names in a column of channels
    ignored: dict[str, str | None] = Field({})  # with the reason
    optional: list[str] = Field([])  # the columns that only some of the files have
    expect: dict[str, list[str]] | None = None

    @field_validator("version")
    @classmethod
    def _known(cls, version: int) -> int:
        if version != VERSION:
            raise ValueError(f"this fleetdiff reads version {VERSION}. Upgrade fleetdiff")
        return version


def with_description(values: Any) -> Any:
    """Options with their `description` unfolded into them. Those given beside it prevail."""
    if not isinstance(values, Mapping) or values.get("description") is None:
        return values
    given = dict(values)
    content, source = given.pop("description"), "description"
    if isinstance(content, str | Path):
        content, source = load_yaml(content), str(content)
    if not isinstance(content, Mapping):
        raise InputError(f"{source}: no description. Make one with `fleetdiff inspect --save`")
    if "file" in content and "file" not in given:
        raise InputError(f"{source}: describes weather or attributes. Give it in their place")
    saved = _Sections.parse(content, source)
    options = {key: value for key, value in (saved.model_extra or {}).items() if value is not None}
    columns = dict.fromkeys(saved.ignored, "ignore") | saved.registers | saved.columns
    spelt = {name.casefold(): name for name in columns}
    flags = {
        spelt.get(str(name).casefold(), name): role
        for name, role in dict(given.get("columns") or {}).items()
    }
    if saved.expect is not None:
        used = [name for name, role in saved.columns.items() if role not in ("ignore", "label")]
        needed = [name for name in used if name not in saved.optional]
        options["expect"] = saved.expect | {"columns": needed, "flags": list(flags)}
        options["expect"]["registers"] = [
            n for n, role in saved.registers.items() if role != "ignore"
        ]
    return options | given | {"columns": columns | flags}


class _Dumper(yaml.SafeDumper):
    """A line for each key."""


_Dumper.add_representer(
    list, lambda dumper, items: dumper.represent_sequence("tag:yaml.org,2002:seq", items, True)
)


def as_yaml(description: Mapping[str, Any]) -> str:
    return _HEADING + _dumped({"version": VERSION, **description})


def shown(description: Mapping[str, Any]) -> str:
    """For a terminal: long sections are cut short."""
    short = dict(description)
    for name, section in description.items():
        if isinstance(section, dict) and len(section) > MOST_SHOWN:
            short[name] = dict(list(section.items())[: MOST_SHOWN - 1])
            short[name]["..."] = f"{len(section) - MOST_SHOWN + 1} more"
    return _dumped(short)


def _dumped(content: dict[str, Any]) -> str:
    return yaml.dump(content, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=200)

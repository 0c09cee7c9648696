"""The options of every command that reads meter files."""

import functools
from collections.abc import Callable
from typing import Any

import click

from fleetdiff.data.options import ReadOptions

# How each option that is not a piece of text is typed.
_TYPING: dict[str, dict[str, Any]] = {
    "description": {"metavar": "FILE.yaml"},
    "timezone": {"metavar": "ZONE"},
    "clock": {"metavar": "ZONE"},
    "stamps": {"type": click.Choice(["start", "end"])},
    "date_order": {"type": click.Choice(["dmy", "mdy", "ymd"])},
    "decimal": {"type": click.Choice([".", ","])},
    "columns": {"multiple": True, "metavar": "COLUMN=ROLE"},
    "column_units": {"multiple": True, "metavar": "COLUMN=UNIT"},
    "columns_are": {"type": click.Choice(["meters", "channels", "parts"])},
    "channels": {"multiple": True, "metavar": "NAME,..."},
    "meters": {"multiple": True, "metavar": "PATTERN"},
    "where": {"multiple": True, "metavar": "LABEL=VALUE"},
    "max_kw": {"type": float},
    "spike_factor": {"type": float},
    "flat_hours": {"type": float},
    "dead_days": {"type": int},
}
_FLAGS = {
    "columns": "--column",
    "column_units": "--column-unit",
    "cumulative": "--cumulative/--no-cumulative",
}
_FIELDS = {name: field for name, field in ReadOptions.model_fields.items() if field.description}


def read_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options, and hand those that were given to `command` as the dict `read`."""

    @functools.wraps(command)
    def with_read(*arguments: Any, **options: Any) -> Any:
        given = {name: options.pop(f"read_{name}") for name in _FIELDS}
        read = {name: value for name, value in given.items() if value not in (None, ())}
        for name in read.keys() & {"columns", "column_units", "where"}:
            read[name] = dict(_pair(text) for text in read[name])
        if "channels" in read:
            read["channels"] = [name.strip() for name in ",".join(read["channels"]).split(",")]
        return command(*arguments, read=read, **options)

    for name, field in reversed(_FIELDS.items()):
        flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
        typing = {"default": None} | _TYPING.get(name, {})
        click.option(flag, f"read_{name}", help=field.description, **typing)(with_read)
    return with_read


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise click.UsageError(f"'{text}' needs the form NAME=VALUE.")
    return name, value

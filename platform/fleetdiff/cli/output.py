"""What a command prints when it ends: a summary for people, or JSON for scripts."""

import dataclasses
import functools
import json
import math
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, Protocol

import click


class Result(Protocol):
    def summary(self) -> str: ...


def reports(command: Callable[..., Result]) -> Callable[..., None]:
    """Add `--json`, and print the result. One whose `failed` is true ends with status 1."""

    @click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
    @functools.wraps(command)
    def reporting(*arguments: Any, as_json: bool, **options: Any) -> None:
        result = command(*arguments, **options)
        show(result, as_json)
        if getattr(result, "failed", False):
            raise click.exceptions.Exit(1)

    return reporting


def show(result: Result, as_json: bool) -> None:
    click.echo(json.dumps(_plain(result), indent=2) if as_json else result.summary())


def _plain(value: Any) -> Any:
    """Strict JSON: NaN becomes null, and dataclass fields with `repr=False` are left out."""
    if dataclasses.is_dataclass(value):
        fields = (field.name for field in dataclasses.fields(value) if field.repr)
        return {name: _plain(getattr(value, name)) for name in fields}
    if hasattr(value, "model_dump"):
        return _plain(value.model_dump())
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or isinstance(value, int) else str(value)

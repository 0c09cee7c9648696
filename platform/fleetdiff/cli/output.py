"""What a command prints when it ends: a summary for people, or JSON for scripts."""

import dataclasses
import functools
import json
import math
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime
from typing import Any, Protocol

import click

from fleetdiff.errors import FleetdiffError, InputError

HELD_STATUS = 3


class Result(Protocol):
    def summary(self) -> str: ...


def reports(command: Callable[..., Result]) -> Callable[..., None]:
    """Add `--json`, and print the result. Its `failed` and `held` set the exit status."""

    @click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
    @functools.wraps(command)
    def reporting(*arguments: Any, as_json: bool, **options: Any) -> None:
        try:
            result = command(*arguments, **options)
        except (FleetdiffError, OSError) as error:
            if as_json:  # a log of standard output must show the failure too
                time = datetime.now(UTC).isoformat(timespec="seconds")
                failure = {"error": str(error), "status": status_of(error), "finished": time}
                click.echo(json.dumps(failure, indent=2))
            raise
        show(result, as_json)
        if getattr(result, "failed", False):
            raise click.exceptions.Exit(1)
        if getattr(result, "held", False):
            raise click.exceptions.Exit(HELD_STATUS)

    return reporting


def status_of(error: Exception) -> int:
    return 2 if isinstance(error, InputError) else 1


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

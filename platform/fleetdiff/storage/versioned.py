"""Stored JSON carries a `format_version`, and one from a later release is refused."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from fleetdiff.errors import InputError

Parsed = TypeVar("Parsed")


def read_versioned(
    content: bytes, newest: int, parse: Callable[[Any], Parsed], place: object, remedy: str
) -> Parsed:
    try:
        values = json.loads(content)
        if (version := int(values["format_version"])) <= newest:
            return parse(values)
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise InputError(f"{place} is damaged, or not written by fleetdiff. {remedy}") from None
    raise InputError(
        f"{place}: format version {version} is newer than this fleetdiff reads ({newest}). "
        "Upgrade fleetdiff."
    )

"""The failures that fleetdiff explains to its user instead of showing a traceback."""

import importlib
from types import ModuleType


class FleetdiffError(Exception):
    """Work could not be done. The message says why, and what to try. Exit status 1."""


class InputError(FleetdiffError, ValueError):
    """A file, setting or request is wrong. The message names place, cause and fix. Exit 2."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or name the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"This needs {module}, which comes with fleetdiff's '{extra}' extra. "
            f'In the fleetdiff folder, run: pip install ".[{extra}]"'
        ) from error


def last_line(error: BaseException) -> str:
    """Errors from other processes carry whole tracebacks."""
    return (str(error).strip().splitlines() or [type(error).__name__])[-1].strip()[:400]

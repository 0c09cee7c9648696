"""The files that a pattern names, local or on S3."""

import glob
import re
from fnmatch import fnmatchcase
from pathlib import Path

from fleetdiff.storage.location import Location

_WILDCARD = re.compile(r"[*?\[]")


def matching(pattern: str | Path | Location) -> list[Location]:
    """The files that a pattern names, sorted. A name that exists is never read as a pattern."""
    place = Location.of(pattern)
    if not _WILDCARD.search(place.uri) or place.exists():
        return [place] if place.exists() else []
    if not place.is_remote:
        found = glob.glob(place.uri, recursive=True)  # noqa: PTH207
        return sorted(Location(name) for name in found if Path(name).is_file())
    root = Location.of(_WILDCARD.split(place.uri)[0].rpartition("/")[0])
    levels = place.uri.split("/")
    return [file for file in root.files(recursive=True) if _fits(file.uri.split("/"), levels)]


def _fits(names: list[str], levels: list[str]) -> bool:
    """Match as a shell does: `*` stays within a folder, and `**` spans any number."""
    if not names or not levels:
        return not names and not levels
    if levels[0] == "**":
        return any(_fits(names[skipped:], levels[1:]) for skipped in range(len(names) + 1))
    return fnmatchcase(names[0], levels[0]) and _fits(names[1:], levels[1:])

"""Many files at once: finding them by pattern, copying them, fetching them to the local disk."""

import glob
import re
import shutil
from fnmatch import fnmatchcase
from pathlib import Path

from fleetdiff.errors import InputError
from fleetdiff.storage.location import Location

Files = dict[str, bytes]  # a flat folder, by file name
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


def copy_file(source: str | Path | Location, target: str | Path | Location) -> None:
    with Location.of(source).open() as file, Location.of(target).writing() as draft:  # noqa: SIM117
        with draft.open("wb") as copy:
            shutil.copyfileobj(file, copy, length=8 << 20)


def copy_folder(source: str | Path | Location, target: str | Path | Location) -> None:
    """Copy every file under `source` to the same name under `target`."""
    source, target = Location.of(source), Location.of(target)
    for file in source.files(recursive=True):
        name = Path(file.path).relative_to(source.path)
        if ".." in name.parts:
            raise InputError(f"{file}: its name leads out of the folder. Rename or remove it.")
        copy_file(file, target / name.as_posix())

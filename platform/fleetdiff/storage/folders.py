"""Many files at once: finding them by pattern, copying them, fetching them to the local disk."""

import glob
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path

from fleetdiff.errors import InputError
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


@contextmanager
def local_copy(place: str | Path | Location) -> Iterator[Path]:
    """A file or folder on the local disk: itself, or a download that lasts for the block."""
    place = Location.of(place)
    if not place.is_remote:
        yield Path(place.uri)
        return
    with tempfile.TemporaryDirectory(prefix="fleetdiff-") as scratch:
        target = Path(scratch, place.name)
        (copy_folder if place.is_folder() else copy_file)(place, target)
        yield target

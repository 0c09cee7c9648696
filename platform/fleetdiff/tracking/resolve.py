"""From what the user calls a model to a local folder that holds it."""

import hashlib
import sqlite3
import tempfile
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from fleetdiff.errors import InputError
from fleetdiff.storage.folders import copy_folder
from fleetdiff.storage.location import Location
from fleetdiff.tracking import registry
from fleetdiff.tracking.home import home_folder
from fleetdiff.tracking.names import Reference
from fleetdiff.tracking.store import artifact_root, database, is_embedded

_VERSION_QUERY = """
    SELECT version, run_id FROM model_versions
    WHERE name = :name AND current_stage != 'Deleted_Internal' AND version = coalesce(
        :version,
        (SELECT version FROM registered_model_aliases WHERE name = :name AND alias = :alias),
        (
            SELECT max(version) FROM model_versions
            WHERE name = :name AND current_stage != 'Deleted_Internal' AND :alias = 'latest'
        )
    )
"""


@dataclass(frozen=True)
class ResolvedModel:
    name: str
    version: int | None  # None for a folder
    folder: Path

    def __str__(self) -> str:
        return self.name if self.version is None else f"{self.name}/{self.version}"


def resolve_model(model: str | Path) -> ResolvedModel:
    """Take `homes`, `homes@alias`, `homes/3`, a model folder or an s3:// folder."""
    text = str(model)
    reference = Reference.parse(text)
    # An output folder that shares a model's name must not hide the model.
    if reference is None or any(Path(text).glob("*.safetensors")):
        return _from_folder(Location.of(text))
    try:
        return _from_home(reference) or _from_registry(reference)
    except InputError:
        if Path(text).is_dir():
            return _from_folder(Location.of(text))
        raise


def _from_folder(place: Location) -> ResolvedModel:
    if not place.is_folder():
        raise InputError(
            f"{place}: no such model folder. Give a folder, or a name from `fleetdiff models`."
        )
    if not place.is_remote:
        return ResolvedModel(place.name, None, Path(place.path))
    files = [place.filesystem.get_file_info(file.path) for file in place.files()]
    identity = repr([(file.path, file.size, file.mtime_ns) for file in files])
    folder = _cached(identity, lambda draft: copy_folder(place, Location.of(draft)))
    return ResolvedModel(place.name, None, folder)


def _from_home(reference: Reference) -> ResolvedModel | None:
    """Read the embedded store directly: MLflow takes seconds to import and open it.

    Whatever this does not find is left to MLflow, which also words the error.
    """
    if not (is_embedded() and database().exists()):
        return None
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"{database().as_uri()}?mode=ro", uri=True)) as store,
    ):
        for version, run_id in store.execute(_VERSION_QUERY, vars(reference)):
            folder = artifact_root() / str(run_id) / "artifacts" / registry.MODEL_FILES
            if folder.is_dir():
                return ResolvedModel(reference.name, version, folder)
    return None


def _from_registry(reference: Reference) -> ResolvedModel:
    version = registry.require_version(reference)
    folder = _cached(version.source, lambda draft: registry.download(version, draft))
    return ResolvedModel(version.name, version.version, folder)


def _cached(identity: str, fetch: Callable[[Path], object]) -> Path:
    """Fetch into the home's cache once. The folder appears whole or not at all."""
    folder = home_folder("cache") / hashlib.sha256(identity.encode()).hexdigest()[:24]
    if not folder.is_dir():
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            draft = Path(scratch, "model")
            fetch(draft)
            with suppress(OSError):  # another command got there first
                draft.rename(folder)
    return folder

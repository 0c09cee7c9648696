"""Registered models: their versions, and which of them is the champion."""

import difflib
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.model.model import Model
from fleetdiff.tracking.home import home_lock
from fleetdiff.tracking.names import CHAMPION, Reference
from fleetdiff.tracking.runs import LONGEST_VALUE
from fleetdiff.tracking.store import connection, database, is_embedded, shown_uri
from fleetdiff.tracking.tags import REPLACED, ROLLED_BACK

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities.model_registry import ModelVersion

MODEL_FILES = "model/data/fleetdiff"  # the model folder, among its run's artifacts


@dataclass(frozen=True)
class Version:
    name: str
    version: int
    aliases: tuple[str, ...]
    created: datetime
    run_id: str
    tags: dict[str, str]
    source: str = field(repr=False)

    def __str__(self) -> str:
        return f"{self.name}/{self.version}"


def register(
    name: str, model: Model, run_id: str, tags: Mapping[str, str], first_is_champion: bool = True
) -> Version:
    """Log a model to its run as a pyfunc, and make it the next version of `name`.

    A run is registered once, however often this is called.
    """
    known = [version for version in versions(name) if version.run_id == run_id]
    with connection() as client:
        source = known[0].source if known else _log_pyfunc(client, model, run_id)
        with home_lock("registry"):
            _unless("RESOURCE_ALREADY_EXISTS", lambda: client.create_registered_model(name))
            if known:
                number = known[0].version
            else:
                number = int(client.create_model_version(name, source, run_id, dict(tags)).version)
            first = first_is_champion and number == 1
            if first and CHAMPION not in client.get_registered_model(name).aliases:
                client.set_registered_model_alias(name, CHAMPION, str(number))
    return require_version(Reference(name, version=number))


def promote(version: Version, *, instead_of: Version | None, remember: bool = True) -> None:
    """Make `version` the champion, unless the champion is no longer `instead_of`.

    `remember` notes on the version whom it replaced, which is where a rollback returns to.
    """
    with home_lock("registry"), connection() as client:
        current = find_version(Reference(version.name))
        if str(current) != str(instead_of):
            raise FleetdiffError(
                f"The champion of {version.name} changed to {current} meanwhile, so {version} "
                "was not promoted. Run the command again to compare with the new champion."
            )
        if remember and current and current.version != version.version:
            tag(version, {REPLACED: str(current.version)})
        client.set_registered_model_alias(version.name, CHAMPION, str(version.version))
        if ROLLED_BACK in version.tags:  # only a person promotes such a version
            client.delete_model_version_tag(version.name, str(version.version), ROLLED_BACK)


def crown(version: Version) -> Version:
    """Make `version` the champion, whichever is champion now."""
    promote(version, instead_of=find_version(Reference(version.name)))
    return require_version(Reference(version.name, version=version.version))


def tag(version: Version, tags: Mapping[str, str]) -> None:
    with connection() as client:
        for key, value in tags.items():
            client.set_model_version_tag(
                version.name, str(version.version), key, value[:LONGEST_VALUE]
            )


def versions(name: str | None = None) -> list[Version]:
    """Every version of one name, or of all, oldest first. Looking creates no store."""
    if is_embedded() and not database().exists():
        return []
    query = f"name = '{name}'" if name else None  # a checked name holds no quote
    with connection() as client:
        aliases = {
            model.name: model.aliases for model in _all(client.search_registered_models, query)
        }
        found = [
            _version(entry, aliases.get(entry.name, {}))
            for entry in _all(client.search_model_versions, query)
        ]
    return sorted(found, key=lambda version: (version.name, version.version))


def find_version(reference: Reference) -> Version | None:
    known = versions(reference.name)
    if reference.version is not None:
        known = [version for version in known if version.version == reference.version]
    elif reference.alias != "latest":
        known = [version for version in known if reference.alias in version.aliases]
    return known[-1] if known else None


def require_version(reference: Reference) -> Version:
    if version := find_version(reference):
        return version
    if known := versions(reference.name):
        choices = [str(version) for version in known[-5:]]
        choices += [f"{version.name}@{alias}" for version in known for alias in version.aliases]
        wanted = f"version {reference.version}" if reference.version is not None else None
        raise InputError(
            f"{reference.name} has no {wanted or f'alias {reference.alias}'}. "
            f"Use one of {', '.join(choices)}."
        )
    close = difflib.get_close_matches(reference.name, {version.name for version in versions()}, 1)
    raise InputError(
        f"There is no model folder {reference}, and no model of that name in {shown_uri()}. "
        + (f"Did you mean {close[0]}?" if close else "`fleetdiff models` lists the names.")
    )


def download(version: Version, folder: Path) -> None:
    """Copy the version's model files to `folder`, which must not exist."""
    if not version.run_id:
        raise InputError(f"{version} was not registered by fleetdiff. Use another model.")
    with tempfile.TemporaryDirectory() as scratch, connection() as client:
        shutil.move(client.download_artifacts(version.run_id, MODEL_FILES, scratch), folder)


def _log_pyfunc(client: "MlflowClient", model: Model, run_id: str) -> str:
    """Log the files with the name of their loader, so that nothing is pickled."""
    from mlflow import pyfunc

    with tempfile.TemporaryDirectory() as scratch:
        model.save(data := Path(scratch, Path(MODEL_FILES).name))
        pyfunc.save_model(
            f"{scratch}/model",
            loader_module="fleetdiff.tracking.pyfunc",
            data_path=str(data),
            pip_requirements=[f"fleetdiff=={metadata.version('fleetdiff')}"],
        )
        client.log_artifacts(run_id, f"{scratch}/model", "model")
    return f"{client.get_run(run_id).info.artifact_uri}/model"


def _version(entry: "ModelVersion", aliases: Mapping[str, Any]) -> Version:
    number = int(entry.version)
    return Version(
        name=entry.name,
        version=number,
        aliases=tuple(alias for alias, target in aliases.items() if int(target) == number),
        created=datetime.fromtimestamp(entry.creation_timestamp // 1000, UTC),
        run_id=entry.run_id or "",
        tags=dict(entry.tags),
        source=entry.source or "",
    )


def _all(search: Callable[..., Any], query: str | None) -> Iterator[Any]:
    page = search(query, max_results=1000)
    yield from page
    while page.token:
        page = search(query, max_results=1000, page_token=page.token)
        yield from page


def _unless(error_code: str, request: Callable[[], object]) -> None:
    from mlflow.exceptions import MlflowException

    try:
        request()
    except MlflowException as error:
        if error.error_code != error_code:
            raise

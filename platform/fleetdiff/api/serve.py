"""Serve models over HTTP with Ray Serve."""

import os
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from fleetdiff.distributed.lease import leased_cluster
from fleetdiff.errors import import_extra
from fleetdiff.model.model import Model
from fleetdiff.serving.catalog import check_distinct
from fleetdiff.serving.messages import TOKEN_VARIABLE
from fleetdiff.serving.settings import Address, ServiceSettings, is_loopback, server_token
from fleetdiff.storage.location import Location
from fleetdiff.tracking.home import home
from fleetdiff.tracking.resolve import ResolvedModel, resolve_model

MOST_DEFAULT_WORKERS = 4  # more threads than this mostly wait for Python's lock


@dataclass(frozen=True)
class Server:
    """A running server. `models` holds the version of each at the start; a folder has none."""

    url: str
    models: dict[str, int | None]
    needs_token: bool
    _running: ExitStack = field(repr=False, compare=False)

    def stop(self) -> None:
        self._running.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def summary(self) -> str:
        lines = [
            f"Serving {name}{f' (version {version})' if version else ''} "
            f"at {self.url}/v1/models/{name}/sample"
            for name, version in self.models.items()
        ]
        lines.append(f'POST {{"days": 64, "seed": 1}} there. All routes: {self.url}/openapi.json')
        if self.needs_token:
            lines.append(f"Requests need the header 'Authorization: Bearer ${TOKEN_VARIABLE}'.")
        return "\n".join(lines)


def serve(
    *models: str | Path,
    host: str = "127.0.0.1",
    port: int = 8000,
    workers: int | None = None,
    queue: int = 64,
) -> Server:
    """Start a server and return once it answers; stop it with `stop()` or a `with` block.

    A registered name follows its alias. Any host but loopback needs FLEETDIFF_TOKEN to be set.
    Port 0 picks a free one. When `queue` requests are waiting, more are answered with 503.
    """
    address = Address.parse({"host": host, "port": port}, "Options")
    token = server_token(exposed=not is_loopback(address.host))
    if workers is None:
        workers = min(os.cpu_count() or 1, MOST_DEFAULT_WORKERS)
    found = [resolve_model(model) for model in models]
    asked = {"models": list(map(_portable, models, found)), "workers": workers, "queue": queue}
    settings = ServiceSettings.parse(asked, "Options")
    check_distinct([model.name for model in found])
    for model in found:
        Model.load(model.folder)
    import_extra("ray.serve", "serve")
    from fleetdiff.serving.deployment import free_address, running

    address = free_address(address)
    with ExitStack() as stack:
        stack.enter_context(leased_cluster())
        stack.enter_context(running(settings, address, token, _registry_variables()))
        versions = {model.name: model.version for model in found}
        return Server(address.url, versions, token is not None, stack.pop_all())


def _portable(model: str | Path, found: ResolvedModel) -> str:
    """The replica has a working directory of its own."""
    return str(model if found.version else Location.of(model))


def _registry_variables() -> dict[str, str]:
    variables = {name: value for name, value in os.environ.items() if name.startswith("MLFLOW_")}
    return variables | {"FLEETDIFF_HOME": str(home())}

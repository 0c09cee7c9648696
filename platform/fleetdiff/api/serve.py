"""Serve models over HTTP with Ray Serve."""

import os
import tempfile
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from fleetdiff.devices import local_device
from fleetdiff.distributed.session import ray_cluster
from fleetdiff.errors import import_extra
from fleetdiff.machine import usable_cpus
from fleetdiff.model.model import Model, ModelLike
from fleetdiff.progress import say
from fleetdiff.serving.catalog import check_distinct
from fleetdiff.serving.messages import TOKEN_VARIABLE
from fleetdiff.serving.settings import Address, ServiceSettings, is_loopback, server_token
from fleetdiff.tracking.home import home
from fleetdiff.tracking.resolve import has_name, load_model, name_of

MOST_DEFAULT_WORKERS = 4  # more threads than this mostly wait for Python's lock


@dataclass(frozen=True)
class Server:
    """A running server. `models` holds the version of each at the start; a folder has none."""

    url: str
    models: dict[str, int | None]
    needs_token: bool
    _running: ExitStack = field(repr=False, compare=False)
    cautions: tuple[str, ...] = ()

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
        return "\n".join([*lines, *(f"Warning: {caution}" for caution in self.cautions)])


def serve(
    *models: ModelLike,
    host: str = "127.0.0.1",
    port: int = 8000,
    workers: int | None = None,
    queue: int = 64,
    gpus: float | None = None,
) -> Server:
    """Start an HTTP server and return once it answers. It needs the `serve` extra.

    Parameters
    ----------
    *models
        Each as for `load_model`. A registered name follows its alias. A `Model` from `fit` is
        served under the name "model".
    host : str, default "127.0.0.1"
        Any address but loopback needs a token in FLEETDIFF_TOKEN.
    port : int, default 8000
        0 picks a free one.
    workers : int, optional
        Cores that draw days. By default all, up to 4.
    queue : int, default 64
        Requests that may wait. More are answered with 503.
    gpus : float, optional
        0 keeps off this machine's GPU, and 1 insists on it. By default it is used if torch can.

    Returns
    -------
    Server
        Its `url` and `models`. End it with `stop()` or a `with` block, which answers the requests
        in flight first.
    """
    address = Address.parse({"host": host, "port": port}, "Options")
    token = server_token(exposed=not is_loopback(address.host))
    if workers is None:
        workers = min(usable_cpus(), MOST_DEFAULT_WORKERS)
    loaded = [load_model(model) for model in models]
    device = local_device(gpus)
    check_distinct([model.name for model in loaded])
    with ExitStack() as stack:
        places = [_portable(*pair, stack) for pair in zip(models, loaded, strict=True)]
        asked = {"models": places, "workers": workers, "queue": queue}
        settings = ServiceSettings.parse(asked, "Options")
        import_extra("ray.serve", "serve")
        from fleetdiff.serving.deployment import free_address, running

        address = free_address(address)
        say("Starting the server, which takes some seconds.")
        stack.enter_context(ray_cluster())
        stack.enter_context(running(settings, address, token, device, _registry_variables()))
        versions = {model.name: model.version for model in loaded}
        cautions = tuple(caution for model in loaded for caution in model.cautions)
        return Server(address.url, versions, token is not None, stack.pop_all(), cautions)


def _portable(given: ModelLike, model: Model, stack: ExitStack) -> str:
    """What the replica can load. It is another process, with a working directory of its own."""
    if has_name(model):
        return name_of(given)
    model.save(folder := Path(stack.enter_context(tempfile.TemporaryDirectory()), model.name))
    return str(folder)


def _registry_variables() -> dict[str, str]:
    variables = {name: value for name, value in os.environ.items() if name.startswith("MLFLOW_")}
    return variables | {"FLEETDIFF_HOME": str(home())}

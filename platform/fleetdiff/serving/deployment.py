"""The service as a Ray Serve application."""

import socket
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import ray
from fastapi import FastAPI
from ray import serve

from fleetdiff.distributed.devices import assigned_device, use_threads
from fleetdiff.distributed.resources import SAMPLERS_PER_GPU
from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.serving.routes import build_app
from fleetdiff.serving.service import RETRY_SECONDS, Service
from fleetdiff.serving.settings import Address, ServiceSettings, server_token

APPLICATION = "fleetdiff"
SPARE_REQUESTS = 64  # beyond the queue: room for refusals and health checks to get through


@serve.ingress()
class Scenarios:
    def __init__(self, settings: ServiceSettings, token: str | None) -> None:
        use_threads(1)  # each worker thread has one core
        self._service = Service(settings, assigned_device())
        self._token = token

    def __serve_build_asgi_app__(self) -> FastAPI:
        return build_app(self._service, self._token)


def application(args: Mapping[str, Any]) -> serve.Application:
    """The `import_path` of a Serve config. A cluster listens widely, so a token is required."""
    settings = ServiceSettings.parse(args, "Serve config args")
    return _bind(settings, server_token(exposed=True), {"num_cpus": settings.workers})


@contextmanager
def running(
    settings: ServiceSettings, address: Address, token: str | None, environment: Mapping[str, str]
) -> Iterator[None]:
    """Serve for the length of the block, from this node, which has the home and model folders."""
    if serve.status().proxies:
        raise FleetdiffError(
            "Ray Serve already runs on this cluster, on an address of its own. Add fleetdiff to "
            "its config (see docs/deployment.md), or unset RAY_ADDRESS to serve from here."
        )
    node_id = ray.get_runtime_context().get_node_id()
    resources = next(node["Resources"] for node in ray.nodes() if node["NodeID"] == node_id)
    placement = {
        "num_cpus": 0,  # so that the same process can still sample or train
        "num_gpus": 1 / SAMPLERS_PER_GPU if resources.get("GPU") else 0,
        "label_selector": {"ray.io/node-id": node_id},
        "runtime_env": {"env_vars": dict(environment)},
    }
    quiet = {"log_level": "WARNING", "enable_access_log": False}
    try:
        serve.start(http_options=address.model_dump(), logging_config=quiet)
        serve.run(_bind(settings, token, placement), name=APPLICATION, logging_config=quiet)
        yield
    finally:
        serve.shutdown()


def free_address(address: Address) -> Address:
    """The same address, with port 0 replaced by a free one. Ray would retry a taken one."""
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        with socket.create_server((address.host, address.port), family=family) as listener:
            return Address(host=address.host, port=listener.getsockname()[1])
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise InputError(f"{address.url}: {cause}. Choose another --port or --host.") from None


def _bind(
    settings: ServiceSettings, token: str | None, placement: dict[str, Any]
) -> serve.Application:
    deployment = serve.deployment(
        Scenarios,
        ray_actor_options=placement,
        max_ongoing_requests=settings.queue + SPARE_REQUESTS,
        max_queued_requests=settings.queue + SPARE_REQUESTS,
        backpressure_config={"retry_after_s": RETRY_SECONDS},
        max_constructor_retry_count=3,
        graceful_shutdown_wait_loop_s=0.2,
    )
    return deployment.bind(settings, token)

"""The service as a Ray Serve application."""

import logging
import socket
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import ray
from fastapi import FastAPI
from ray import serve
from ray.serve.handle import DeploymentHandle

from fleetdiff.distributed.demand import ALL_GPUS_VISIBLE
from fleetdiff.distributed.devices import assigned_device, use_threads
from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.serving.catalog import POLL_SECONDS
from fleetdiff.serving.draining import DRAIN_SECONDS
from fleetdiff.serving.routes import build_app
from fleetdiff.serving.service import RETRY_SECONDS, Service
from fleetdiff.serving.settings import Address, ServiceSettings, server_token

APPLICATION = "fleetdiff"
SPARE_REQUESTS = 64  # beyond the queue: room for refusals and health checks to get through


@serve.ingress()
class Scenarios:
    def __init__(self, settings: ServiceSettings, token: str | None, device: str | None) -> None:
        use_threads(1)  # each worker thread has one core
        self._service = Service(settings, device or assigned_device())
        self._token = token

    def __serve_build_asgi_app__(self) -> FastAPI:
        return build_app(self._service, self._token)

    async def news(self) -> list[str]:
        news = self._service.catalog.news
        return [news.popleft() for _ in range(len(news))]

    async def drain(self) -> None:
        await self._service.in_flight.drain()


def application(args: Mapping[str, Any]) -> serve.Application:
    """The `import_path` of a Serve config. A cluster listens widely, so a token is required."""
    settings = ServiceSettings.parse(args, "Serve config args")
    return _bind(settings, server_token(exposed=True), None, {"num_cpus": settings.workers})


@contextmanager
def running(
    settings: ServiceSettings,
    address: Address,
    token: str | None,
    device: str,
    environment: Mapping[str, str],
) -> Iterator[None]:
    """Serve for the length of the block, from this node, which has the home and model folders."""
    if serve.status().proxies:
        raise FleetdiffError(
            "Ray Serve already runs on this cluster, on an address of its own. Add fleetdiff to "
            "its config (see docs/deployment.md), or unset RAY_ADDRESS to serve from here."
        )
    node_id = ray.get_runtime_context().get_node_id()
    placement = {
        "num_cpus": 0,  # nor any GPU: a share that is never given back would hold up all training
        "label_selector": {"ray.io/node-id": node_id},
        "runtime_env": {"env_vars": ALL_GPUS_VISIBLE | dict(environment)},
    }
    logging.getLogger("ray.serve").setLevel(logging.WARNING)  # this process's own
    quiet = {"log_level": "WARNING", "enable_access_log": False}
    try:
        serve.start(http_options=address.model_dump(), logging_config=quiet)
        bound = _bind(settings, token, device, placement)
        with _attended(serve.run(bound, name=APPLICATION, logging_config=quiet)):
            yield
    finally:
        serve.shutdown()


@contextmanager
def _attended(replica: DeploymentHandle) -> Iterator[None]:
    """Log the replica's news here, and let it finish: Serve's own shutdown cuts the proxy off."""
    stop = threading.Event()

    def relay() -> None:
        while not stop.wait(POLL_SECONDS):
            with suppress(Exception):  # a replica that is restarting has none
                for text in replica.news.remote().result(timeout_s=DRAIN_SECONDS):
                    logging.getLogger("fleetdiff").warning(text)

    threading.Thread(target=relay, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
        with suppress(Exception):  # nor has a dead one any request to finish
            replica.drain.remote().result(timeout_s=DRAIN_SECONDS + 1)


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
    settings: ServiceSettings, token: str | None, device: str | None, placement: dict[str, Any]
) -> serve.Application:
    deployment = serve.deployment(
        Scenarios,
        ray_actor_options=placement,
        max_ongoing_requests=settings.queue + SPARE_REQUESTS,
        max_queued_requests=settings.queue + SPARE_REQUESTS,
        backpressure_config={"retry_after_s": RETRY_SECONDS},
        max_constructor_retry_count=3,
        graceful_shutdown_wait_loop_s=0.2,
        graceful_shutdown_timeout_s=DRAIN_SECONDS,
    )
    return deployment.bind(settings, token, device)

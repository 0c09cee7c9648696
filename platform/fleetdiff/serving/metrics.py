"""The Prometheus metrics of one replica."""

import time
import uuid
from collections.abc import Callable
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fleetdiff.serving.catalog import Catalog


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        # Replicas answer scrapes in turn, so each keeps its own series.
        self._replica = uuid.uuid4().hex[:8]

        def define(
            kind: Callable[..., Any], name: str, text: str, *labels: str, **more: Any
        ) -> Any:
            labels = ("replica", *labels)
            return kind(f"fleetdiff_{name}", text, labels, registry=self._registry, **more)

        self._requests = define(Counter, "requests", "Requests answered.", "route", "status")
        self._seconds = define(Histogram, "request_seconds", "Time to answer.", "route")
        self._days = define(Counter, "days", "Days drawn.", "model", "version")
        self._batches = define(
            Histogram, "batch_requests", "Requests sharing a pass.", buckets=(1, 2, 4, 8, 16, 32)
        )
        self._waiting = define(Gauge, "queue_requests", "Requests waiting for a worker.")
        self._version = define(Gauge, "model_version", "The version being served.", "model")
        self._stale = define(Gauge, "model_stale", "1 while the alias cannot be followed.", "model")

    def count_request(self, route: str, status: int, seconds: float) -> None:
        self._requests.labels(self._replica, route, status).inc()
        self._seconds.labels(self._replica, route).observe(seconds)

    def count_days(self, model: str, version: int | None, days: int) -> None:
        self._days.labels(self._replica, model, version or "").inc(days)

    def count_batch(self, requests: int) -> None:
        self._batches.labels(self._replica).observe(requests)

    def page(self, catalog: Catalog, waiting: int) -> bytes:
        self._waiting.labels(self._replica).set(waiting)
        for name, offer in catalog.offers.items():
            self._version.labels(self._replica, name).set(offer.current.info.version or 0)
            self._stale.labels(self._replica, name).set(offer.stale)
        return generate_latest(self._registry)


class Timing:
    """Middleware that counts requests by route, not by path, which a client could vary at will."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began = time.perf_counter()
        status = 500

        async def noting(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, noting)
        finally:
            if scope["type"] == "http":
                route = getattr(scope.get("route"), "name", "none")
                self._metrics.count_request(route, status, time.perf_counter() - began)

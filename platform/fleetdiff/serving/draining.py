"""Stopping without dropping a request: refuse new ones, and wait for the rest."""

import asyncio
import time

from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

DRAIN_SECONDS = 25  # Kubernetes and Docker Compose, as deployed, kill after 30


class InFlight:
    def __init__(self, retry_seconds: int) -> None:
        self.count, self.is_draining = 0, False
        headers = {"Retry-After": str(retry_seconds)}
        self.refusal = JSONResponse({"detail": "The server is stopping."}, 503, headers)

    async def drain(self) -> None:
        self.is_draining, deadline = True, time.monotonic() + DRAIN_SECONDS
        while self.count and time.monotonic() < deadline:
            await asyncio.sleep(0.05)


class Draining:
    """Middleware. The health check is refused too, so that a load balancer turns away."""

    def __init__(self, app: ASGIApp, in_flight: InFlight) -> None:
        self._app, self._in_flight = app, in_flight

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if self._in_flight.is_draining:
            return await self._in_flight.refusal(scope, receive, send)
        self._in_flight.count += 1
        try:
            await self._app(scope, receive, send)
        finally:
            self._in_flight.count -= 1

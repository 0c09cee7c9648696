"""What a request must pass before its body is parsed: who sent it, and how large it is."""

import hmac

from fastapi import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fleetdiff.serving.messages import MOST_BODY_BYTES
from fleetdiff.serving.settings import is_loopback

OPEN_PATH = "/health"


class Guard:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app = app
        self._token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        checked = scope["type"] == "http" and scope["path"] != OPEN_PATH
        refusal = self._refusal(Request(scope)) if checked else None
        await (refusal or self._app)(scope, _bounded(receive), send)

    def _refusal(self, request: Request) -> JSONResponse | None:
        if self._token is None:
            # A web page can point its own domain at 127.0.0.1, but it cannot hide that name.
            if is_loopback(_host_name(request.headers.get("host", "localhost"))):
                return None
            return JSONResponse({"detail": "With no token set, only localhost is served."}, 403)
        scheme, _, shown = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and hmac.compare_digest(
            shown.encode("latin-1"), self._token.encode()
        ):
            return None
        detail = "Send the server's token in the header 'Authorization: Bearer TOKEN'."
        return JSONResponse({"detail": detail}, 401, {"WWW-Authenticate": "Bearer"})


def _host_name(header: str) -> str:
    return header[1:].partition("]")[0] if header.startswith("[") else header.partition(":")[0]


def _bounded(receive: Receive) -> Receive:
    """Count the body as it arrives: a chunked one declares no length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > MOST_BODY_BYTES:
            raise HTTPException(413, f"A request's body may hold {MOST_BODY_BYTES:,} bytes.")
        return message

    return counting

"""How a server is set up."""

import ipaddress
import os

from pydantic import Field

from fleetdiff.errors import InputError
from fleetdiff.serving.messages import TOKEN_VARIABLE
from fleetdiff.settings import Settings

SHORTEST_TOKEN = 16


class ServiceSettings(Settings):
    """What one replica serves, and with how many threads."""

    models: tuple[str, ...] = Field(min_length=1)
    workers: int = Field(2, ge=1)
    queue: int = Field(64, ge=1)


class Address(Settings):
    host: str = Field("127.0.0.1", min_length=1)
    port: int = Field(8000, ge=0, le=65535)

    @property
    def url(self) -> str:
        return f"http://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def server_token(*, exposed: bool) -> str | None:
    """The token that clients must show. It comes from the environment, out of sight of `ps`."""
    token = os.environ.get(TOKEN_VARIABLE, "").strip()
    if exposed and len(token) < SHORTEST_TOKEN:
        raise InputError(
            f"Serving beyond this machine needs a token. Set {TOKEN_VARIABLE} to at least "
            f"{SHORTEST_TOKEN} random characters, such as those of `openssl rand -hex 32`."
        )
    return token or None

"""`fleetdiff serve`."""

import signal
import threading
from contextlib import suppress
from typing import Any

import click

from fleetdiff.cli.output import show


@click.command("serve")
@click.argument("models", metavar="MODEL...", nargs=-1, required=True)
@click.option("--port", type=int, default=8000, show_default=True, help="0 picks a free one.")
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="Any address but loopback needs a token in FLEETDIFF_TOKEN.",
)
@click.option("--workers", type=int, help="Cores that draw days. Default: all, up to 4.")
@click.option("--queue", type=int, default=64, show_default=True, help="Requests that may wait.")
@click.option("--json", "as_json", is_flag=True, help="Print the address and models as JSON.")
def command(models: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Serve days and small fleets over HTTP.

    A registered name follows its champion alias while the server runs. Ctrl-C stops it.
    """
    from fleetdiff.api.serve import serve

    with serve(*models, **options) as server, suppress(KeyboardInterrupt):
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        show(server, as_json)
        threading.Event().wait()

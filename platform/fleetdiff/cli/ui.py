import signal
import sys

import click

from fleetdiff.cli.output import show


@click.command("ui")
@click.option("--port", default=5000, show_default=True)
@click.option(
    "--browser/--no-browser", default=None, help="Open a browser. Default: on a terminal."
)
@click.option("--json", "as_json", is_flag=True, help="Print the address as JSON.")
def command(port: int, browser: bool | None, as_json: bool) -> None:
    """Open MLflow's pages: runs, loss curves, reports and models."""
    from fleetdiff.api.ui import ui

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # or the server would outlive us
    opens = sys.stdout.isatty() if browser is None else browser
    ui(port=port, browser=opens, ready=lambda pages: show(pages, as_json))

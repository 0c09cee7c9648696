"""`ui`: MLflow's pages for the runs and models."""

import webbrowser
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass

from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.tracking.home import log_file
from fleetdiff.tracking.server import HOST, local_server
from fleetdiff.tracking.store import shown_uri


@dataclass(frozen=True)
class Pages:
    url: str
    served_here: bool

    def summary(self) -> str:
        return f"MLflow is at {self.url}" + " (Ctrl-C stops it)" * self.served_here


def ui(
    *, port: int = 5000, browser: bool = True, ready: Callable[[Pages], object] | None = None
) -> Pages:
    """Serve MLflow's pages on loopback until interrupted.

    If MLFLOW_TRACKING_URI names a server, this only opens that and returns.

    Parameters
    ----------
    port : int, default 5000
        On 127.0.0.1.
    browser : bool, default True
        Open the pages in a browser.
    ready : callable, optional
        Called with the result once the pages answer. By default nothing is.

    Returns
    -------
    Pages
        The `url`.
    """
    if not 0 < port < 2**16:
        raise InputError(f"{port} is not a port. Choose one from 1 to 65535.")
    remote = shown_uri().startswith(("http://", "https://"))
    pages = Pages(shown_uri() if remote else f"http://{HOST}:{port}", served_here=not remote)
    with ExitStack() as stack:
        server = None if remote else stack.enter_context(local_server(port))
        if ready:
            ready(pages)
        if browser:
            webbrowser.open(pages.url)
        if server and server.wait():
            raise FleetdiffError(f"MLflow's server stopped. The end of {log_file()} says why.")
    return pages

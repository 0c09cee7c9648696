"""MLflow's web pages for a store that has no server of its own."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.tracking.home import log_file
from fleetdiff.tracking.store import artifact_root, connection, tracking_uri

HOST = "127.0.0.1"
START_SECONDS = 180


@contextmanager
def local_server(port: int) -> Iterator[subprocess.Popen[bytes]]:
    """A server that answers on loopback, and ends with the block."""
    _check_free(port)
    with connection():  # makes the tables under the home's lock
        pass
    command = [sys.executable, "-m", "mlflow", "server", "--host", HOST, "--port", str(port)]
    command += ["--workers", "1", "--no-serve-artifacts"]
    command += ["--default-artifact-root", artifact_root().as_uri()]
    variables = {
        "MLFLOW_BACKEND_STORE_URI": tracking_uri(),  # a password must not show among arguments
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # a pool of processes that nothing uses
    }
    with log_file().open("ab") as log:
        server = subprocess.Popen(command, env=os.environ | variables, stdout=log, stderr=log)
    family = [psutil.Process(server.pid)]
    try:
        _wait_until_open(server, port)
        family += family[0].children(recursive=True)
        yield server
    finally:
        with suppress(psutil.NoSuchProcess):
            family += family[0].children(recursive=True)
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        server.wait()


def _check_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"Port {port}: {cause}. Choose another with --port.") from None


def _wait_until_open(server: subprocess.Popen[bytes], port: int) -> None:
    deadline = time.monotonic() + START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection((HOST, port), timeout=1):
            return
        time.sleep(0.2)
    raise FleetdiffError(f"MLflow's server did not start. The end of {log_file()} says why.")

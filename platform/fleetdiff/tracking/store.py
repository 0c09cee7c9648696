"""The MLflow store: the server at MLFLOW_TRACKING_URI, or a SQLite file in the home."""

import functools
import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from fleetdiff.errors import FleetdiffError
from fleetdiff.tracking.home import home, home_folder, home_lock, log_to_file
from fleetdiff.tracking.internals import create_tables

if TYPE_CHECKING:
    from mlflow import MlflowClient

# MLflow's own retries wait for minutes before they report a server that is down.
MLFLOW_DEFAULTS = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "30",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


class TrackingError(FleetdiffError):
    """MLflow could not be reached, or refused a request."""


def is_embedded() -> bool:
    return not os.environ.get("MLFLOW_TRACKING_URI")


def database() -> Path:
    return home() / "mlflow.db"


def artifact_root() -> Path:
    return home() / "artifacts"


def tracking_uri() -> str:
    return os.environ.get("MLFLOW_TRACKING_URI") or f"sqlite:///{database()}"


def shown_uri() -> str:
    """The tracking URI without any password in it."""
    return _without_passwords(tracking_uri())


@contextmanager
def connection() -> Iterator["MlflowClient"]:
    """A client whose failures, within the block, become a `TrackingError`."""
    for name, value in MLFLOW_DEFAULTS.items():
        os.environ.setdefault(name, value)
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    try:
        yield _client(tracking_uri())
    except (MlflowException, SQLAlchemyError, sqlite3.Error, OSError) as error:
        advice = (
            "Check the free space and the permissions of FLEETDIFF_HOME."
            if is_embedded()
            else "Check the server and MLFLOW_TRACKING_URI, or unset it to keep runs locally."
        )
        if "Invalid Host header" in str(error):
            advice = "Add that host's name, with `:*`, to the server's --allowed-hosts."
        raise TrackingError(f"MLflow at {shown_uri()} {_cause(error)}. {advice}") from error


@functools.cache
def _client(uri: str) -> "MlflowClient":
    from mlflow import MlflowClient

    log_to_file("mlflow", "alembic", "urllib3")
    if not is_embedded():
        return MlflowClient(uri)
    with home_lock("database"):  # two commands must not create the tables at once
        create_tables(uri, home_folder(artifact_root().name))
        client = MlflowClient(uri, uri)
        client.search_registered_models(max_results=1)
    return client


def _cause(error: Exception) -> str:
    text = str(error).strip()
    if re.search(r"Max retries exceeded|timed out|Connection (refused|aborted|reset)", text):
        return "cannot be reached"
    return f"failed: {_without_passwords(text.partition(chr(10))[0])[:300].rstrip('.')}"


def _without_passwords(text: str) -> str:
    return re.sub(r"(?<=://)[^/\s]*@", "", text)

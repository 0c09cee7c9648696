"""The folder that holds fleetdiff's state, and the locks and log inside it."""

import logging
import os
from pathlib import Path

from filelock import FileLock

from fleetdiff.errors import InputError


def home() -> Path:
    """FLEETDIFF_HOME, by default ./fleetdiff-home. It need not exist yet."""
    return Path(os.environ.get("FLEETDIFF_HOME") or "fleetdiff-home").expanduser().resolve()


def home_folder(*parts: str) -> Path:
    """A folder inside the home, made if it is missing."""
    folder = home().joinpath(*parts)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: {error.strerror}. Set FLEETDIFF_HOME to a folder that you can write to."
        ) from None
    return folder


def home_lock(name: str) -> FileLock:
    """A lock among the commands that share this home. It is freed when its holder dies."""
    return FileLock(home_folder("locks") / f"{name}.lock", thread_local=False)


def log_file() -> Path:
    return home_folder("logs") / "fleetdiff.log"


def log_to_file(*loggers: str) -> None:
    """Send what these loggers say to the log file instead of the terminal."""
    handler = logging.FileHandler(log_file(), encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(process)d %(name)s: %(message)s"))
    for logger in map(logging.getLogger, loggers):
        for old in logger.handlers:
            if isinstance(old, logging.FileHandler):
                old.close()
        logger.handlers = [handler]
        logger.propagate = False

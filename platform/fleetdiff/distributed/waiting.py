"""Waiting for room on a cluster: say for what, and give up in time."""

import math
import os
import time

import ray

from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.progress import say

WAIT_VARIABLE = "FLEETDIFF_WAIT_MINUTES"
WAIT_MINUTES = 15  # long enough for an autoscaler to bring up a GPU node
NOTICE_SECONDS = 60


class Waiting:
    """The time since the cluster last worked for us."""

    def __init__(self, demand: str, first_notice: float = NOTICE_SECONDS) -> None:
        self._demand, self._first_notice, self._minutes = demand, first_notice, _wait_minutes()
        self.reset()

    def reset(self) -> None:
        self._began, self._next_notice = time.monotonic(), self._first_notice

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def check(self) -> None:
        waited = self.seconds
        if waited > 60 * self._minutes:
            raise FleetdiffError(
                f"The Ray cluster gave no room for {self._demand} in {self._minutes:g} minutes "
                f"({_supply()}). Ask for fewer workers, CPUs or GPUs (--gpus 0), end what holds "
                "them, or add a node group that large; `ray status` shows both. "
                f"{WAIT_VARIABLE} sets the wait."
            )
        if waited > self._next_notice:
            self._next_notice = waited + NOTICE_SECONDS
            limit = f"Giving up after {self._minutes:g} minutes."
            say(f"Waiting for {self._demand} ({_supply()}). {limit}")


def _supply() -> str:
    free, total = ray.available_resources(), ray.cluster_resources()
    shares = (f"{free.get(kind, 0):g} of {total.get(kind, 0):g} {kind}s" for kind in ("CPU", "GPU"))
    return f"free now: {' and '.join(shares)}"


def _wait_minutes() -> float:
    text = os.environ.get(WAIT_VARIABLE) or str(WAIT_MINUTES)
    try:
        minutes = float(text)
    except ValueError:
        minutes = math.nan
    if not minutes > 0:
        raise InputError(f"{WAIT_VARIABLE} is {text!r:.40}. Give a number of minutes above 0.")
    return minutes

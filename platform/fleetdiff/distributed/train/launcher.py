"""The actor that runs each model's TorchTrainer, and passes the workers' news to the driver.

Checkpoints and models come back through it, so the nodes need no shared disk. Every trainer
belongs to it, so killing it stops them all.
"""

import queue
import threading
from collections.abc import Generator, Mapping
from contextlib import suppress
from typing import Any, cast

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from fleetdiff.distributed.demand import nodes_up
from fleetdiff.distributed.job import TrainJobSpec
from fleetdiff.distributed.resources import Allocation, shrunk
from fleetdiff.distributed.train.events import Checkpoint, Event, Failed, Finished
from fleetdiff.distributed.waiting import Waiting
from fleetdiff.errors import FleetdiffError, last_line
from fleetdiff.progress import say
from fleetdiff.storage.location import Files

POLL_SECONDS = 0.5
SPARE_THREADS = 8
WIND_DOWN_SECONDS = 300
REPLACEMENT_SECONDS = 60  # for another node to take a lost one's place


class Launcher:
    def __init__(self, allocation: Allocation, checkpoint_seconds: float) -> None:
        self._allocation, self._checkpoint_seconds = allocation, checkpoint_seconds
        self._room = threading.Semaphore(allocation.models_at_once)
        self._events: queue.SimpleQueue[tuple[str, Event]] = queue.SimpleQueue()
        self._checkpoints: dict[str, Files | None] = {}

    def fit(self, name: str, job: list[ray.ObjectRef], checkpoint: Files | None) -> None:
        """Ray leaves a reference inside a list unresolved, so only the workers fetch the job."""
        from fleetdiff.distributed.train.trainer import run_trainer  # keeps torch out of the driver

        self._checkpoints[name] = checkpoint
        me = ray.get_runtime_context().current_actor
        with self._room:
            run_trainer(name, job[0], me, self._allocation, self._checkpoint_seconds)
        del self._checkpoints[name]

    def post(self, name: str, event: Event) -> None:
        if isinstance(event, Checkpoint):
            self._checkpoints[name] = event.files
        self._events.put((name, event))

    def checkpoint(self, name: str) -> Files | None:
        return self._checkpoints[name]

    def news(self) -> list[tuple[str, Event]]:
        with suppress(queue.Empty):
            first = self._events.get(timeout=POLL_SECONDS)
            return [first, *(self._events.get() for _ in range(self._events.qsize()))]
        return []


def launch(
    jobs: Mapping[str, tuple[TrainJobSpec, Files | None]],
    allocation: Allocation,
    checkpoint_seconds: float,
) -> Generator[tuple[str, Event]]:
    """Train side by side, each from its checkpoint. The last event is `Finished` or `Failed`.

    Ray restarts lost workers at their old size. If a lost node is not replaced, and those that are
    left hold only smaller workers, training goes on with those.
    """
    left, smaller = dict(jobs), cast(Allocation | None, allocation)
    while left and smaller:
        smaller = yield from _launched(left, smaller, checkpoint_seconds)
        if smaller:
            say(f"A node is gone, so training goes on with {smaller}.")


def _launched(
    jobs: dict[str, tuple[TrainJobSpec, Files | None]],
    allocation: Allocation,
    checkpoint_seconds: float,
) -> Generator[tuple[str, Event], None, Allocation | None]:
    """It keeps `jobs` at what is left to do, and returns the size to do that at, if any."""
    waiting = Waiting(f"training on {allocation}")
    # A mere preference lets Ray put it on another node, whose loss would end all training.
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    launcher: Any = (
        ray.remote(Launcher)
        .options(num_cpus=0, max_concurrency=len(jobs) + SPARE_THREADS, scheduling_strategy=here)
        .remote(allocation, checkpoint_seconds)
    )
    fits = {
        name: launcher.fit.remote(name, [ray.put(job)], checkpoint)
        for name, (job, checkpoint) in jobs.items()
    }
    every_fit = list(fits.values())
    try:
        while fits:
            ended, _ = ray.wait(list(fits.values()), num_returns=len(fits), timeout=0)
            for name, event in ray.get(launcher.news.remote()):
                if name in fits:
                    if isinstance(event, Finished | Failed):
                        del fits[name], jobs[name]
                    elif isinstance(event, Checkpoint):
                        jobs[name] = jobs[name][0], event.files
                    yield name, event
                waiting.reset()
            for name in [name for name, fit in fits.items() if fit in ended]:
                del jobs[name]
                yield name, _crash(fits.pop(name))
            if waiting.seconds > REPLACEMENT_SECONDS and (fewer := shrunk(allocation, nodes_up())):
                return fewer
            waiting.check()
        # A trainer that is killed while it winds down never gives its CPUs back.
        ray.wait(every_fit, num_returns=len(every_fit), timeout=WIND_DOWN_SECONDS)
    except (ray.exceptions.RayError, FleetdiffError) as error:
        reason = error if isinstance(error, FleetdiffError) else f"Ray failed: {last_line(error)}"
        for name in fits:
            yield name, Failed(str(reason), resumable=True)
    finally:
        ray.kill(launcher)
    return None


def _crash(fit: ray.ObjectRef) -> Failed:
    try:
        ray.get(fit)
    except ray.exceptions.RayError as error:
        return Failed(f"Ray Train failed: {last_line(error)}", resumable=True)
    return Failed("Ray Train ended without a model.", resumable=True)

"""The actor that runs each model's TorchTrainer, and passes the workers' news to the driver.

Checkpoints and models come back through it, so the nodes need no shared disk. Every trainer
belongs to it, so killing it stops them all.
"""

import queue
import threading
from collections.abc import Generator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from fleetdiff.distributed.resources import Allocation
from fleetdiff.storage.folder_bytes import Files
from fleetdiff.training.hooks import Progress

POLL_SECONDS = 0.5
SPARE_THREADS = 8
WIND_DOWN_SECONDS = 300


@dataclass(frozen=True)
class Task:
    lesson: ray.ObjectRef  # of a `Lesson`, which only the workers fetch
    checkpoint: Files | None = field(repr=False)


@dataclass(frozen=True)
class Checkpoint:
    files: Files = field(repr=False)


@dataclass(frozen=True)
class Finished:
    files: Files = field(repr=False)


@dataclass(frozen=True)
class Failed:
    reason: str
    resumable: bool  # False if the same training would fail the same way again


Event = Progress | Checkpoint | Finished | Failed


class Launcher:
    def __init__(self, allocation: Allocation) -> None:
        self._allocation = allocation
        self._room = threading.Semaphore(allocation.models_at_once)
        self._events: queue.SimpleQueue[tuple[str, Event]] = queue.SimpleQueue()
        self._checkpoints: dict[str, Files | None] = {}

    def fit(self, name: str, task: Task) -> None:
        from fleetdiff.distributed.train.trainer import run_trainer  # keeps torch out of the driver

        self._checkpoints[name] = task.checkpoint
        me = ray.get_runtime_context().current_actor
        with self._room:
            run_trainer(name, task.lesson, me, self._allocation)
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


def launch(tasks: Mapping[str, Task], allocation: Allocation) -> Generator[tuple[str, Event]]:
    """Train the models side by side. The last event of each is `Finished` or `Failed`."""
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=True)
    launcher: Any = (
        ray.remote(Launcher)
        .options(num_cpus=0, max_concurrency=len(tasks) + SPARE_THREADS, scheduling_strategy=here)
        .remote(allocation)
    )
    fits = {name: launcher.fit.remote(name, task) for name, task in tasks.items()}
    every_fit = list(fits.values())
    try:
        while fits:
            ended, _ = ray.wait(list(fits.values()), num_returns=len(fits), timeout=0)
            for name, event in ray.get(launcher.news.remote()):
                if name in fits:
                    if isinstance(event, Finished | Failed):
                        del fits[name]
                    yield name, event
            for name in [name for name, fit in fits.items() if fit in ended]:
                yield name, _crash(fits.pop(name))
        # A trainer that is killed while it winds down never gives its CPUs back.
        ray.wait(every_fit, num_returns=len(every_fit), timeout=WIND_DOWN_SECONDS)
    except ray.exceptions.RayError as error:
        for name in fits:
            yield name, Failed(f"Ray failed: {last_line(error)}", resumable=True)
    finally:
        ray.kill(launcher)


def last_line(error: BaseException) -> str:
    """Ray's errors carry whole tracebacks."""
    return (str(error).strip().splitlines() or [type(error).__name__])[-1].strip()[:400]


def _crash(fit: ray.ObjectRef) -> Failed:
    try:
        ray.get(fit)
    except ray.exceptions.RayError as error:
        return Failed(f"Ray Train failed: {last_line(error)}", resumable=True)
    return Failed("Ray Train ended without a model.", resumable=True)

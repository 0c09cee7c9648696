"""What each Ray Train worker runs: the one training loop, with hooks that reach the launcher."""

import threading
from collections.abc import Callable
from typing import Any

import ray
import ray.train.torch
import torch
from ray.actor import ActorHandle

from fleetdiff.distributed.devices import assigned_device, use_threads
from fleetdiff.distributed.job import TrainJobSpec
from fleetdiff.distributed.train.events import Checkpoint, Event, Failed, Finished, Heartbeat
from fleetdiff.errors import FleetdiffError
from fleetdiff.storage.location import Files
from fleetdiff.training.hooks import Hooks

HEARTBEAT_SECONDS = 2


def train_worker(
    name: str, job: TrainJobSpec, launcher: ActorHandle, cpus: int, checkpoint_seconds: float
) -> None:
    leads, ended = ray.train.get_context().get_world_rank() == 0, threading.Event()

    def post(event: Event) -> None:
        if leads:
            ray.get(launcher.post.remote(name, event))

    def checkpoint(encode: Callable[[], Files]) -> None:
        if leads:
            post(Checkpoint(encode()))

    def beat() -> None:
        post(Heartbeat())
        while not ended.wait(HEARTBEAT_SECONDS):
            post(Heartbeat())

    use_threads(cpus)
    if ray.get_gpu_ids() and torch.cuda.is_available():
        torch.cuda.set_device(ray.train.torch.get_device())  # each worker sees all the group's
    saved: Any = ray.get(launcher.checkpoint.remote(name))
    threading.Thread(target=beat, daemon=True).start()
    try:
        post(
            Finished(job.fit(Hooks(post, checkpoint, checkpoint_seconds), assigned_device(), saved))
        )
    except FleetdiffError as error:  # raised, it would be retried and buried in a traceback
        post(Failed(str(error), resumable=False))
    finally:
        ended.set()

"""What each Ray Train worker runs: the one training loop, with hooks that reach the launcher."""

from collections.abc import Callable
from typing import Any

import ray
import ray.train.torch
import torch
from ray.actor import ActorHandle

from fleetdiff.distributed.devices import use_threads
from fleetdiff.distributed.job import TrainJobSpec
from fleetdiff.distributed.train.events import Checkpoint, Event, Failed, Finished
from fleetdiff.errors import FleetdiffError
from fleetdiff.storage.folders import Files
from fleetdiff.training.hooks import Hooks


def train_worker(
    name: str, job: TrainJobSpec, launcher: ActorHandle, cpus: int, checkpoint_seconds: float
) -> None:
    leads = ray.train.get_context().get_world_rank() == 0

    def post(event: Event) -> None:
        if leads:
            ray.get(launcher.post.remote(name, event))

    def checkpoint(encode: Callable[[], Files]) -> None:
        if leads:
            post(Checkpoint(encode()))

    use_threads(cpus)
    # A GPU that Ray declares but torch cannot use leaves the work on the CPU.
    device = str(ray.train.torch.get_device()) if torch.cuda.is_available() else "cpu"
    saved: Any = ray.get(launcher.checkpoint.remote(name))
    try:
        post(Finished(job.fit(Hooks(post, checkpoint, checkpoint_seconds), device, saved)))
    except FleetdiffError as error:  # raised, it would be retried and buried in a traceback
        post(Failed(str(error), resumable=False))

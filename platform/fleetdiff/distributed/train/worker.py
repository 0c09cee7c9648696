"""What each Ray Train worker runs: the one training loop, with hooks that reach the launcher."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import ray
import ray.train
import ray.train.torch
import torch
from ray.actor import ActorHandle

from fleetdiff.distributed.resources import usable_threads
from fleetdiff.distributed.train.job import Lesson
from fleetdiff.distributed.train.launcher import Checkpoint, Event, Failed, Finished
from fleetdiff.errors import FleetdiffError
from fleetdiff.model.model import Model
from fleetdiff.model.settings import LIMIT_VARIABLE
from fleetdiff.storage.folder_bytes import saved_by, unpacked
from fleetdiff.training.fit import fit
from fleetdiff.training.hooks import Hooks, Progress


def train_worker(name: str, lesson: Lesson, launcher: ActorHandle, cpus: int) -> None:
    leads = ray.train.get_context().get_world_rank() == 0

    def post(event: Event) -> None:
        if leads:
            ray.get(launcher.post.remote(name, event))

    def checkpoint(_: Progress, save: Callable[[Path], None]) -> None:
        if leads:
            post(Checkpoint(saved_by(save)))

    os.environ[LIMIT_VARIABLE] = lesson.minutes_limit
    torch.set_num_threads(usable_threads(cpus))
    # A GPU that Ray declares but torch cannot use leaves the work on the CPU.
    device = str(ray.train.torch.get_device()) if torch.cuda.is_available() else "cpu"
    saved: Any = ray.get(launcher.checkpoint.remote(name))
    hooks = Hooks(report=post, checkpoint=checkpoint, checkpoint_seconds=lesson.checkpoint_seconds)
    with ExitStack() as stack:
        try:
            parent = stack.enter_context(unpacked(lesson.start_from)) if lesson.start_from else None
            model = fit(
                lesson.split,
                lesson.settings,
                lesson.context,
                hooks=hooks,
                device=device,
                resume=stack.enter_context(unpacked(saved)) if saved else None,
                start_from=Model.load(parent) if parent else None,
            )
        except FleetdiffError as error:  # raised, it would be retried and buried in a traceback
            post(Failed(str(error), resumable=False))
        else:
            post(Finished(saved_by(model.save)))

"""One model's TorchTrainer: its workers, their restarts, and as few helpers as Ray allows."""

import os
import tempfile
from typing import Any

import ray
from ray.actor import ActorHandle
from ray.train import FailureConfig, RunConfig, ScalingConfig, TrainingFailedError
from ray.train.torch import TorchConfig, TorchTrainer

from fleetdiff.distributed.resources import Allocation
from fleetdiff.distributed.session import EMBEDDED_VARIABLE
from fleetdiff.distributed.train.launcher import Failed, last_line
from fleetdiff.distributed.train.process_group import LocalGroupConfig

RESTARTS = 3


class _LeanTrainer(TorchTrainer):
    """Each of Ray's helpers is a process that takes seconds of a core to start."""

    def _create_default_callbacks(self) -> list[Any]:
        unneeded = {"DatasetsCallback"}
        if _is_embedded():  # it ends with the command, and its placement groups with it
            unneeded.add("PlacementGroupCleanerCallback")
        callbacks = super()._create_default_callbacks()  # type: ignore[misc]
        return [callback for callback in callbacks if type(callback).__name__ not in unneeded]


def run_trainer(
    name: str, lesson: ray.ObjectRef, launcher: ActorHandle, allocation: Allocation
) -> None:
    def train_loop() -> None:
        from fleetdiff.distributed.train.worker import train_worker

        train_worker(name, ray.get(lesson), launcher, allocation.cpus)

    os.environ.setdefault("RAY_TRAIN_HEALTH_CHECK_INTERVAL_S", "0.5")
    os.environ.setdefault("RAY_TRAIN_WORKER_GROUP_START_TIMEOUT_S", "600")  # a node may be booting
    if _is_embedded():
        os.environ.setdefault("RAY_TRAIN_ENABLE_PREEMPTION_WATCHER", "0")
    local = allocation.workers == 1 or _is_embedded()
    resources = {"CPU": allocation.cpus} | ({"GPU": allocation.gpus} if allocation.gpus else {})
    with tempfile.TemporaryDirectory(prefix="fleetdiff-") as scratch:
        trainer = _LeanTrainer(
            train_loop,
            torch_config=LocalGroupConfig(scratch) if local else TorchConfig(),  # type: ignore[arg-type]
            scaling_config=ScalingConfig(
                num_workers=allocation.workers,
                use_gpu=bool(allocation.gpus),
                resources_per_worker=resources,
            ),
            run_config=RunConfig(
                name=name, storage_path=scratch, failure_config=FailureConfig(RESTARTS)
            ),
        )
        try:
            trainer.fit()
        except TrainingFailedError as error:
            reason = f"Its workers failed {RESTARTS + 1} times, last with: {last_line(error)}"
            ray.get(launcher.post.remote(name, Failed(reason, resumable=True)))


def _is_embedded() -> bool:
    return EMBEDDED_VARIABLE in os.environ

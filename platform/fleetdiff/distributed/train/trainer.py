"""One model's TorchTrainer: its workers, their restarts, and as few helpers as Ray allows."""

import os
import tempfile

import ray
from ray.actor import ActorHandle
from ray.train import FailureConfig, RunConfig, ScalingConfig, TrainingFailedError
from ray.train.torch import TorchConfig, TorchTrainer

from fleetdiff.distributed.internals import drop_callbacks
from fleetdiff.distributed.resources import Allocation
from fleetdiff.distributed.session import EMBEDDED_VARIABLE
from fleetdiff.distributed.train.events import Failed
from fleetdiff.distributed.train.process_group import LocalGroupConfig
from fleetdiff.errors import last_line

RESTARTS = 3
UNNEEDED_HELPERS = ["DatasetsCallback"]
UNNEEDED_IF_EMBEDDED = ["PlacementGroupCleanerCallback"]  # its groups end with the command


def run_trainer(
    name: str,
    job: ray.ObjectRef,
    launcher: ActorHandle,
    allocation: Allocation,
    checkpoint_seconds: float,
) -> None:
    def train_loop() -> None:
        from fleetdiff.distributed.train.worker import train_worker

        train_worker(name, ray.get(job), launcher, allocation.cpus, checkpoint_seconds)

    os.environ.setdefault("RAY_TRAIN_HEALTH_CHECK_INTERVAL_S", "0.5")
    os.environ.setdefault("RAY_TRAIN_WORKER_GROUP_START_TIMEOUT_S", "600")  # a node may be booting
    if embedded := EMBEDDED_VARIABLE in os.environ:
        os.environ.setdefault("RAY_TRAIN_ENABLE_PREEMPTION_WATCHER", "0")
    local = allocation.workers == 1 or embedded
    backend = allocation.backend
    with tempfile.TemporaryDirectory(prefix="fleetdiff-") as scratch:
        trainer = TorchTrainer(
            train_loop,
            torch_config=LocalGroupConfig(scratch, backend) if local else TorchConfig(backend),  # type: ignore[arg-type]
            scaling_config=ScalingConfig(
                num_workers=allocation.workers,
                use_gpu=bool(allocation.gpus),
                resources_per_worker=allocation.bundle,
            ),
            run_config=RunConfig(
                name=name, storage_path=scratch, failure_config=FailureConfig(RESTARTS)
            ),
        )
        drop_callbacks(trainer, UNNEEDED_HELPERS + UNNEEDED_IF_EMBEDDED * embedded)
        try:
            trainer.fit()
        except TrainingFailedError as error:
            reason = f"Its workers failed {RESTARTS + 1} times, last with: {last_line(error)}"
            ray.get(launcher.post.remote(name, Failed(reason, resumable=True)))

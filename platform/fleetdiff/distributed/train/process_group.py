"""How the workers of one machine find each other without listening on the network.

Ray's TorchConfig opens a store on every interface, even for one worker. It also makes the
controller import torch, which this module does not.
"""

import os
import sys
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ray
from ray.train.backend import Backend, BackendConfig

LOOPBACK_INTERFACE = "lo0" if sys.platform == "darwin" else "lo"


class _LocalGroup(Backend):
    share_cuda_visible_devices = True

    def on_start(self, worker_group: Any, backend_config: Any) -> None:
        size = len(worker_group)
        if size > 1:
            meeting = Path(backend_config.folder, uuid.uuid4().hex)  # new after each restart
            joins = [
                worker_group.execute_single_async(
                    rank, _join, meeting.as_uri(), backend_config.backend, rank, size
                )
                for rank in range(size)
            ]
            ray.get(joins)


@dataclass
class LocalGroupConfig(BackendConfig):
    folder: str
    backend: str

    @property
    def backend_cls(self) -> type[Backend]:
        return _LocalGroup


def _join(meeting: str, backend: str, rank: int, size: int) -> None:
    import torch

    os.environ["GLOO_SOCKET_IFNAME"] = os.environ["NCCL_SOCKET_IFNAME"] = LOOPBACK_INTERFACE
    torch.distributed.init_process_group(backend, meeting, rank=rank, world_size=size)

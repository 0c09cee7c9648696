"""What each model asks of the cluster, and whether the cluster can ever give it."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import Field

from fleetdiff.errors import InputError
from fleetdiff.settings import Settings

MOST_NODES = 10_000  # stands in for an autoscaling group without a limit
CPUS_BESIDE_A_GPU = 4


class ResourceSettings(Settings):
    workers: int = Field(1, ge=1, description="Workers that train one model together.")
    cpus: int | None = Field(None, ge=1, description="Per worker. Default: an even share.")
    gpus: float | None = Field(
        None, ge=0, le=1, description="Per worker. Default: 1 if the cluster has any."
    )


@dataclass(frozen=True)
class Nodes:
    """A kind of node, and how many of them the cluster has or can start."""

    cpus: float
    gpus: float
    count: int = 1

    def room(self, cpus: int, gpus: float) -> int:
        by_gpu = math.floor(self.gpus / gpus) if gpus else math.inf
        return int(min(self.cpus // cpus, by_gpu)) * self.count


@dataclass(frozen=True)
class Allocation:
    workers: int
    cpus: int  # per worker
    gpus: float  # per worker
    models_at_once: int

    def __str__(self) -> str:
        each = f"{self.cpus} CPU{'s' * (self.cpus > 1)}" + f" and {self.gpus:g} GPU" * (
            self.gpus > 0
        )
        return each if self.workers == 1 else f"{self.workers} workers with {each}"


def allocate(settings: ResourceSettings, models: int, nodes: Sequence[Nodes]) -> Allocation:
    """Share the cluster evenly among `models`; a lone model gets every core of its node."""
    has_gpus = any(kind.gpus and kind.count for kind in nodes)
    gpus = float(has_gpus) if settings.gpus is None else settings.gpus

    def models_at_once(cpus: int) -> int:
        return min(sum(kind.room(cpus, gpus) for kind in nodes) // settings.workers, models)

    fewest = settings.cpus or 1
    if not models_at_once(fewest):
        offer = ", ".join(f"{k.count} x ({k.cpus:g} CPUs, {k.gpus:g} GPUs)" for k in nodes)
        raise InputError(
            f"One model asks for {settings.workers} x ({fewest} CPUs, {gpus:g} GPUs), and the "
            f"cluster's nodes can never offer more than {offer}. Ask for fewer workers, CPUs "
            "or GPUs, or add nodes."
        )
    most = settings.cpus or (CPUS_BESIDE_A_GPU if gpus else int(max(k.cpus for k in nodes)))
    cpus = max(range(fewest, most + 1), key=lambda cpus: (models_at_once(cpus), cpus))
    return Allocation(settings.workers, cpus, gpus, models_at_once(cpus))


def cluster_nodes() -> list[Nodes]:
    """The nodes that an autoscaler may start or, without one, those that are there."""
    import ray  # reading a study file should not wait for it

    config = ray._private.state.state.get_cluster_config()  # Ray has no public way to ask
    groups = [
        Nodes(group.resources["CPU"], group.resources["GPU"], _limit(group.max_count))
        for group in (config.node_group_configs if config else [])
    ]
    alive = [node["Resources"] for node in ray.nodes() if node["Alive"]]
    present = [Nodes(node.get("CPU", 0), node.get("GPU", 0)) for node in alive]
    return max(present, groups, key=lambda kinds: sum(kind.cpus * kind.count for kind in kinds))


def usable_threads(cpus: int) -> int:
    """A node may declare more CPUs than it has, and surplus threads only hold each other up."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cpus, allowed or 1)


def _limit(max_count: int) -> int:
    return MOST_NODES if max_count < 0 else max_count

"""What each model and each pool of actors asks of the cluster, and whether it can ever be had."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import Field

from fleetdiff.data.notes import counted
from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.settings import Settings

MOST_NODES = 10_000  # stands in for an autoscaling group without a limit
CPUS_BESIDE_A_GPU = 4
SAMPLERS_PER_GPU = 4  # one alone leaves the card idle while it calibrates and writes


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
        each = counted(self.cpus, "CPU") + f" and {self.gpus:g} GPU" * (self.gpus > 0)
        return each if self.workers == 1 else f"{self.workers} workers with {each}"


@dataclass(frozen=True)
class ActorPoolSpec:
    size: int
    gpu_share: float  # of each actor, beside one CPU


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


def plan_pool(wanted: int) -> ActorPoolSpec:
    """Up to `wanted` actors, on GPUs if the cluster has any or can start some."""
    nodes = cluster_nodes()
    for gpu_share in (1 / SAMPLERS_PER_GPU, 0):
        if room := sum(kind.room(1, gpu_share) for kind in nodes):
            return ActorPoolSpec(min(wanted, room), gpu_share)
    raise FleetdiffError(
        "The Ray cluster has no node with a CPU for sampling. Add a worker node, "
        "or unset RAY_ADDRESS to work on this machine."
    )


def cluster_nodes() -> list[Nodes]:
    """The nodes that an autoscaler may start or, without one, those that are there."""
    import ray  # reading a study file should not wait for it

    from fleetdiff.distributed.internals import node_groups

    groups = [Nodes(cpus, gpus, MOST_NODES if n < 0 else n) for cpus, gpus, n in node_groups()]
    alive = [node["Resources"] for node in ray.nodes() if node["Alive"]]
    present = [Nodes(node.get("CPU", 0), node.get("GPU", 0)) for node in alive]
    return max(present, groups, key=lambda kinds: sum(kind.cpus * kind.count for kind in kinds))

"""Asking the cluster for room. Only an embedded one is known not to grow, so only it refuses."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import ray
from ray.util.placement_group import PlacementGroup, placement_group, remove_placement_group

from fleetdiff.devices import gpu_fault, wanted_gpus
from fleetdiff.distributed.resources import (
    SAMPLERS_PER_GPU,
    ActorPoolSpec,
    Allocation,
    Node,
    ResourceSettings,
    allocate,
)
from fleetdiff.distributed.session import is_embedded
from fleetdiff.distributed.waiting import Waiting
from fleetdiff.progress import say

QUEUED_MODELS = 8  # beyond those that fit, for an autoscaler to see. Each holds a process.
FIRST_NOTICE_SECONDS, PROBE_SECONDS = 3, 120
ALL_GPUS_VISIBLE = {"RAY_EXPERIMENTAL_NOSET_CUDA_VISIBLE_DEVICES": "1"}

_faults: dict[str, str | None] = {}  # by node id


def allocation_for(settings: ResourceSettings, models: int) -> Allocation:
    """A node's size is known once it is up, so the least that a model needs comes first."""
    settings = settings.model_copy(update={"gpus": (gpus := _gpus(settings.gpus))})
    if not is_embedded():
        await_room(Allocation(settings.workers, settings.cpus or 1, gpus, 1))
    allocation = allocate(settings, models, nodes_up())
    # NCCL refuses two workers on one card, and the CPUs that stand in for a card that fails.
    if settings.workers > 1 and gpus == 1 and _gpu_faults() == {None}:
        allocation = replace(allocation, backend="nccl")
    queued = 0 if is_embedded() else QUEUED_MODELS
    return replace(allocation, models_at_once=min(models, allocation.models_at_once + queued))


def plan_pool(wanted: int, gpus: float | None = None) -> ActorPoolSpec:
    """An actor without a place holds nothing up, so a cluster that may grow is asked for all."""
    share = 1 / SAMPLERS_PER_GPU if _gpus(gpus) else 0
    if is_embedded():
        wanted = allocate(ResourceSettings(cpus=1, gpus=share), wanted, nodes_up()).models_at_once
    return ActorPoolSpec(wanted, share)


def await_room(allocation: Allocation) -> None:
    """Return once one model's workers could start."""
    with reserved(allocation):
        pass


@contextmanager
def reserved(allocation: Allocation) -> Iterator[PlacementGroup]:
    """Room for one model's workers. Until there is some, an autoscaler sees the demand."""
    waiting = Waiting(str(allocation), FIRST_NOTICE_SECONDS)
    group = placement_group([allocation.bundle] * allocation.workers)
    try:
        while not group.wait(1):
            waiting.check()
        yield group
    finally:
        remove_placement_group(group)


def _alive() -> dict[str, Node]:
    nodes = {node["NodeID"]: node["Resources"] for node in ray.nodes() if node["Alive"]}
    return {name: Node(has.get("CPU", 0), has.get("GPU", 0)) for name, has in nodes.items()}


def nodes_up() -> list[Node]:
    return list(_alive().values())


def _gpus(asked: float | None) -> float:
    """Unless the user says, a whole one if every GPU that is up works."""
    if (gpus := wanted_gpus(asked)) is not None:
        return gpus
    faults = _gpu_faults()
    if fault := next(filter(None, faults), None):
        say(f"Ray lists a GPU, but {fault} The CPUs are used instead.")
    return float(faults == {None})


def _gpu_faults() -> set[str | None]:
    """Of the nodes with GPUs. None stands for those that work."""
    names = [name for name, node in _alive().items() if node.gpus and node.cpus]
    probes = {name: _probe(name) for name in names if name not in _faults}
    for name, probe in probes.items():
        try:
            _faults[name] = ray.get(probe, timeout=PROBE_SECONDS)
        except ray.exceptions.RayError:  # the node is leaving
            ray.cancel(probe, force=True)
    return {_faults[name] for name in names if name in _faults}


def _probe(node: str) -> ray.ObjectRef:
    """It reserves nothing, so a busy node answers too. It then exits, to free the card's memory."""
    task = ray.remote(num_cpus=0, max_calls=1, max_retries=0)(lambda: gpu_fault())
    place = {"ray.io/node-id": node}
    return task.options(label_selector=place, runtime_env={"env_vars": ALL_GPUS_VISIBLE}).remote()

"""How many sampling actors to start, and what each asks of the cluster."""

from dataclasses import dataclass

from fleetdiff.distributed.resources import cluster_nodes
from fleetdiff.errors import FleetdiffError

SAMPLERS_PER_GPU = 4  # one alone leaves the card idle while it calibrates and writes


@dataclass(frozen=True)
class Crew:
    size: int
    gpu_share: float  # of each actor, beside one CPU


def plan_crew(wanted: int) -> Crew:
    """Up to `wanted` actors, on GPUs if the cluster has any or can start some."""
    nodes = cluster_nodes()
    for gpu_share in (1 / SAMPLERS_PER_GPU, 0):
        if room := sum(kind.room(1, gpu_share) for kind in nodes):
            return Crew(min(wanted, room), gpu_share)
    raise FleetdiffError(
        "The Ray cluster has no node with a CPU for sampling. Add a worker node, "
        "or unset RAY_ADDRESS to work on this machine."
    )

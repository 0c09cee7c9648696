"""The threads and the device that a Ray worker computes on."""

import ray
import torch

from fleetdiff.devices import gpu_fault
from fleetdiff.machine import usable_cpus


def assigned_device() -> str:
    """A GPU that was asked for, and that torch cannot use, leaves the work on the CPU."""
    return "cuda" if ray.get_gpu_ids() and not gpu_fault() else "cpu"


def use_threads(cpus: int) -> int:
    """A node may declare more CPUs than it has, and surplus threads only hold each other up."""
    torch.set_num_threads(min(cpus, usable_cpus()))
    return torch.get_num_threads()

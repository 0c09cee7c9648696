"""Whether to compute on a GPU. Ray counts cards that torch cannot use, so torch is asked."""

import functools
import math
import os
import warnings

from fleetdiff.errors import InputError

GPUS_VARIABLE = "FLEETDIFF_GPUS"
GPU_NEEDS = "torch's CUDA build needs NVIDIA's driver 580 or later, and a card newer than the V100."
NO_USABLE_GPU = (
    "A GPU was asked for, but torch could not use it, and the CPU did the work. "
    "`fleetdiff check-gpu` on that machine says why."
)


def wanted_gpus(gpus: float | None = None) -> float | None:
    """What the user asks for each worker. None leaves it to what is there."""
    text = os.environ.get(GPUS_VARIABLE, "").strip() if gpus is None else str(gpus)
    if not text:
        return None
    try:
        share = float(text)
    except ValueError:
        share = math.nan
    if not 0 <= share <= 1:
        source = GPUS_VARIABLE if gpus is None else "--gpus"
        raise InputError(
            f"{source} is {text!r:.40}. Give 0 for no GPU, or up to 1 for each worker."
        )
    return share


def local_device(gpus: float | None = None) -> str:
    """For work in this process. The variable may speak of a cluster, so only `gpus` can insist."""
    if wanted_gpus(gpus) == 0:
        return "cpu"
    if (fault := gpu_fault()) and gpus:
        raise InputError(f"--gpus asks for a GPU, but {fault} Use --gpus 0 for the CPU.")
    return "cpu" if fault else "cuda"


@functools.cache
def gpu_fault() -> str | None:
    """Why torch cannot compute on a GPU here. A card can be listed, and still have no kernels."""
    import torch

    if not torch.backends.cuda.is_built():
        return "this build of torch has no CUDA."
    try:
        with warnings.catch_warnings(action="ignore"):
            ones = torch.ones(2, 2, device="cuda")
            (ones @ ones).sum().item()
    except Exception as error:  # torch has no one type for these
        cause = str(error).strip().partition("\n")[0].partition(". ")[0].rstrip(".")[:200]
        return f"torch cannot use one ({cause}). {GPU_NEEDS}"
    return None

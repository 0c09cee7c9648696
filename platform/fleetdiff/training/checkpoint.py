"""Where training stands, and that state as files of safetensors and JSON."""

import json
from dataclasses import astuple, dataclass, field

import torch
from safetensors import SafetensorError
from safetensors.torch import load, save

from fleetdiff.errors import FleetdiffError
from fleetdiff.storage.location import Files

FORMAT_VERSION = 2  # that of the model whose networks it holds
# The stored keys of the fields of `Progress`, in order.
KEYS = ("stage", "iteration", "seconds", "stage_iteration", "stage_start", "findings")


@dataclass
class Progress:
    """Each iteration seeds its own random numbers, so this is the random state too."""

    stage: str = "training"
    iteration: int = 0
    seconds: float = 0.0
    stage_iteration: int = 0
    stage_start: float = 0.0  # as a fraction of the budget
    findings: dict[str, float] = field(default_factory=dict)  # what validation has seen so far


def encode_checkpoint(progress: Progress, tensors: dict[str, torch.Tensor]) -> Files:
    on_cpu = {name: tensor.detach().cpu().contiguous() for name, tensor in tensors.items()}
    position = dict(zip(KEYS, astuple(progress), strict=True))
    described = json.dumps({"format_version": FORMAT_VERSION, "position": position})
    return {"state.safetensors": save(on_cpu), "state.json": described.encode()}


def is_of_format_1(files: Files) -> bool:
    return files.get("state.json", b"").startswith(b'{"format_version": 1,')


def decode_checkpoint(files: Files) -> tuple[Progress, dict[str, torch.Tensor]]:
    try:
        described = json.loads(files["state.json"])
        if described["format_version"] > FORMAT_VERSION:
            raise ValueError("written by a newer fleetdiff")
        progress = Progress(*(described["position"][key] for key in KEYS))
        return progress, load(files["state.safetensors"])
    except (ValueError, KeyError, TypeError, SafetensorError) as error:
        raise FleetdiffError(
            f"Cannot resume from the checkpoint ({error}). The same command again starts afresh."
        ) from None

"""Where training stands, and that state as a folder of safetensors and JSON."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from fleetdiff.errors import FleetdiffError

FORMAT_VERSION = 1


@dataclass
class Position:
    """Each iteration seeds its own random numbers, so this is the random state too."""

    stage: str = "training"
    iteration: int = 0
    seconds: float = 0.0
    stage_iteration: int = 0
    stage_start: float = 0.0  # as a fraction of the budget
    findings: dict[str, float] = field(default_factory=dict)  # what validation has seen so far


def save_checkpoint(folder: Path, position: Position, tensors: dict[str, torch.Tensor]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    on_cpu = {name: tensor.detach().cpu().contiguous() for name, tensor in tensors.items()}
    save_file(on_cpu, folder / "state.safetensors")
    described = {"format_version": FORMAT_VERSION, "position": asdict(position)}
    (folder / "state.json").write_text(json.dumps(described))


def load_checkpoint(folder: Path) -> tuple[Position, dict[str, torch.Tensor]]:
    try:
        described = json.loads((folder / "state.json").read_text())
        if described["format_version"] > FORMAT_VERSION:
            raise ValueError("written by a newer fleetdiff")
        return Position(**described["position"]), load_file(folder / "state.safetensors")
    except (OSError, ValueError, KeyError, TypeError, SafetensorError) as error:
        raise FleetdiffError(
            f"{folder}: cannot resume from this checkpoint ({error}). Remove it to start afresh."
        ) from None

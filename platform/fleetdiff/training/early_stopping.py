"""Early stopping: end training before the network memorises its training days."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import torch

from fleetdiff.diffusion.denoiser import Network
from fleetdiff.diffusion.losses import denoising_loss
from fleetdiff.diffusion.precision import mixed_precision
from fleetdiff.diffusion.schedules import Schedule
from fleetdiff.training.data_parallel import agreed
from fleetdiff.training.dataset import Dataset
from fleetdiff.training.loop import Review

LEAST_NOVELTY = 0.95
LOSS_TOLERANCE = 1.01
SAFE_EPOCHS = 100  # no copying sets in before each day has been seen so often
VALIDATION_VALUES = 2**15
PROBES = 256
MOST_NEIGHBOURS = 20_000


@dataclass(frozen=True)
class EarlyStopping:
    train: Dataset
    validation: Dataset
    schedule: Schedule
    epochs: Callable[[], float]
    draw: Callable[[Network, int], np.ndarray]  # so many days in kW

    def review(self, network: Network, findings: dict[str, float]) -> Review:
        metrics = {"validation_loss": agreed(self._held_out_loss(network), self.train.device)}
        if self.epochs() > SAFE_EPOCHS:
            metrics["novelty"] = agreed(self._novelty(network), self.train.device)
        # Too smooth days also lie near the training days, but only copying raises the loss.
        loss, best = metrics["validation_loss"], findings.get("best_loss", math.inf)
        copies = metrics.get("novelty", 1) < LEAST_NOVELTY and loss > best * LOSS_TOLERANCE
        findings["best_loss"] = min(loss, best)
        if copies:
            findings["copying"] = findings.get("copying", 0) + 1
        else:
            findings |= metrics | {"copying": 0}
        return Review(metrics, keep=not copies, stop=findings["copying"] >= 2)

    @torch.no_grad()
    def _held_out_loss(self, network: Network) -> float:
        random = torch.Generator().manual_seed(0)
        size = int(np.clip(VALIDATION_VALUES // self.train.kw[0].size, 32, 256))
        with mixed_precision(self.train.device):
            batch = self.validation.batch(size, random)
            return denoising_loss(network, batch, self.schedule, random).item()

    def _novelty(self, network: Network) -> float:
        """How far drawn days lie from the training days, as a share of how far real ones do."""
        probes = min(PROBES, max(64, PROBES * 96 // self.train.kw[0].size))
        drawn = torch.cdist(self._points(self.draw(network, probes)), self._neighbours).amin(dim=1)
        return _typical(drawn) / self._usual_distance if self._usual_distance else 1.0

    @cached_property
    def _neighbours(self) -> torch.Tensor:
        return self._points(self.train.kw[:: 1 + len(self.train.kw) // MOST_NEIGHBOURS])

    @cached_property
    def _usual_distance(self) -> float:
        some = self._neighbours[:: 1 + len(self._neighbours) // (4 * PROBES)]
        return _typical(torch.cdist(some, self._neighbours).kthvalue(2, dim=1).values)

    def _points(self, kw: np.ndarray) -> torch.Tensor:
        return torch.from_numpy(np.arcsinh(kw / self._size).reshape(len(kw), -1))

    @cached_property
    def _size(self) -> np.ndarray:
        return np.asarray(np.abs(self.train.kw).mean(axis=(0, 2))[:, None] + np.float32(1e-9))


def _typical(distances: torch.Tensor) -> float:
    """Days that recur exactly, such as idle ones, are left out."""
    apart = distances[distances > 1e-3]
    return apart.median().item() if len(apart) else 0.0

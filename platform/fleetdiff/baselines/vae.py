"""A variational autoencoder: five dense layers each way, as in the paper."""

import copy
import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor, nn

from fleetdiff.baselines.budget import fractions_spent

LATENT, WIDTH, BATCH = 24, 256, 128
LEARNING_RATE = 1e-3
STEPS_BETWEEN_CHECKS = 100


class Autoencoder(nn.Module):
    """The decoder also gives each value's deviation; without it, days come out far too smooth."""

    def __init__(self, size: int) -> None:
        super().__init__()
        self.encoder = _dense(size, 2 * LATENT)
        self.decoder = _dense(LATENT, 2 * size)

    def loss(self, days: Tensor) -> Tensor:
        """The negative evidence lower bound per value, up to a constant."""
        mean, deviation = _gaussian(self.encoder(days))
        divergence = (mean**2 + deviation**2 - 1) / 2 - deviation.log()
        centre, std = _gaussian(self.decoder(mean + deviation * torch.randn_like(mean)))
        misfit = ((days - centre) / std) ** 2 / 2 + std.log()
        return (misfit.sum() + divergence.sum()) / days.numel()


def fit_vae(
    train: np.ndarray, validation: np.ndarray, seconds: float, seed: int
) -> Callable[[int, int], np.ndarray]:
    """Train for the whole budget, and keep the weights that did best on validation days."""
    days, held_out = (torch.from_numpy(x).float().flatten(1) for x in (train, validation))
    torch.manual_seed(seed)
    network = Autoencoder(days.shape[1])
    optimiser = torch.optim.AdamW(network.parameters(), fused=True)
    best = (math.inf, network)

    def best_so_far() -> tuple[float, Autoencoder]:
        with torch.no_grad():
            loss = float(network.loss(held_out))
        return (loss, copy.deepcopy(network)) if loss < best[0] else best

    for step, spent in enumerate(fractions_spent(seconds), start=1):
        optimiser.param_groups[0]["lr"] = LEARNING_RATE * (1 - spent)
        optimiser.zero_grad()
        network.loss(days[torch.randint(len(days), (BATCH,))]).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()
        if step % STEPS_BETWEEN_CHECKS == 0:
            best = best_so_far()
    decoder = best_so_far()[1].decoder

    @torch.no_grad()
    def draw(days: int, seed: int) -> np.ndarray:
        generator = torch.Generator().manual_seed(seed)
        centre, std = _gaussian(decoder(torch.randn(days, LATENT, generator=generator)))
        return (centre + std * torch.randn(centre.shape, generator=generator)).numpy()

    return draw


def _dense(inputs: int, outputs: int) -> nn.Sequential:
    sizes = pairwise([inputs, WIDTH, WIDTH, WIDTH, WIDTH, outputs])
    layers = [layer for size in sizes for layer in (nn.Linear(*size), nn.GELU())]
    return nn.Sequential(*layers[:-1])


def _gaussian(output: Tensor) -> tuple[Tensor, Tensor]:
    mean, raw = output.chunk(2, dim=1)
    return mean, nn.functional.softplus(raw) + 0.01

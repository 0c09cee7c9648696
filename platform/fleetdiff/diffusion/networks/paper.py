"""EnergyDiff's denoiser as published (arXiv 2407.13538). It takes no conditions."""

import math

import torch
from torch import nn

from fleetdiff.diffusion.denoiser import Embedded, Network, sinusoids, zeroed
from fleetdiff.diffusion.networks.folding import fold, unfold
from fleetdiff.diffusion.schedules import cosine_sigmas

KERNEL = 5
HEADS = 4


class ScaleShift(nn.Module):
    """A learned scale and shift for each index, which starts as the identity."""

    def __init__(self, size: int, width: int) -> None:
        super().__init__()
        self.width = width
        self.layers = nn.Sequential(
            nn.Linear(width, width), nn.SiLU(), zeroed(nn.Linear(width, 2 * size))
        )

    def forward(self, index: torch.Tensor) -> list[torch.Tensor]:
        waves = sinusoids(index.float(), self.width, 1e-4, 1.0)
        scale, shift = self.layers(waves.to(next(self.parameters()).dtype)).chunk(2, dim=1)
        return [1 + scale, shift]


class PaperNetwork(Network):
    def __init__(self, channels: int, folding: int, width: int, depth: int) -> None:
        super().__init__()
        size = channels * folding
        self.folding = folding
        self.step = ScaleShift(size, width)
        self.convolution = nn.Conv1d(size, width, KERNEL, padding="same", padding_mode="circular")
        self.time_of_day = ScaleShift(width, width)
        self.blocks = nn.Sequential(*(_block(width) for _ in range(depth)))
        self.projection = nn.Linear(2 * width, size)
        self._sigmas = cosine_sigmas().float()  # not a buffer, which would be cast with the weights

    def forward(self, x: torch.Tensor, sigma: torch.Tensor, embedded: Embedded) -> torch.Tensor:
        step = torch.searchsorted(self._sigmas.to(x.device), sigma.flatten() * (1 - 1e-6))
        scale, shift = self.step(step)
        tokens = fold(x * (1 + sigma**2).rsqrt(), self.folding).to(self.projection.weight.dtype)
        tokens = self.convolution((tokens * scale[:, None] + shift[:, None]).mT).mT
        scale, shift = self.time_of_day(torch.arange(tokens.shape[1], device=x.device))
        tokens = tokens * scale + shift
        joined = torch.cat([self.blocks(tokens), tokens], dim=2)
        return unfold(self.projection(joined), self.folding).float()


def _block(width: int) -> nn.Module:
    return nn.TransformerEncoderLayer(
        width,
        math.gcd(HEADS, width),
        dim_feedforward=4 * width,
        dropout=0,
        activation=nn.functional.silu,
        batch_first=True,
        norm_first=True,
    )

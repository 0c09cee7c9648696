"""Noise levels. A noisy day is x + sigma * noise, so sigma^2 = (1 - alpha-bar) / alpha-bar."""

import math
from dataclasses import dataclass

import torch

DIFFUSION_STEPS = 4000
COSINE_OFFSET = 0.008
LARGEST_BETA = 0.999
KARRAS_RHO = 7


def cosine_sigmas(steps: int = DIFFUSION_STEPS) -> torch.Tensor:
    """Sigma of steps 1 to `steps`, rising (Nichol and Dhariwal 2021, eq. 17)."""
    time = torch.linspace(0, 1, steps + 1, dtype=torch.float64)
    curve = torch.cos((time + COSINE_OFFSET) / (1 + COSINE_OFFSET) * math.pi / 2) ** 2
    betas = (1 - curve[1:] / curve[:-1]).clamp(max=LARGEST_BETA)
    return (1 / torch.cumprod(1 - betas, 0) - 1).sqrt()


def karras_sigmas(count: int, sigma_min: float, sigma_max: float) -> list[float]:
    """`count` falling levels that crowd towards the lowest (Karras et al. 2022, eq. 5)."""
    roots = torch.linspace(sigma_max ** (1 / KARRAS_RHO), sigma_min ** (1 / KARRAS_RHO), count)
    return (roots**KARRAS_RHO).tolist()


@dataclass(frozen=True)
class CosineSchedule:
    """The paper's: every step is trained alike, and a sampler strides evenly over them."""

    def quantile(self, share: torch.Tensor) -> torch.Tensor:
        steps = (share * DIFFUSION_STEPS).long().clamp(max=DIFFUSION_STEPS - 1)
        return cosine_sigmas().float().to(share.device)[steps]

    def sigmas(self, count: int) -> list[float]:
        steps = torch.linspace(DIFFUSION_STEPS - 1, 0, count).round().long()
        return cosine_sigmas()[steps].tolist()


@dataclass(frozen=True)
class LogisticSchedule:
    """Trains mostly where detail is decided: log sigma is logistic, cut off at both ends."""

    sigma_min: float
    sigma_max: float
    median: float = 0.35
    scale: float = 0.9

    def quantile(self, share: torch.Tensor) -> torch.Tensor:
        low, high = (
            1 / (1 + (self.median / end) ** (1 / self.scale))
            for end in (self.sigma_min, self.sigma_max)
        )
        return self.median * torch.exp(self.scale * torch.logit(low + (high - low) * share))

    def sigmas(self, count: int) -> list[float]:
        return karras_sigmas(count, self.sigma_min, self.sigma_max)


Schedule = CosineSchedule | LogisticSchedule


def stratified(count: int, random: torch.Generator) -> torch.Tensor:
    """One uniform draw from each of `count` equal slices of [0, 1), which steadies the loss."""
    return (torch.arange(count) + torch.rand(count, generator=random)) / count

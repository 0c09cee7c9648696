"""Samplers: plain functions of a denoiser, a day at the first noise level, and falling levels.

A last level of 0 ends on the clean day.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import torch

Denoise = Callable[[torch.Tensor, float], torch.Tensor]  # (noisy day, sigma) -> clean day


def euler(denoise: Denoise, x: torch.Tensor, sigmas: Sequence[float]) -> torch.Tensor:
    """First order (DDIM). A distilled network is trained to make these few steps exact."""
    for sigma, lower in pairwise(sigmas):
        x = torch.lerp(denoise(x, sigma), x, lower / sigma)
    return x


def dpm_solver(denoise: Denoise, x: torch.Tensor, sigmas: Sequence[float]) -> torch.Tensor:
    """DPM-Solver++(2M) (Lu et al. 2022, algorithm 2)."""
    earlier: tuple[torch.Tensor, float] | None = None
    for sigma, lower in pairwise(sigmas):
        clean = aim = denoise(x, sigma)
        if earlier is not None and lower > 0:
            earlier_clean, higher = earlier
            reach = math.log(sigma / lower) / (2 * math.log(higher / sigma))
            aim = clean + reach * (clean - earlier_clean)
        x = torch.lerp(aim, x, lower / sigma)
        earlier = clean, sigma
    return x


def ancestral(
    denoise: Denoise, x: torch.Tensor, sigmas: Sequence[float], noise: Callable[[int], torch.Tensor]
) -> torch.Tensor:
    """Draw each step from the forward process's posterior (Ho et al. 2020, eq. 6 and 7)."""
    for step, (sigma, lower) in enumerate(pairwise(sigmas)):
        kept = (lower / sigma) ** 2
        x = torch.lerp(denoise(x, sigma), x, kept) + lower * math.sqrt(1 - kept) * noise(step)
    return x

"""The scale on which the refiner works: the logarithm of power, in sizes, above the day's floor."""

import torch

from fleetdiff.customers.quantiles import KNEE

DITHER = 0.001  # in level: finer detail is a meter's rounding, and not worth learning


def compressed(power: torch.Tensor) -> torch.Tensor:
    return (power.abs() / KNEE).log1p().copysign(power)


def expanded(level: torch.Tensor) -> torch.Tensor:
    return (KNEE * level.abs().expm1()).copysign(level)


def saturated(change: torch.Tensor, knee: torch.Tensor | float) -> torch.Tensor:
    return change / (change.abs() + knee)


def dithered(level: torch.Tensor, random: torch.Generator) -> torch.Tensor:
    return level + DITHER * torch.randn(level.shape, generator=random).to(level.device)


def snapped(level: torch.Tensor, limit: torch.Tensor | float) -> torch.Tensor:
    """Without the dither, so that a load which is off, or at its limit, is exactly so."""
    return torch.where((level - limit).abs() < 4 * DITHER, limit, level)

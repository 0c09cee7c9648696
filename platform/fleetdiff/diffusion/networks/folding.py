"""Folding: `factor` neighbouring steps become one token, so attention has fewer to compare."""

import torch


def fold(days: torch.Tensor, factor: int) -> torch.Tensor:
    """[day, channel, step] -> [day, step / factor, channel * factor]."""
    return days.unflatten(2, (-1, factor)).transpose(1, 2).flatten(2)


def unfold(tokens: torch.Tensor, factor: int) -> torch.Tensor:
    """The inverse of `fold`."""
    return tokens.unflatten(2, (-1, factor)).transpose(1, 2).flatten(2)

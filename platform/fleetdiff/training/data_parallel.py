"""Keeping the workers of one model in step. Alone, each function does nothing."""

from collections.abc import Sequence

import torch
from torch import distributed, nn


def rank() -> int:
    return distributed.get_rank() if distributed.is_initialized() else 0


def workers() -> int:
    return distributed.get_world_size() if distributed.is_initialized() else 1


def agreed(value: float, device: torch.device) -> float:
    """The first worker's value. A decision taken on each worker's own would deadlock them."""
    if workers() == 1:
        return value
    shared = torch.tensor(value, dtype=torch.float64, device=device)
    distributed.broadcast(shared, 0)
    return shared.item()


def average_gradients(parameters: Sequence[nn.Parameter]) -> None:
    """Data parallelism in one message: these networks are too small to gain from buckets."""
    if workers() == 1:
        return
    gradients = [parameter.grad for parameter in parameters if parameter.grad is not None]
    flat = torch.cat([gradient.flatten() for gradient in gradients])
    distributed.all_reduce(flat)
    flat /= workers()
    sizes = [gradient.numel() for gradient in gradients]
    for gradient, part in zip(gradients, flat.split(sizes), strict=True):
        gradient.copy_(part.view_as(gradient))

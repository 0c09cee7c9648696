"""Muon (Jordan et al. 2024): momentum, with each matrix's update made nearly orthogonal.

torch.optim.Muon gives the same steps, but one matrix at a time and always in bfloat16, which
costs a third of a small network's training step on a CPU.
"""

import math
from collections import defaultdict
from collections.abc import Iterable

import torch
from torch import nn

from fleetdiff.diffusion.precision import fast_dtype

MOMENTUM = 0.95
QUINTIC = (3.4445, -4.7750, 2.0315)
NEWTON_SCHULZ_STEPS = 5
ADAMW_UPDATE_SIZE = 0.2  # root mean square; matching it lets both optimisers share one rate


class Muon(torch.optim.Optimizer):
    def __init__(self, matrices: Iterable[nn.Parameter], lr: float, weight_decay: float) -> None:
        by_shape = defaultdict(list)
        for matrix in matrices:
            by_shape[matrix.shape].append(matrix)
        groups = [{"params": alike} for alike in by_shape.values()]
        super().__init__(groups, {"lr": lr, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        for group in self.param_groups:
            matrices = group["params"]
            gradient = torch.stack([matrix.grad for matrix in matrices])
            momentum = self.state[matrices[0]].setdefault("momentum", torch.zeros_like(gradient))
            momentum.lerp_(gradient, 1 - MOMENTUM)
            updates = _orthogonalised(gradient.lerp_(momentum, MOMENTUM))
            size = group["lr"] * ADAMW_UPDATE_SIZE * math.sqrt(max(matrices[0].shape))
            for matrix, update in zip(matrices, updates, strict=True):
                matrix.mul_(1 - group["lr"] * group["weight_decay"]).sub_(update, alpha=size)


def _orthogonalised(stack: torch.Tensor) -> torch.Tensor:
    if stack.shape[1] > stack.shape[2]:
        return _orthogonalised(stack.mT.contiguous()).mT
    a, b, c = QUINTIC
    x = (stack / stack.norm(dim=(1, 2), keepdim=True).clamp(min=1e-7)).to(fast_dtype(stack.device))
    for _ in range(NEWTON_SCHULZ_STEPS):
        gram = x @ x.mT
        x = torch.baddbmm(x, torch.baddbmm(gram, gram, gram, beta=b, alpha=c), x, beta=a)
    return x.float()

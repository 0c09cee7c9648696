"""Mixtures of Gaussians, with the components along the first axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import torch

LEAST_SCALE = 5e-4

Linear = TypeVar("Linear", bound=torch.nn.Linear)


class Mixture(NamedTuple):
    logits: torch.Tensor
    means: torch.Tensor
    log_scales: torch.Tensor

    def surprise(self, values: torch.Tensor) -> torch.Tensor:
        """The negative log likelihood."""
        scales = _scales(self.log_scales)
        densities = -0.5 * ((values - self.means) / scales).square() - scales.log()
        return 0.5 * math.log(2 * math.pi) - (self.logits.log_softmax(0) + densities).logsumexp(0)

    def draw(self, uniform: torch.Tensor, normal: torch.Tensor) -> torch.Tensor:
        """`uniform` chooses the component, and `normal` the value within it."""
        running = self.logits.clamp(-40, 40).exp_().cumsum_(0)
        chosen = running[:-1].lt_(uniform * running[-1]).sum(0, keepdim=True).long()
        scale = _scales(self.log_scales.gather(0, chosen))
        return self.means.gather(0, chosen).addcmul_(scale, normal)[0]


def starting_at(layer: Linear, log_scales: Sequence[float]) -> Linear:
    """A layer that gives a mixture's logits, moves and log scales, set to begin with these."""
    layer.weight.data *= 0.1
    layer.bias.data[-len(log_scales) :] = torch.tensor(log_scales)
    return layer


def _scales(log_scales: torch.Tensor) -> torch.Tensor:
    return log_scales.clamp(max=1).exp() + LEAST_SCALE

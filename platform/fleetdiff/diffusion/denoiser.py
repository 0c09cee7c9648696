"""What every network here predicts, the velocity v (Salimans and Ho 2022), and how it is used."""

from typing import TypeVar

import torch
from torch import nn

from fleetdiff.diffusion.samplers import Denoise

Embedded = tuple[torch.Tensor, ...]


class Trainable(nn.Module):
    def matrices(self) -> list[nn.Parameter]:
        """The weights that Muon trains. AdamW takes the rest."""
        return []


Trained = TypeVar("Trained", bound=Trainable)


class Network(Trainable):
    def embed(self, features: torch.Tensor) -> Embedded:
        """The part of the work that depends on a day's conditions alone, done once per day."""
        return ()

    def forward(self, x: torch.Tensor, sigma: torch.Tensor, embedded: Embedded) -> torch.Tensor:
        """Velocity [day, channel, step] of noisy days. `sigma` is [day, 1, 1] or [1, 1, 1]."""
        raise NotImplementedError


def velocity(x: torch.Tensor, clean: torch.Tensor, sigma: torch.Tensor) -> torch.Tensor:
    """The velocity that leads from `x` to `clean`."""
    variance = 1 + sigma**2
    return (x / variance - clean) * variance.sqrt() / sigma


def denoised(x: torch.Tensor, v: torch.Tensor, sigma: torch.Tensor) -> torch.Tensor:
    """The inverse of `velocity`."""
    variance = 1 + sigma**2
    return x / variance - v * (sigma * variance.rsqrt())


def denoiser(network: Network, features: torch.Tensor) -> Denoise:
    """The network as samplers take it, for days with these conditions."""
    embedded = network.embed(features)

    def denoise(x: torch.Tensor, sigma: float) -> torch.Tensor:
        level = x.new_full((1, 1, 1), sigma)
        return denoised(x, network(x, level, embedded), level)

    return denoise


def velocity_error(
    network: Network,
    x: torch.Tensor,
    clean: torch.Tensor,
    sigma: torch.Tensor,
    features: torch.Tensor,
) -> torch.Tensor:
    """Mean squared error of each day [day]."""
    predicted = network(x, sigma, network.embed(features))
    return (predicted - velocity(x, clean, sigma)).square().mean((1, 2))


def sinusoids(values: torch.Tensor, width: int, slowest: float, fastest: float) -> torch.Tensor:
    """[n] -> [n, width]: sines and cosines at geometrically spaced angular frequencies."""
    spacing = torch.linspace(0, 1, width // 2, device=values.device)
    angles = values[:, None] * slowest * (fastest / slowest) ** spacing
    return torch.cat([angles.sin(), angles.cos()], dim=1)


def zeroed(layer: nn.Linear) -> nn.Linear:
    for parameter in layer.parameters():
        nn.init.zeros_(parameter)
    return layer

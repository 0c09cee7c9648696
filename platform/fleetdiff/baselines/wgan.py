"""A convolutional Wasserstein GAN with gradient penalty: six layers draw, five criticise."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor, nn
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from fleetdiff.baselines.budget import fractions_spent

LATENT, GRAINS, BATCH = 64, 2, 64
WIDTHS = (64, 48, 32, 16)  # from the coarsest layer to the finest
LEARNING_RATE = 2e-3
CRITIC_STEPS = 2
PENALTY = 1
DAYS_AT_A_TIME = 256


class Artist(nn.Module):
    """Fresh noise joins at the finest layer; from the code alone, days come out far too smooth."""

    def __init__(self, channels: int, steps: int) -> None:
        super().__init__()
        self.steps = steps
        shape = WIDTHS[0], _coarsest(steps)
        layers = [nn.Linear(LATENT, math.prod(shape)), nn.Unflatten(1, shape)]
        for coarse, fine in pairwise(WIDTHS):
            layers += [nn.GELU(), nn.ConvTranspose1d(coarse, fine, 4, stride=2, padding=1)]
        self.outline = nn.Sequential(*layers, nn.GELU())
        self.mix = nn.Conv1d(WIDTHS[-1] + GRAINS, WIDTHS[-1], 5, padding=2)
        self.finish = nn.Conv1d(WIDTHS[-1], channels, 5, padding=2)

    def forward(self, days: int, generator: torch.Generator | None = None) -> Tensor:
        outline = self.outline(torch.randn(days, LATENT, generator=generator))[..., : self.steps]
        grain = torch.randn(days, GRAINS, self.steps, generator=generator)
        return self.finish(nn.functional.gelu(self.mix(torch.cat([outline, grain], dim=1))))


def fit_wgan(
    train: np.ndarray, validation: np.ndarray, seconds: float, seed: int
) -> Callable[[int, int], np.ndarray]:
    """Train for the whole budget. A GAN has no likelihood, so `validation` goes unused."""
    real = torch.from_numpy(train).float()
    _, channels, steps = real.shape
    torch.manual_seed(seed)
    artist, critic = Artist(channels, steps), _critic(channels, steps)
    average = AveragedModel(artist, multi_avg_fn=get_ema_multi_avg_fn(0.98))
    artist_optimiser, critic_optimiser = (
        torch.optim.Adam(network.parameters(), betas=(0.5, 0.9), fused=True)
        for network in (artist, critic)
    )

    for step, spent in enumerate(fractions_spent(seconds), start=1):
        rate = LEARNING_RATE * (1 - spent)
        with torch.no_grad():
            batches = real[torch.randint(len(real), (BATCH,))], artist(BATCH)
        _descend(critic_optimiser, _critic_loss(critic, *batches), rate)
        if step % CRITIC_STEPS == 0:
            _descend(artist_optimiser, -critic(artist(BATCH)).mean(), rate)
            average.update_parameters(artist)

    @torch.no_grad()
    def draw(days: int, seed: int) -> np.ndarray:
        generator = torch.Generator().manual_seed(seed)
        batches = [average(DAYS_AT_A_TIME, generator) for _ in range(0, days, DAYS_AT_A_TIME)]
        return torch.cat(batches)[:days].numpy()

    return draw


def _critic_loss(critic: nn.Module, real: Tensor, fake: Tensor) -> Tensor:
    between = torch.lerp(real, fake, torch.rand(len(real), 1, 1)).requires_grad_()
    (slope,) = torch.autograd.grad(critic(between).sum(), between, create_graph=True)
    penalty = (slope.flatten(1).norm(dim=1) - 1).square().mean()
    return critic(fake).mean() - critic(real).mean() + PENALTY * penalty


def _descend(optimiser: torch.optim.Optimizer, loss: Tensor, rate: float) -> None:
    optimiser.param_groups[0]["lr"] = rate
    optimiser.zero_grad()
    loss.backward()
    optimiser.step()


def _coarsest(steps: int) -> int:
    return math.ceil(steps / 2 ** (len(WIDTHS) - 1))


def _critic(channels: int, steps: int) -> nn.Sequential:
    layers: list[nn.Module] = [nn.Conv1d(channels, WIDTHS[-1], 5, padding=2)]
    for fine, coarse in pairwise(reversed(WIDTHS)):
        layers += [nn.LeakyReLU(0.2), nn.Conv1d(fine, coarse, 5, stride=2, padding=2)]
    layers += [nn.LeakyReLU(0.2), nn.Flatten(), nn.Linear(WIDTHS[0] * _coarsest(steps), 1)]
    return nn.Sequential(*layers)

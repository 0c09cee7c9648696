"""What the two stages of training minimise."""

from collections.abc import Sequence

import torch

from fleetdiff.diffusion.denoiser import Network, denoiser, velocity_error
from fleetdiff.diffusion.samplers import dpm_solver, euler
from fleetdiff.diffusion.schedules import Schedule, stratified

Batch = tuple[torch.Tensor, torch.Tensor]  # scaled days [day, channel, step], and their features


def denoising_loss(
    network: Network, batch: Batch, schedule: Schedule, random: torch.Generator
) -> torch.Tensor:
    clean, features = batch
    sigma = schedule.quantile(stratified(len(clean), random)).to(clean.device)[:, None, None]
    x = clean + sigma * _noise(clean, random)
    return velocity_error(network, x, clean, sigma, features).mean()


def distillation_loss(
    student: Network,
    teacher: Network,
    batch: Batch,
    sigmas: tuple[Sequence[float], Sequence[float]],
    random: torch.Generator,
) -> torch.Tensor:
    """From the same noise, the student's few Euler steps must end where the teacher's solver does.

    `sigmas` are the levels of each. The steps are trained together, so that the last makes up for
    what the first blurs. Trained apart, they lose peaks.
    """
    days, features = batch
    x = _noise(days, random) * (1 + sigmas[0][0] ** 2) ** 0.5
    with torch.no_grad():
        aim = dpm_solver(denoiser(teacher, features), x, sigmas[1])
    errors = (euler(denoiser(student, features), x, sigmas[0]) - aim).square().mean((1, 2))
    return (errors + 1e-4).sqrt().mean()  # the root keeps rare hard days from blurring the rest


def _noise(like: torch.Tensor, random: torch.Generator) -> torch.Tensor:
    return torch.randn(like.shape, generator=random).to(like.device)

"""What the two stages of training minimise."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch

from fleetdiff.diffusion.denoiser import Network, denoiser, velocity_error
from fleetdiff.diffusion.samplers import dpm_solver
from fleetdiff.diffusion.schedules import Schedule, stratified

Batch = tuple[torch.Tensor, torch.Tensor]  # scaled days [day, channel, step], and their features
TEACHER_STEPS = 4  # for each of the student's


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
    sigmas: Sequence[float],
    sigma_min: float,
    random: torch.Generator,
) -> torch.Tensor:
    """One Euler step of the student must land where the teacher's solver does in several.

    This is progressive distillation (Salimans and Ho 2022) in a single round.
    """
    days, features = batch
    legs = list(pairwise(sigmas))
    noisy, aims, levels = [], [], []
    with torch.no_grad():
        for (sigma, lower), clean, known in zip(
            legs, days.tensor_split(len(legs)), features.tensor_split(len(legs)), strict=True
        ):
            x = clean + sigma * _noise(clean, random)
            path = np.geomspace(sigma, lower or sigma_min, TEACHER_STEPS + bool(lower)).tolist()
            end = dpm_solver(denoiser(teacher, known), x, path if lower else [*path, 0])
            noisy.append(x)
            aims.append((end * sigma - x * lower) / (sigma - lower))
            levels.append(x.new_full((len(x), 1, 1), sigma))
    errors = velocity_error(student, torch.cat(noisy), torch.cat(aims), torch.cat(levels), features)
    return (errors + 1e-4).sqrt().mean()  # the root keeps rare hard days from blurring the rest


def _noise(like: torch.Tensor, random: torch.Generator) -> torch.Tensor:
    return torch.randn(like.shape, generator=random).to(like.device)

"""For Gaussian data the best denoiser, and the path of every sampler, are known exactly."""

import math

import pytest
import torch

from fleetdiff.diffusion.denoiser import denoised, velocity
from fleetdiff.diffusion.samplers import ancestral, dpm_solver, euler
from fleetdiff.diffusion.schedules import CosineSchedule, karras_sigmas

MEAN, DEVIATION = 0.7, 0.5


def exact_denoiser(x, sigma):
    return MEAN + (x - MEAN) * DEVIATION**2 / (DEVIATION**2 + sigma**2)


def path_error(sampler, sigmas):
    score = torch.linspace(-3, 3, 7, dtype=torch.float64)
    start, end = (MEAN + score * math.hypot(DEVIATION, sigma) for sigma in (sigmas[0], sigmas[-1]))
    return (sampler(exact_denoiser, start, sigmas) - end).abs().max().item()


@pytest.mark.parametrize(("sampler", "order"), [(euler, 1), (dpm_solver, 2)])
def test_error_falls_with_the_samplers_order(sampler, order):
    coarse, fine = (path_error(sampler, karras_sigmas(count, 0.02, 40)) for count in (64, 128))
    assert math.log2(coarse / fine) == pytest.approx(order, abs=0.15)


def test_the_papers_hundred_steps_follow_the_exact_path():
    assert path_error(dpm_solver, [*CosineSchedule().sigmas(100), 0]) < 0.01


def test_ancestral_sampling_draws_the_gaussian():
    random = torch.Generator().manual_seed(0)
    sigmas = [*CosineSchedule().sigmas(1000), 0]

    def noise(_):
        return torch.randn(20_000, generator=random)

    x = ancestral(exact_denoiser, sigmas[0] * noise(0), sigmas, noise)
    assert x.mean().item() == pytest.approx(MEAN, abs=0.012)
    assert x.std().item() == pytest.approx(DEVIATION, rel=0.02)


def test_velocity_is_salimans_and_hos_and_leads_back_to_the_day():
    clean, noise = torch.randn(2, 50, dtype=torch.float64, generator=torch.manual_seed(0))
    sigma = torch.logspace(-2, 2, 50, dtype=torch.float64)
    x, alpha = clean + sigma * noise, (1 + sigma**2).rsqrt()
    v = velocity(x, clean, sigma)
    torch.testing.assert_close(v, alpha * noise - (1 - alpha**2).sqrt() * clean)
    torch.testing.assert_close(denoised(x, v, sigma), clean)

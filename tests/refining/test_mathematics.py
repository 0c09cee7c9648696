import numpy as np
import pytest
import torch
from scipy import stats

from fleetdiff.customers.appliances import APPLIANCES
from fleetdiff.refining.drawing import draw_steps
from fleetdiff.refining.levels import compressed
from fleetdiff.refining.likelihood import predictions
from fleetdiff.refining.mixture import LEAST_SCALE, Mixture
from fleetdiff.refining.network import Refiner
from fleetdiff.refining.outline import outline_of
from fleetdiff.refining.task import Task
from fleetdiff.rng import CounterRNG

WEIGHTS, MEANS, SCALES = np.array([[0.2, 0.5, 0.3], [-1, 0.2, 3], [0.1, 0.5, 1]])
CPU = torch.device("cpu")


def mixture(count):
    parts = np.log(WEIGHTS) + 7, MEANS, np.log(SCALES - LEAST_SCALE)
    return Mixture(*(torch.tensor(each)[:, None].repeat(1, count) for each in parts))


def test_a_mixture_has_the_density_and_the_draws_of_its_components():
    values, parts = np.linspace(-3, 6, 50), stats.norm(MEANS[:, None], SCALES[:, None])
    surprise = mixture(50).surprise(torch.tensor(values))
    np.testing.assert_allclose(surprise, -np.log(WEIGHTS @ parts.pdf(values)), atol=1e-9)
    rng = np.random.default_rng(0)
    drawn = mixture(5000).draw(*map(torch.tensor, (rng.random(5000), rng.normal(size=5000))))
    assert stats.kstest(drawn, lambda x: WEIGHTS @ parts.cdf(x)).pvalue > 0.01


def task_of(means, known):
    days, channels, _ = means.shape
    usual = np.tile([0, 0.1, 1, 2, 3, 4], (days, channels, 1))
    own = np.ones((days, channels)), np.zeros((days, channels, APPLIANCES)), usual
    rng = CounterRNG.seeded(0).at(np.arange(days))
    return Task(means, np.zeros(means.shape, bool), known, *own, rng)


def test_the_outline_tells_what_is_known_ahead_and_what_is_left():
    known = np.array([[[1, np.nan, 3, *[np.nan] * 9, 8]]])
    task = task_of(np.array([[[5, 0, 5, 5]]], float), known)
    outline = outline_of(task, np.zeros(1, int), known[..., :-1], CPU)
    assert outline.sharp_means.ravel().tolist() == [2, 0, 5, 5]
    assert outline.left.ravel().tolist() == [1, 1, 0, 0, 0, 0, 3, 2, 1, 3, 2, 1]
    assert outline.ahead.ravel().tolist() == [3, 3, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8]
    np.testing.assert_allclose(outline.nearness[-4:, 0] ** 2, [0, 1 / 3, 1 / 2, 1], atol=1e-6)


@pytest.mark.parametrize(("channels", "block"), [(1, 30), (2, 3), (3, 8)])
@torch.no_grad()
def test_training_judges_each_step_by_the_mixture_that_would_draw_it(channels, block):
    """Drawing goes step by step with its own LSTM, and training all at once with torch's."""
    torch.manual_seed(0)
    rng, network, days, steps = np.random.default_rng(0), Refiner(channels, block), 6, 40 * block
    network.step_out.weight *= 10
    kw = rng.uniform(0.3, 1.5, (days, channels, steps + 1)).astype("f4")
    known = np.where(rng.random(kw.shape) < 0.1, kw, np.nan)
    known[..., 5:7] = 0.1, 2
    task = task_of(rng.uniform(0.3, 1.5, (days, channels, 40)), known)
    outline = outline_of(task, np.full(days, channels - 1), kw[..., :-1], CPU)
    floor, peak = torch.tensor([[0.1], [2.0]]).repeat(1, days)
    uniform, normal = torch.rand(steps, days), torch.randn(steps, days)
    power = draw_steps(network, outline, (floor, peak), uniform, normal)

    mixtures = predictions(network, outline, power, torch.arange(40)[:, None].repeat(1, days))
    again = mixtures.draw(uniform.ravel(), normal.ravel()).view(steps, days)
    again, is_open = again.clamp(0 * peak, compressed(peak - floor)), outline.known.isnan()
    errors = (again - compressed(power - floor))[is_open].abs()
    assert errors.median() < 1e-4
    assert (errors < 0.02).float().mean() > 0.99  # snapping to the floor moves a few
    np.testing.assert_allclose(power[~is_open], outline.known[~is_open], rtol=0.01)

"""The order of days, the means of blocks and the scores of the check, against known answers."""

import numpy as np
import pytest
from scipy.stats import norm

from fleetdiff.customers.quantiles import measured_quantiles
from fleetdiff.data.steps import without_edges
from fleetdiff.evaluation.fill_check import crps
from fleetdiff.filling.like_days import SHARES, _weighted_quantiles
from fleetdiff.filling.means import with_known_means
from fleetdiff.filling.observed import Observed
from fleetdiff.filling.order import ROUNDS, plan


@pytest.mark.parametrize("seed", range(20))
def test_every_midnight_is_joined_by_the_later_of_its_days(seed):
    random = np.random.default_rng(seed)
    kinds = random.integers(3, size=12).repeat(random.choice([1, 2, 3, 5, 17, 70], 12))[None]
    (rounds,), (distances,) = plan(kinds == 0, kinds == 1)
    assert rounds.min() >= 0 and rounds.max() < ROUNDS
    assert (np.diff(rounds) != 0).all()
    later = np.arange(len(rounds) - 1) + (np.diff(rounds) > 0)
    assert (distances[later] == 1).all()


@pytest.mark.parametrize("seed", range(20))
def test_any_block_keeps_its_mean_and_the_sign_and_zeros_of_its_channel(seed):
    random = np.random.default_rng(seed)
    idle, shift = random.choice([0, 0.9]), random.choice([0, 0, -1])
    real, drawn = (random.lognormal(size=(2, 960)) + shift) * (random.random((2, 960)) >= idle)
    block = np.maximum.accumulate(np.where(random.random(960) < 0.15, np.arange(960), 0))
    closed = np.arange(960) % 24 < 3
    real, drawn = real * ~closed * random.choice([0.2, 1, 5]), drawn * ~closed
    means = (np.bincount(block, real) / np.bincount(block).clip(min=1))[block]
    nothing = np.zeros((1, 960), bool)
    meter = Observed("m", means[None], block[None], nothing, nothing, np.ones(1, bool))
    quantiles = measured_quantiles(drawn[None, None], "fitted", np.zeros(1, bool))
    scores = random.normal(size=(1, 960))
    (kw,) = with_known_means(drawn[None], scores, meter, quantiles, closed[None])
    np.testing.assert_allclose(np.bincount(block, kw), np.bincount(block, real), atol=1e-9)
    assert not kw[closed].any()
    assert shift or kw.min() >= -1e-12


def test_the_means_of_a_straight_line_give_that_line():
    line = np.arange(48.0)
    curve = without_edges(line.reshape(-1, 4).mean(axis=1).repeat(4), 4)
    np.testing.assert_allclose(curve[16:32], line[16:32], atol=0.01)


def test_whole_weights_count_as_repeated_days():
    values, weights = np.random.default_rng(0).normal(size=(9, 1, 5)), np.arange(1, 10)
    values[3] = np.nan
    found, evidence = _weighted_quantiles(values, weights)
    wanted = np.nanquantile(values.repeat(weights, 0), SHARES, axis=0, method="inverted_cdf")
    np.testing.assert_allclose(found, np.moveaxis(wanted, 0, -1))
    assert (evidence == 41).all()


def test_the_crps_of_normal_draws_has_its_closed_form():
    draws, z = np.random.default_rng(0).normal(size=(5, 100_000)), 0.7
    exact = z * (2 * norm.cdf(z) - 1) + 2 * norm.pdf(z) - np.pi**-0.5
    assert crps(draws, np.full(100_000, z)) == pytest.approx(exact, rel=0.01)

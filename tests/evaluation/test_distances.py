import numpy as np
import pytest
from scipy import linalg, stats
from scipy.spatial.distance import cdist, pdist

from fleetdiff.evaluation.metrics import distances


def pair(days, size, seed=0):
    rng = np.random.default_rng(seed)
    return rng.gamma(2, size=(days, size)).round(1), rng.gamma(3, size=(days, size)).round(1)


@pytest.mark.parametrize("seed", range(5))
def test_pooled_distances_match_scipy_even_with_ties(seed):
    real, synthetic = pair(40, 6, seed)
    pooled = real.ravel(), synthetic.ravel()
    wasserstein, ks = stats.wasserstein_distance(*pooled), stats.ks_2samp(*pooled).statistic
    assert distances.wasserstein(real, synthetic) == pytest.approx(wasserstein)
    assert distances.kolmogorov_smirnov(real, synthetic) == pytest.approx(ks)


def test_kl_of_two_normals_matches_the_closed_form_in_the_papers_direction():
    rng = np.random.default_rng(0)
    real, synthetic = rng.normal(0, 1, (4000, 50)), rng.normal(0.3, 0.7, (4000, 50))
    expected = np.log(1 / 0.7) + (0.7**2 + 0.3**2) / 2 - 0.5
    assert distances.kullback_leibler(real, synthetic) == pytest.approx(expected, abs=0.015)


def test_kl_of_values_that_never_meet_is_large():
    assert distances.kullback_leibler(np.zeros((9, 9)), np.ones((9, 9))) > 1


@pytest.mark.parametrize(("days", "size"), [(60, 8), (10, 50)])
def test_frechet_distance_matches_a_matrix_root_with_many_days_or_few(days, size):
    real, synthetic = pair(days, size)
    first, second = (np.cov(x.T) + 1e-6 * np.eye(size) for x in (real, synthetic))
    shift = np.sum((real.mean(0) - synthetic.mean(0)) ** 2)
    expected = shift + np.trace(first + second - 2 * linalg.sqrtm(first @ second).real)
    assert distances.gaussian_frechet_distance(real, synthetic) == pytest.approx(expected, 1e-5)


def test_mmd_matches_its_definition_without_the_diagonal():
    real, synthetic = pair(30, 5)
    width = pdist(real, "sqeuclidean").mean()
    within = sum(np.exp(-pdist(x, "sqeuclidean") / width).mean() for x in (real, synthetic))
    between = np.exp(-cdist(real, synthetic, "sqeuclidean") / width).mean()
    mmd = distances.maximum_mean_discrepancy(real, synthetic)
    assert mmd == pytest.approx(within - 2 * between)


def test_distances_are_taken_on_the_scale_of_minus_one_to_one():
    real = np.tile(np.linspace(0, 10, 24), (20, 1, 1))
    found = distances.paper_distances(real, real + 1)
    assert found["wd"].value == pytest.approx(0.2)
    assert found["gfd"].value == pytest.approx(24 * 0.2**2)
    assert found["wd"].error == pytest.approx(0, abs=1e-9)

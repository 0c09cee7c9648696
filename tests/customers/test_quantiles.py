import numpy as np
import pytest
from scipy import stats

from fleetdiff.customers.quantiles import KNOTS, measured_quantiles, normal_scores

RANDOM = np.random.default_rng(0)
SESSIONS = np.convolve(RANDOM.random(8760) < 0.02, np.ones(3), "same").clip(max=1)
METERS = {
    "home": RANDOM.lognormal(-1, 0.8, 8760),
    "charger": 7.2 * SESSIONS,
    "net": RANDOM.normal(0.2, 1, 8760) * (RANDOM.random(8760) < 0.8),
    "flat": np.full(8760, 0.3),
}


def quantiles_of(kw, tail="fitted", solar=False):
    return measured_quantiles(kw.reshape(-1, 1, 24), tail, np.array([solar]))


def test_the_quantiles_of_a_lognormal_meter_are_its_closed_form():
    quantiles = quantiles_of(METERS["home"])
    inner = np.abs(KNOTS) < 2.3
    np.testing.assert_allclose(
        quantiles.knots[0, 0, inner], np.exp(0.8 * KNOTS[inner] - 1), rtol=0.06
    )
    assert quantiles.mean_kw.item() == pytest.approx(np.exp(0.32 - 1), rel=0.03)


@pytest.mark.parametrize("name", METERS)
def test_scores_are_standard_normal_and_give_the_readings_back(name):
    kw = METERS[name].reshape(-1, 1, 24)
    quantiles = quantiles_of(kw)
    scores = normal_scores(kw, quantiles)
    assert stats.kstest(scores.ravel(), "norm").statistic < 0.01
    again = quantiles.kw(scores.reshape(1, 1, -1)).reshape(kw.shape)
    np.testing.assert_allclose(again[scores > -3.9], kw[scores > -3.9], atol=1e-3)


def test_solar_scores_give_dawn_more_room_and_are_standard_and_undone_all_the_same():
    sun = np.sin(np.pi * (np.arange(24) - 6) / 12).clip(min=0).round(9)
    kw = 4 * sun * np.random.default_rng(1).beta(3, 1, (365, 1, 24))
    plain, solar = quantiles_of(kw), quantiles_of(kw, solar=True)
    scores = normal_scores(kw, solar)
    assert (scores.mean(), scores.std()) == pytest.approx((0, 1), abs=0.03)
    np.testing.assert_allclose(solar.kw(scores.reshape(1, 1, -1)).ravel(), kw.ravel(), atol=1e-3)
    dawn = np.array([[[0.01, 0.8]]])
    assert np.diff(solar.scores(dawn)) > 2 * np.diff(plain.scores(dawn))
    assert solar.mean_kw == plain.mean_kw


def test_only_a_fitted_tail_passes_the_largest_reading_and_never_a_visible_limit():
    def top(name, tail):
        return quantiles_of(METERS[name], tail).kw(np.full((1, 1, 1), 9.0))

    assert top("home", "empirical") == METERS["home"].max() < top("home", "fitted")
    assert top("charger", "fitted") == 7.2

import numpy as np
import pytest
from scipy import stats

from fleetdiff.errors import FleetdiffError
from fleetdiff.evaluation.metrics.scores import classifier_auc, quality, score
from fleetdiff.evaluation.metrics.statistics import compare_statistics


def test_classifier_cannot_tell_real_from_real_nor_by_the_meters_last_digit(population):
    split, fresh = population
    assert classifier_auc(split.test.kw.round(1), fresh) == pytest.approx(0.5, abs=0.08)


def test_classifier_sees_days_whose_every_hour_is_right_but_unconnected(population):
    split, fresh = population
    assert classifier_auc(split.test.kw, np.random.default_rng(0).permuted(fresh, axis=0)) > 0.85


def test_classifier_nears_but_never_beats_the_best_possible_score():
    rng = np.random.default_rng(0)
    real, shifted = (rng.normal(mean, 1, (600, 1, 4)) for mean in (5, 5.5))
    best = stats.norm.cdf(0.5 * np.sqrt(4 / 2))
    assert best - 0.1 < classifier_auc(real, shifted) < best + 0.03


def test_classifier_sees_channels_that_do_not_belong_together():
    rng = np.random.default_rng(0)
    first, second, third = rng.gamma(2, size=(3, 150, 1, 24))
    assert classifier_auc(np.hstack([first, first]), np.hstack([second, third])) > 0.95


def test_traits_of_a_square_wave_match_their_closed_forms():
    day = np.repeat([0.0, 2.0], 12)
    statistics = compare_statistics(np.array([day, 3 * day]), np.array([2 * day, 6 * day]))
    expected = {"daily_peak": 4, "daily_energy": 48, "energy_spread": 24, "ramp": 4 / 23}
    for name, value in expected.items():
        assert (statistics[name].real, statistics[name].ratio) == pytest.approx((value, 2))
    assert statistics["autocorrelation"].value == pytest.approx(21 / 24)


def test_a_traits_error_is_the_standard_error_of_the_difference():
    real, synthetic = np.random.default_rng(0).normal(size=(2, 400, 24))
    error = compare_statistics(real, synthetic)["daily_energy"].error
    assert error == pytest.approx(np.sqrt(2 * 24 / 400), rel=0.2)


def test_quality_reports_the_channel_that_is_furthest_off():
    real = np.random.default_rng(0).gamma(2, size=(40, 2, 24))
    assert quality(real, real * [[1.1], [0.5]]).daily_peak == pytest.approx(0.5)


@pytest.mark.parametrize("shape", [(2, 1, 24), (5, 2, 1), (9, 1, 2), (3, 1, 1440)])
@pytest.mark.parametrize("spread", [0, 1])
def test_scores_are_finite_for_tiny_and_constant_sets(shape, spread):
    real, synthetic = spread * np.random.default_rng(0).normal(size=(2, *shape))
    figures = score(real, synthetic, ["a/b", "c"][: shape[1]]).flat()
    assert np.isfinite(list(figures.values())).all()


def test_values_that_are_not_finite_are_refused():
    with pytest.raises(FleetdiffError, match="not finite"):
        classifier_auc(np.ones((5, 1, 24)), np.full((5, 1, 24), np.nan))

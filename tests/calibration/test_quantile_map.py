import numpy as np
import pytest
from scipy import stats

from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.calibration.scores import ScoreCalibration
from fleetdiff.calibration.tails import pareto_shape, smooth_quantiles
from fleetdiff.data.scaling import Scaling

RNG = np.random.default_rng(0)
REAL = (RNG.gamma(2, size=(12_000, 1, 4)) * [1, 2, 3, 4]).astype("f4")
DRAWN = RNG.normal(5, 1, size=(12_000, 1, 4)).astype("f4")


@pytest.mark.parametrize("tail", ["fitted", "empirical"])
def test_each_step_gets_its_own_marginal_and_keeps_its_order(tail):
    fresh = np.sort(np.random.default_rng(1).normal(5, 1, (20_000, 1, 4)), axis=0)
    mapped = Calibration.fit(REAL, DRAWN, tail=tail)(fresh)
    assert (np.diff(mapped, axis=0) >= 0).all()
    for step in range(4):
        assert stats.kstest(mapped[:, 0, step], stats.gamma(2, scale=step + 1).cdf).statistic < 0.02


def test_a_value_does_not_depend_on_its_batch():
    calibration = Calibration.fit(REAL, DRAWN)
    assert np.array_equal(calibration(DRAWN[7:8]), calibration(DRAWN)[7:8])


def test_nights_and_idle_steps_stay_exactly_zero():
    real, drawn = REAL.copy(), DRAWN.copy()
    real[:, :, 0], real[:3000, :, 1], drawn[:3500, :, 1] = 0, 0, 0
    mapped = Calibration.fit(real, drawn)(drawn)
    assert not mapped[:, :, 0].any()
    assert not mapped[:3500, :, 1].any()
    assert mapped[3500:, :, 1:].all()


def test_only_the_fitted_tail_goes_beyond_the_largest_reading():
    extreme = np.full((1, 1, 4), 50)
    assert (Calibration.fit(REAL, DRAWN, tail="empirical")(extreme) == REAL.max(axis=0)).all()
    assert Calibration.fit(REAL, DRAWN)(extreme).mean() > REAL.max(axis=0).mean()


def test_plateaus_of_one_minute_days_stay_flat():
    real, drawn = np.random.default_rng(2).lognormal(size=(2, 400, 1, 1440))
    flat = Calibration.fit(real, drawn)(np.ones((1, 1, 1440)))
    assert np.count_nonzero(np.diff(flat)) == 0


@pytest.mark.parametrize("shape", [-0.4, -0.1, 0])
def test_the_tail_recovers_a_known_pareto_law(shape):
    law = stats.genpareto(shape)
    values = law.rvs(500_000, random_state=0)
    assert pareto_shape(values) == pytest.approx(shape, abs=0.01)
    shares = np.array([0.5, 0.999, 0.99999])
    np.testing.assert_allclose(smooth_quantiles([values], shares)[0], law.ppf(shares), rtol=0.08)


@pytest.mark.parametrize("kind", ["asinh", "minmax"])
def test_scaling_is_undone_for_import_export_and_zero(kind):
    kw = np.random.default_rng(3).normal(size=(300, 2, 24)).round(2).astype("f4")
    kw[:, 0] = kw[:, 0].clip(min=0)
    scaling = Scaling.fit(kw, kind)
    np.testing.assert_allclose(scaling.inverse(scaling.forward(kw)), kw, atol=1e-4)


def test_scores_that_are_too_tame_are_stretched_and_the_rarest_only_moved():
    real, drawn = np.random.default_rng(4).normal(size=(2, 20_000, 2, 24))
    tame = drawn * [[0.8], [1]] + [[0.1], [0]]
    calibration = ScoreCalibration.fit((real, 0 * real), (tame, 0 * tame))
    scores = np.array([[[-1.5, 0.1, 1.7, 4, 5]] * 2])
    mapped = calibration(scores, 0 * scores)[0]
    np.testing.assert_allclose(mapped[0, :3], [-2, 0, 2], atol=0.03)
    np.testing.assert_allclose(np.diff(mapped[0, 3:]), 1)
    np.testing.assert_array_equal(mapped[1], scores[0, 1])  # chance explains all of its gap


def test_scores_are_reined_in_only_where_real_ones_run_into_a_limit():
    real, drawn = np.random.default_rng(5).normal(size=(2, 5000, 1, 24))
    expected = np.where(np.arange(5000) < 500, 3.0, 0)[:, None, None] + 0 * real
    real = np.where(expected > 0, 0.5 * real - 0.5, real)
    calibration = ScoreCalibration.fit((expected + real, expected), (expected + drawn, expected))
    mapped = calibration(np.array([[[1, 3, 4]]]), np.array([[[0, 3, 3]]]))
    np.testing.assert_allclose(mapped[0, 0], [1, 2.5, 3], atol=0.04)

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from fleetdiff.data.days import Days
from fleetdiff.data.sharded_days import ShardedDays
from fleetdiff.data.split import split_days
from fleetdiff.evaluation.privacy.leak import check_copying, check_membership
from fleetdiff.workflows.retraining.drift import measure_drift
from fleetdiff.workflows.retraining.fleet_peaks import peak_gates
from fleetdiff.workflows.retraining.gates import leak_gates, months_gate, quality_gates
from fleetdiff.workflows.retraining.recent import cut_recent
from fleetdiff.workflows.retraining.settings import GateSettings, RetrainSettings
from fleetdiff.workflows.study import Study


def noise_days(meters, dates, seed=0):
    """Independent days from 1 January 2020, all from one distribution."""
    random = np.random.default_rng(seed)
    return Days(
        kw=random.lognormal(0, 0.4, (meters * dates, 1, 12)).astype("float32"),
        meter_id=np.repeat([f"m{n:02}" for n in range(meters)], dates),
        date=np.tile(np.datetime64("2020-01-01") + np.arange(dates), meters),
        channels=("import",),
        zone="UTC",
    )


def scaled(days, rows, factor):
    return replace(days, kw=days.kw * np.where(rows, factor, 1)[:, None, None])


def failing(gates):
    return {gate.name for gate in gates if not gate.passed}


@pytest.mark.parametrize(
    ("learned_until", "first_recent"),
    [(date(2020, 1, 1), date(2020, 1, 22)), (date(2020, 1, 24), date(2020, 1, 29))],
)
def test_recent_days_are_the_latest_dates_and_at_most_half_of_the_new(learned_until, first_recent):
    settings = RetrainSettings(recent_dates=10, min_days=14)
    earlier, recent = cut_recent(ShardedDays.of(noise_days(2, 31)), learned_until, settings)
    assert recent.first_date == first_recent
    assert earlier.last_date < recent.first_date
    assert len(earlier) + len(recent) == 62


def test_a_lone_meter_keeps_back_more_dates_to_have_enough_days():
    _, recent = cut_recent(ShardedDays.of(noise_days(1, 400)), date(2020, 1, 31), RetrainSettings())
    assert len(recent) == 100


def test_without_new_dates_no_day_is_recent():
    earlier, recent = cut_recent(
        ShardedDays.of(noise_days(2, 31)), date(2020, 1, 31), RetrainSettings()
    )
    assert (len(earlier), len(recent)) == (62, 0)


def test_drift_reports_a_rise_and_a_change_of_meters():
    days = noise_days(6, 60)
    is_new = days.date > np.datetime64("2020-01-31")
    days = replace(days, meter_id=np.where(is_new & (days.meter_id == "m00"), "x", days.meter_id))
    drift = measure_drift(ShardedDays.of(scaled(days, is_new, 1.3)), date(2020, 1, 31))
    assert drift.drifted
    assert drift.ratios["daily_energy"] == pytest.approx(1.3, abs=0.05)
    assert (drift.new_meters, drift.silent_meters, drift.same_season) == (1, 1, False)


def test_a_winter_like_the_last_is_no_drift():
    days = noise_days(4, 400)
    is_winter = days.date.astype("datetime64[M]").astype(int) % 12 % 11 < 3
    drift = measure_drift(ShardedDays.of(scaled(days, is_winter, 2)), date(2020, 12, 31))
    assert drift.same_season
    assert not drift.drifted


@pytest.mark.parametrize(
    ("challenger", "champion", "settings", "failures"),
    [
        (1, 1.3, {}, set()),
        (1.3, 1, {}, {"realism", "daily_peak", "daily_energy", "energy_spread"}),
        (1.15, 1.4, {}, set()),
        (1000, 2000, {}, {"realism", "daily_peak", "daily_energy", "energy_spread"}),
        (0.6, 0.5, {"max_auc": 1}, {"daily_peak", "daily_energy"}),
        (1.15, 1.4, {"max_auc": 0.6}, {"realism"}),
        (1, 1.3, {"min_gain": 0.6}, {"realism"}),
    ],
)
def test_quality_gates(challenger, champion, settings, failures):
    draws = noise_days(4, 60, seed=1).kw[None]
    gates = quality_gates(
        noise_days(4, 60), challenger * draws, champion * draws, GateSettings(**settings)
    )
    assert failing(gates) == failures


def test_every_gate_states_its_limit_and_whether_the_champion_differs_by_chance():
    real, draws = noise_days(4, 60), noise_days(4, 60, seed=1).kw[None]
    for factor, by_chance in ((1.001, True), (1.5, False)):
        gates = quality_gates(real, draws, factor * draws, GateSettings())
        assert [gate.limit for gate in gates] == [0.95, 0.25, 0.25, 0.5]
        for gate in gates:
            assert "The limit is" in gate.reason
            assert gate.within_chance == ("within chance" in gate.reason) == by_chance


def test_a_first_model_has_limits_too():
    draws = 1.5 * noise_days(4, 60, seed=1).kw[None]
    assert "daily_peak" in failing(quality_gates(noise_days(4, 60), draws, None, GateSettings()))


def test_a_few_dull_days_that_all_rooftops_share_are_chance():
    real = noise_days(50, 6)
    sky = np.array([0.2, 1.4, 0.2, 0.3, 1.5, 0.6])[(real.date - real.date.min()).astype(int)]
    real, draws = replace(real, kw=real.kw * sky[:, None, None]), noise_days(50, 6, 1).kw[None]
    (energy,) = (
        g for g in quality_gates(real, draws, None, GateSettings()) if g.name == "daily_energy"
    )
    assert energy.challenger > 1.25 and energy.passed and "within chance" in energy.reason


def test_the_fleet_gates_see_meters_that_peak_together(tiny_days, tiny_model):
    settings = GateSettings(max_error=0.15)
    gates = list(peak_gates(tiny_days, None, tiny_model, None, settings))
    assert {gate.name: gate.passed for gate in gates} == {"fleet_peak": True, "season_peak": True}
    # The same values, but every home has its day's highest at once.
    together = replace(tiny_days, kw=np.sort(tiny_days.kw, axis=2))
    failed = failing(peak_gates(together, None, tiny_model, None, settings))
    assert failed == {"fleet_peak", "season_peak"}
    assert "season_peak" in failing(peak_gates(together, None, tiny_model, None, GateSettings()))


def test_meters_that_fall_silent_after_the_dates_that_were_kept_back_are_counted():
    days = noise_days(6, 60)
    days = days[(days.meter_id > "m02") | (days.date < np.datetime64("2020-02-10"))]
    assert measure_drift(ShardedDays.of(days), date(2020, 1, 31)).silent_meters == 3


def test_a_challenger_must_not_forget_a_month():
    assert months_gate(np.array([1, 2, 3]), np.array([1, 2])).passed
    forgetful = months_gate(np.array([2, 3]), np.array([1, 2]))
    assert not forgetful.passed
    assert "no day in January" in forgetful.reason


def test_the_leak_gates_pass_new_days_and_fail_copies():
    split = split_days(noise_days(80, 15))

    def gates(kw):
        copying = check_copying(kw, split.train.kw, split.test.kw)
        return leak_gates(
            copying, check_membership(kw, split.train, split.unseen), None, GateSettings()
        )

    fresh = gates(noise_days(80, 15, seed=2).kw)
    assert {gate.name: gate.passed for gate in fresh} == {"copying": True, "membership": True}
    assert failing(gates(split.train.kw)) == {"copying", "membership"}


def test_the_example_study_shows_the_defaults():
    study = Study.from_yaml(Path(__file__).parents[3] / "conf" / "retrain.yaml")
    assert study.retrain.model_copy(update={"minutes": None}) == RetrainSettings()

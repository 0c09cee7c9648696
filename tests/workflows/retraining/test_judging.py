from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from fleetdiff.data.days import Days, split_days
from fleetdiff.workflows.retraining.drift import measure_drift
from fleetdiff.workflows.retraining.gates import leak_gates, months_gate, quality_gates
from fleetdiff.workflows.retraining.recent import Period, cut_recent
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
    earlier, recent = cut_recent(noise_days(2, 31), learned_until, settings)
    assert Period.of(recent).first == first_recent
    assert earlier.date.max() < recent.date.min()
    assert len(earlier) + len(recent) == 62


def test_a_lone_meter_keeps_back_more_dates_to_have_enough_days():
    _, recent = cut_recent(noise_days(1, 400), date(2020, 1, 31), RetrainSettings())
    assert len(recent) == 100


def test_without_new_dates_no_day_is_recent():
    earlier, recent = cut_recent(noise_days(2, 31), date(2020, 1, 31), RetrainSettings())
    assert (len(earlier), len(recent)) == (62, 0)


def test_drift_reports_a_rise_and_a_change_of_meters():
    days = noise_days(6, 60)
    is_new = days.date > np.datetime64("2020-01-31")
    days = replace(days, meter_id=np.where(is_new & (days.meter_id == "m00"), "x", days.meter_id))
    drift = measure_drift(scaled(days, is_new, 1.3), date(2020, 1, 31))
    assert drift.drifted
    assert drift.ratios["daily_energy"] == pytest.approx(1.3, abs=0.05)
    assert (drift.new_meters, drift.silent_meters, drift.same_season) == (1, 1, False)


def test_a_winter_like_the_last_is_no_drift():
    days = noise_days(4, 400)
    is_winter = days.date.astype("datetime64[M]").astype(int) % 12 % 11 < 3
    drift = measure_drift(scaled(days, is_winter, 2), date(2020, 12, 31))
    assert drift.same_season
    assert not drift.drifted


@pytest.mark.parametrize(
    ("challenger", "champion", "settings", "failures"),
    [
        (1, 1.3, {}, set()),
        (1.3, 1, {}, {"realism", "daily_peak", "daily_energy", "energy_spread"}),
        (1.15, 1.4, {}, set()),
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


def test_a_challenger_must_not_forget_a_month():
    assert months_gate(np.array([1, 2, 3]), np.array([1, 2])).passed
    forgetful = months_gate(np.array([2, 3]), np.array([1, 2]))
    assert not forgetful.passed
    assert "no day in January" in forgetful.reason


def test_the_leak_gates_pass_new_days_and_fail_copies():
    split = split_days(noise_days(80, 15))
    fresh = leak_gates(noise_days(80, 15, seed=2).kw, split, GateSettings())
    assert {gate.name: gate.passed for gate in fresh} == {"copying": True, "membership": True}
    assert failing(leak_gates(split.train.kw, split, GateSettings())) == {"copying", "membership"}


def test_the_example_study_shows_the_defaults():
    study = Study.from_yaml(Path(__file__).parents[3] / "conf" / "retrain.yaml")
    assert study.retrain.model_copy(update={"minutes": None}) == RetrainSettings()

"""Broken feeds are held with their true cause, and weather is not. Nothing here trains."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
import yaml

import fleetdiff
from fleetdiff.cli import main
from fleetdiff.data.complete import complete_days
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.sharded_days import ShardedDays
from fleetdiff.data.simulate import simulated_fleet
from fleetdiff.readers.read import read_readings
from fleetdiff.tracking import registry, tags
from fleetdiff.tracking.runs import start_run
from fleetdiff.workflows.retraining.feed import changes, dated_ahead
from fleetdiff.workflows.retraining.history import monthly_digest

READINGS, _ = simulated_fleet(meters=20, days=120, resolution="1h")
VALUE = READINGS.columns[-1]
IS_OLD = (READINGS["timestamp"].dt.month <= 2).to_numpy()
IS_MARCH = (READINGS["timestamp"].dt.month == 3).to_numpy()
IN_HALF = READINGS["meter_id"].isin(READINGS["meter_id"].unique()[::2]).to_numpy()
DAY = READINGS["timestamp"].dt.dayofyear.to_numpy()
AWAITING = {"min_days": 3000}  # more than these readings have


def scaled(rows, factor):
    return READINGS.assign(**{VALUE: READINGS[VALUE] * np.where(rows, factor, 1)})


def moved(rows, hours):
    shift = pd.to_timedelta(np.where(rows, hours, 0), "h")
    return READINGS.assign(timestamp=READINGS["timestamp"] + shift)


def study(readings):
    return {"name": "n", "datasets": [{"name": "homes", "files": readings}], "retrain": AWAITING}


def decided(readings, **options):
    (decision,) = fleetdiff.retrain(study(readings), **options).models
    return decision


@pytest.fixture(scope="module")
def model(narrow_quick_preset):
    return fleetdiff.fit(READINGS[IS_OLD], iterations=1, preset="quick")


@pytest.fixture
def champion(home, model):
    digest = monthly_digest(ShardedDays.of(complete_days(read_readings(READINGS[IS_OLD]))[0]))
    return registry.register("homes", model, start_run("homes").id, {tags.MONTHS: digest})


BROKEN = {
    "two months in Wh": (scaled(~IS_OLD, 1000), "scale", "times what it was"),
    "a month in Wh": (scaled(IS_MARCH, 1000), "scale", "times what it was"),
    "a month in kW": (scaled(IS_MARCH, 2), "scale", "times what it was"),
    "a month in MWh": (scaled(IS_MARCH, 0.001), "scale", "0.00"),
    "one meter in Wh": (
        scaled(~IS_OLD & (READINGS["meter_id"] == READINGS["meter_id"][0]), 1000),
        "scale",
        "1 of 20 meters",
    ),
    "all history in Wh": (scaled(True, 1000), "scale", "In 2013-01, import is 1,000 times"),
    "one day in MWh": (scaled(DAY == 70, 0.001), "scale", "From about 2013-03-11"),
    "six days in kW": (scaled((DAY > 63) & (DAY < 70), 2), "scale", "times what it was"),
    "a few meters at 4 times": (
        scaled(~IS_OLD & IN_HALF & (READINGS.index < len(READINGS) * 0.7), 4),
        "scale",
        "of 20 meters",
    ),
    "three weeks of zeros": (scaled((DAY > 70) & (DAY < 92), 0), "days", "all zeros"),
    "a clock": (moved(~IS_OLD, 8), "clock", "8 hours later"),
    "all history's clock": (moved(IS_OLD | ~IS_OLD, 8), "clock", "8 hours from where it did"),
    "half the meters": (READINGS[IS_OLD | IN_HALF], "meters", "10 of 20 meters"),
    "a month of nothing": (READINGS[~IS_MARCH], "days", "of the usual days are missing"),
    "a file too few": (READINGS[READINGS["timestamp"].dt.month == 1], "ends_early", "2013-02-28"),
}


@pytest.mark.parametrize(("readings", "cause", "evidence"), BROKEN.values(), ids=BROKEN)
def test_a_broken_feed_is_held_until_it_is_accepted(champion, readings, cause, evidence):
    decision = decided(readings)
    assert (decision.outcome, {hold.cause for hold in decision.holds}) == ("held", {cause})
    assert evidence in decision.reason and "--accept" in decision.reason
    assert "Accepted: " in decided(readings, accept=True).summary()
    assert decided(readings).outcome == "waiting"
    assert len(registry.versions()) == 1


@pytest.mark.parametrize(("factor", "accepted_until"), [(2, 70), (2, 90), (1000, 61), (1000, 74)])
def test_accepting_one_change_does_not_accept_the_next(champion, factor, accepted_until):
    changed = scaled(~IS_OLD, factor)
    assert decided(changed[accepted_until >= DAY], accept=True).holds
    assert decided(changed).outcome == "waiting"
    assert (
        decided(scaled(~IS_OLD, factor * np.where(accepted_until < DAY, 10, 1))).outcome == "held"
    )


def test_a_champion_without_a_digest_still_shows_a_history_in_another_unit(home, model):
    registry.register("homes", model, start_run("homes").id, {})
    assert decided(READINGS).outcome == "waiting"
    assert "times what the champion draws" in decided(scaled(True, 1000)).reason


def test_files_may_hold_only_the_new_readings(champion):
    assert decided(READINGS[~IS_OLD]).outcome == "waiting"


def test_a_first_training_is_held_too(home):
    assert [hold.cause for hold in decided(scaled(~IS_OLD, 1000)).holds] == ["scale"]


def test_held_has_its_own_status_and_every_ending_reaches_a_json_log(champion, tmp_path, capsys):
    file, readings = tmp_path / "study.yaml", tmp_path / "meters.parquet"
    file.write_text(yaml.safe_dump(study(str(readings))))

    def ended():
        with pytest.raises(SystemExit) as stopped:
            main(["retrain", str(file), "--json"])
        return stopped.value.code, json.loads(capsys.readouterr().out)

    status, printed = ended()
    assert status == printed["status"] == 2 and "meters.parquet" in printed["error"]
    scaled(IS_MARCH, 2).to_parquet(readings)
    status, printed = ended()
    assert (status, printed["models"][0]["holds"][0]["cause"]) == (3, "scale")
    assert pd.Timestamp(printed["started"]) <= pd.Timestamp(printed["finished"])


@pytest.mark.parametrize("years", [5, 50])
def test_a_day_dated_years_ahead_is_set_aside_in_any_training(years):
    days, _ = complete_days(read_readings(READINGS))
    day = READINGS[READINGS["timestamp"].dt.dayofyear == 10]
    stray = day.assign(timestamp=day["timestamp"] + pd.DateOffset(years=years))
    found, notes = complete_days(read_readings(pd.concat([READINGS, stray])))
    assert found.fingerprint() == days.fingerprint()
    assert f"20 days dated long after all others, from {2013 + years}-01-10" in notes[-1]


def test_a_champion_that_once_learned_a_stray_date_does_not_wait_for_it(champion):
    registry.tag(champion, {tags.LEARNED_UNTIL: "2031-01-10"})
    assert "has seen them to 2031-01-10" in decided(READINGS).reason
    assert decided(scaled(~IS_OLD, 1000), force=True).holds[0].cause == "scale"
    decided(READINGS, accept=True)
    assert registry.versions()[0].tags[tags.LEARNED_UNTIL] == "2013-04-30"


def test_dates_after_today_are_held_unless_all_are(tiny_days):
    first, last = tiny_days.date.min().item(), tiny_days.date.max().item()
    (hold,) = dated_ahead(ShardedDays.of(tiny_days), (tiny_days.date.max() - 3).item(), date.min)
    assert "24 days dated in the future" in hold.evidence
    assert dated_ahead(ShardedDays.of(tiny_days), last, date.min) == []
    assert dated_ahead(ShardedDays.of(tiny_days), first.replace(year=2000), date.min) == []


def test_a_cold_month_is_not_held():
    """Heating doubles the energy, and the base load stays."""
    days, _ = complete_days(read_readings(READINGS))
    heating = (
        4 * days.kw.mean(axis=2, keepdims=True) * np.isin(np.arange(24), [6, 7, 17, 18, 19, 20])
    )
    is_cold = (days.date >= np.datetime64("2013-03-01"))[:, None, None]
    assert (
        changes(ShardedDays.of(replace(days, kw=days.kw + heating * is_cold)), date(2013, 2, 28))
        == []
    )


@pytest.mark.parametrize("name", ["london_30min", "sydney_30min", "cambridge_buildings_1h"])
def test_no_week_of_a_real_fleet_is_held(shared, name):
    readings = read_readings(shared / f"data/{name}.parquet", ReadOptions(spike_factor=0))
    days, _ = complete_days(readings)
    assert changes(ShardedDays.of(days), (days.date.min() + 7).item()) == []


def test_one_meter_in_the_wrong_unit_holds_a_fleet_that_is_only_sampled(champion, shrink):
    shrink(shard_rows=10_000, held_values=10_000)
    sampled = ShardedDays.of(complete_days(read_readings(READINGS))[0]).sampled
    outsider = READINGS["meter_id"] == max(set(READINGS["meter_id"]) - sampled)
    (hold,) = decided(scaled(~IS_OLD & outsider, 1000)).holds
    assert hold.cause == "scale" and "1 of 20 meters" in hold.evidence
    assert decided(READINGS).outcome == "waiting"

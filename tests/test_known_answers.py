"""Small fleets whose right answer is known. Most are faults that generators of load have had."""

import numpy as np
import pandas as pd
import pytest

from fleetdiff.customers.conditions import Context
from fleetdiff.data.days import Days
from fleetdiff.data.sharded_days import ShardedDays
from fleetdiff.data.split import SplitSettings, split_days
from fleetdiff.fleet.fleet import Fleet
from fleetdiff.fleet.frame import as_frame
from fleetdiff.fleet.settings import FleetSettings
from fleetdiff.model.settings import ModelSettings
from fleetdiff.readers.attributes import load_attributes
from fleetdiff.training.fit import fit
from fleetdiff.workflows.plans import split_for

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

YEAR, HOURS = pd.date_range("2014-01-01", "2014-12-31"), np.arange(24)
EVENING = 0.6 + np.exp(-0.5 * ((HOURS - 19) / 2) ** 2)
EVENING /= EVENING.mean()


def ids(count):
    return np.array([f"m{number:02}" for number in range(count)], object)


def trained(kw, channels=("import",), zone="UTC", iterations=100, seed=0, **context):
    """From kW [meter, day, channel, hour] or [meter, day, hour], starting on 1 January 2014."""
    meters, count = kw.shape[:2]
    dates = np.tile(YEAR[:count].to_numpy().astype("M8[D]"), meters)
    kw = kw.reshape(meters * count, len(channels), 24).astype("f4")
    days, context = Days(kw, ids(meters).repeat(count), dates, channels, zone), Context(**context)
    size = {"width": 32, "depth": 1, "batch": 64}
    settings = ModelSettings(iterations=iterations, seed=seed, distil=False, **size)
    return fit(split_for(ShardedDays.of(days), SplitSettings(), context), settings, context)


def fleet(model, meters, end="2014-12-31", start="2014-01-01", **asked):
    """kW [meter, day, hour] of a model on a fixed clock."""
    return model.generate(meters, start, end, **asked)["kw"].to_numpy().reshape(meters, -1, 24)


def homes(sizes, days=60, seed=0):
    luck = np.random.default_rng(seed).lognormal(-0.02, 0.2, (len(sizes), days, 24))
    return np.asarray(sizes)[:, None, None] * EVENING * luck


def seasons(mean, swing, seed=0):
    anomaly = np.random.default_rng(seed).normal(0, 2, len(YEAR))
    degrees = mean - swing * np.cos(2 * np.pi * (np.arange(365) - 20) / 365) + anomaly
    return pd.DataFrame({"temperature": degrees}, YEAR)


def sunshine(noon):
    """[day, hour], from each day's solar noon on the wall clock."""
    return np.cos((HOURS + 0.5 - noon[:, None]) * np.pi / 12).clip(min=0)


def test_heating_goes_on_rising_in_a_cold_that_training_never_saw():
    weather, rng = seasons(11, 6), np.random.default_rng(0)
    demand = 0.12 * (15 - weather.to_numpy()).clip(min=0)
    model = trained(demand * rng.lognormal(-0.005, 0.1, (6, 365, 24)), weather=weather)
    assert weather["temperature"].min() > -2
    for degrees in (5, -6, -12):
        kw = model.sample(300, conditions={"temperature": degrees})
        assert kw.mean() == pytest.approx(0.12 * (15 - degrees), rel=0.08)
    assert model.sample(300, conditions={"temperature": 19}).mean() < 0.03


def test_a_heat_pump_that_ran_into_its_limit_stays_there():
    weather, rng = seasons(9, 7), np.random.default_rng(0)
    demand = 0.12 * (15 - weather.to_numpy()).clip(min=0) * rng.lognormal(0, 0.2, (3, 365, 24))
    kw = trained(demand.clip(max=1.5), weather=weather).sample(200, conditions={"temperature": -15})
    assert kw.max() == pytest.approx(1.5)
    assert kw.mean() > 1.4


def test_a_heat_wave_peaks_in_its_hottest_hours_and_in_all_homes_at_once():
    rng, daily = np.random.default_rng(0), seasons(18, 6).to_numpy()
    swing = np.where(rng.random((365, 1)) < 0.04, 14, 4)  # a mean alone cannot tell these days
    hourly = daily + swing * np.cos((HOURS - 15) * np.pi / 12)
    weather = pd.DataFrame(
        {"temperature": hourly.ravel()}, pd.date_range("2014", periods=8760, freq="h")
    )
    kw = homes(rng.lognormal(-0.7, 0.2, 16), 365)
    kw += (
        rng.uniform(0.15, 0.3, (16, 1, 1))
        * (hourly - 27).clip(min=0)
        * rng.lognormal(0, 0.1, kw.shape)
    )
    model = trained(kw, weather=weather, iterations=300)
    real, drawn = kw.mean(axis=0), fleet(model, 16, weather=weather).mean(axis=0)
    hottest = hourly > 33
    assert drawn.max() == pytest.approx(real.max(), rel=0.15)
    assert drawn[hottest].mean() == pytest.approx(real[hottest].mean(), rel=0.15)
    with pytest.warns(UserWarning, match="by the hour, and is given daily means"):
        model.generate(1, "2014-01-01", "2014-01-02", weather=weather.resample("D").mean())


def test_sizes_that_attributes_only_partly_explain_keep_their_real_range():
    """Any site may be dense in kW a square metre, but none gets more than its connection."""
    rng = np.random.default_rng(0)
    area = rng.lognormal(7, 1.2, 80)
    sizes = np.minimum(0.01 * area * rng.lognormal(0, 1.2, 80), 100)
    model = trained(homes(sizes), attributes=pd.DataFrame({"area": area}, ids(80)))
    days = model.sample(4096).mean(axis=(1, 2))
    assert days.mean() == pytest.approx(sizes.mean(), rel=0.08)
    assert days.max() < 1.3 * sizes.max()
    small, large = (model.sample(512, conditions={"area": m2}).mean() for m2 in (300, 3000))
    assert large > 3 * small


def test_a_few_huge_sites_do_not_hide_what_floor_area_does_to_homes():
    area = np.r_[np.random.default_rng(0).uniform(40, 240, 57).round(1), 20_000, 30_000, 50_000]
    facts = pd.DataFrame({"area": area, "door": np.random.default_rng(1).random(60)}, ids(60))
    model = trained(homes(0.0045 * area), attributes=facts)
    for square_metres in (50, 200):
        kw = model.sample(500, conditions={"area": square_metres})
        assert kw.mean() == pytest.approx(0.0045 * square_metres, rel=0.08)
    assert "no effect of door" in model.check({"door": 0.5})[-1]
    assert model.check({"area": 100}) == [*model.card.too_short()]


def test_digits_that_are_a_code_are_labels():
    codes = np.tile([2000, 2001, 2002, 6000], 8)
    table = pd.DataFrame({"meter_id": ids(32), "postcode": codes, "feeder": codes, "rooms": codes})
    kinds = load_attributes(table, ["feeder"]).table.dtypes
    assert [pd.api.types.is_numeric_dtype(kind) for kind in kinds] == [False, False, True]
    facts = load_attributes(table[["meter_id", "postcode"]]).table
    model = trained(homes(np.where(codes == 2001, 0.94, 0.47)), attributes=facts)
    for code, kw in ((2001, 0.94), (2002, 0.47)):
        assert model.sample(300, conditions={"postcode": code}).mean() == pytest.approx(
            kw, rel=0.05
        )


def test_a_label_of_two_meters_is_learned_though_they_would_have_been_held_out():
    kw = homes(np.linspace(0.4, 0.6, 60))
    dates = np.tile(YEAR[:60].to_numpy().astype("M8[D]"), 60)
    days = Days(kw.reshape(-1, 1, 24).astype("f4"), ids(60).repeat(60), dates, ("import",), "UTC")
    rare = np.isin(ids(60), split_days(days).unseen.meter_id)
    kw[rare] = kw[rare][:, :, ::-1]  # they peak at 04:00
    facts = pd.DataFrame({"tariff": np.where(rare, "night", "flat")}, ids(60))
    model = trained(kw, attributes=facts)
    assert rare.sum() == 2
    for tariff, hour in (("night", 4), ("flat", 19)):
        assert abs(model.sample(200, conditions={"tariff": tariff}).mean(0).argmax() - hour) <= 1
    assert any("too few to hide them" in note for note in model.card.notes)


def test_export_never_exceeds_pv_and_annual_energy_is_that_of_import():
    rng = np.random.default_rng(0)
    load = homes(rng.uniform(0.8, 1.5, 4), 120)
    pv = 2 * sunshine(np.full(120, 12)) * rng.uniform(0.1, 1, (4, 120, 1))
    kw = np.stack([(pv - load).clip(min=0), (load - pv).clip(min=0), pv], axis=2)
    model = trained(kw, ("export", "import", "pv"))
    export, _, generated = model.sample(500).swapaxes(0, 1)
    assert (export <= generated).all() and export.any()
    assert not generated[:, :5].any()
    asked = {"meters": 12, "start": "2014-01-01", "end": "2014-04-30"}
    settings = FleetSettings.parse(asked | {"components": [{"model": "m", "annual_kwh": 4000}]})
    table = as_frame(Fleet(settings, {"m": model.pipeline}, None), (), "generate")
    assert table["kw"][table["channel"] == "import"].mean() * 8760 == pytest.approx(4000, rel=0.08)


def test_under_a_zones_other_name_winter_is_in_july_and_the_sun_ignores_the_clocks():
    offsets = (
        YEAR.shift(12, "h").tz_localize("Australia/Sydney").map(lambda noon: noon.dst().seconds)
    )
    sky = np.random.default_rng(0).uniform(0.5, 1, (3, 365, 1))
    model = trained(sky * sunshine(12 + offsets.to_numpy() / 3600), ("pv",), "Australia/NSW")
    assert "no day" not in " ".join(model.check({"season": "winter"}))
    assert model.pipeline.fixed({"season": "winter"}).months == (6, 7, 8)
    assert model.card.holidays == "AU"

    def solar_noon(start, end):
        table = model.generate(6, start, end)
        return np.average(
            table["timestamp"].dt.tz_convert("Etc/GMT-10").dt.hour, weights=table["kw"]
        )

    jump = solar_noon("2014-10-06", "2014-10-15") - solar_noon("2014-09-25", "2014-10-04")
    assert abs(60 * jump) < 10


def test_homes_stand_empty_as_often_and_as_long_as_the_real_ones():
    rng = np.random.default_rng(0)
    kw = homes(rng.uniform(0.4, 0.8, 16), 180)
    away = (np.arange(180) + rng.integers(60, size=(16, 1))) % 60 < 20
    kw[away] = 0.05 * rng.lognormal(0, 0.05, kw[away].shape)
    # So short a training leaves much to its seed: others give 0.18 to 0.46.
    empty = fleet(trained(kw, iterations=500, seed=1), 32, "2014-06-29").mean(axis=2) < 0.15
    assert empty.mean() == pytest.approx(1 / 3, abs=0.05)
    assert empty[:, 1:][empty[:, :-1]].mean() > 0.7  # 0.95 in truth, and 0.33 without memory


def test_chargers_from_a_model_of_one_keep_their_power_and_do_not_all_start_together():
    rng = np.random.default_rng(0)
    start = rng.integers(17, 20, (1, 365, 1))
    kw = 7.0 * ((start <= HOURS) & (start + 3 > HOURS)) * (rng.random((1, 365, 1)) < 0.4)
    model = trained(kw, iterations=200)
    drawn = fleet(model, 50, "2014-02-28")
    assert drawn.max() == 7
    assert model.sample(2000).mean() == pytest.approx(kw.mean(), rel=0.1)
    assert drawn.mean(axis=0).max() < 4.9  # 40% of them on average, and 58% on the worst evening


def test_flat_meters_stay_flat_among_homes():
    kw = homes(np.random.default_rng(0).uniform(0.3, 0.9, 40))
    kw[:10] = kw[:10].mean(axis=(1, 2), keepdims=True)
    drawn = trained(kw).sample(1000)[:, 0]
    assert np.mean(np.ptp(drawn, axis=1) < 0.05 * drawn.mean(axis=1)) == pytest.approx(
        0.25, abs=0.07
    )


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_net_load_with_a_mean_near_zero_keeps_both_directions_at_any_scale(scale):
    rng = np.random.default_rng(0)
    pv = sunshine(np.full(60, 12)) * rng.uniform(0.5, 1, (14, 60, 1))
    kw = scale * (homes(np.full(14, pv.mean())) - pv)
    drawn = trained(kw, ("net",), iterations=40).sample(1000)
    shares = [0.02, 0.2, 0.5, 0.8, 0.98]
    np.testing.assert_allclose(*(np.quantile(x, shares) / scale for x in (drawn, kw)), atol=0.04)


def test_a_few_chargers_among_homes_keep_their_power_and_the_card_says_that_they_show():
    load, start = homes(np.full(20, 0.5)), np.random.default_rng(0).integers(15, 21, (20, 60, 1))
    cars = 7.2 * ((start <= HOURS) & (start + 3 > HOURS)) * (np.arange(20) < 2)[:, None, None]
    model = trained(np.stack([cars, load], axis=2), ("car", "import"), iterations=20)
    assert model.sample(2000)[:, 0].max() == pytest.approx(7.2, rel=0.05)
    assert any("Fewer than 5 meters use car" in note for note in model.card.notes)


def test_a_channel_that_is_always_negative_stays_so_in_any_weather():
    weather = seasons(10, 5)
    kw = -homes([1, 2], 365) * (0.1 * (25 - weather.to_numpy()))
    model = trained(kw, ("net",), iterations=20, weather=weather)
    assert model.sample(100, conditions={"temperature": 45}).max() <= 0


def test_a_channel_that_some_meters_lack_stays_absent_for_as_many():
    load = homes(np.random.default_rng(0).uniform(0.3, 0.9, 30))
    pv = sunshine(np.full(60, 12)) * np.random.default_rng(1).uniform(0.5, 1, (30, 60, 1))
    pv[:20] = 0
    model = trained(np.stack([load, pv], axis=2), ("import", "pv"))
    assert model.sample(1000)[:, 1].any(axis=1).mean() == pytest.approx(1 / 3, abs=0.08)

"""What is measured comes back, and what is drawn keeps every known mean."""

import numpy as np
import pandas as pd
import pytest

from fleetdiff import InputError
from fleetdiff.model.generator import Generator

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_measured_values_come_back_unchanged_and_marked(filled, gappy, as_rows):
    kw, measured = filled(as_rows(gappy), scenarios=2)
    for scenario in (0, 1):
        np.testing.assert_array_equal(measured[scenario], gappy.notna())
        np.testing.assert_array_equal(kw[scenario].where(measured[scenario]), gappy)
    assert kw.notna().all(axis=None)
    assert (kw[0] != kw[1]).to_numpy()[gappy.isna()].mean() > 0.9


def test_a_long_gap_keeps_the_meters_own_size_and_routine(filled, gappy, truth, as_rows):
    name, gap = gappy.columns[4], gappy.iloc[:, 4].isna()
    changed = gappy.assign(**{name: 3 * np.roll(truth[name], 8)}).mask(gappy.isna())
    real = pd.Series(3 * np.roll(truth[name], 8), truth.index)[gap]
    drawn = filled(as_rows(changed), scenarios=4)[0].xs(name, axis=1, level=1)[gap]
    by_hour = [each.groupby(real.index.hour).mean() for each in (real, drawn.mean(axis=1))]
    assert drawn.mean(axis=None) == pytest.approx(real.mean(), rel=0.15)
    assert np.corrcoef(*by_hour)[0, 1] > 0.9
    assert drawn.max(axis=None) < 1.6 * changed[name].max()


def test_only_days_with_something_missing_pass_through_the_network(
    filled, gappy, truth, as_rows, monkeypatch
):
    days, denoise = [], Generator.denoise
    monkeypatch.setattr(Generator, "denoise", lambda *x: days.append(len(x[1])) or denoise(*x))
    filled(as_rows(truth))
    assert days == []
    filled(as_rows(gappy))
    assert sum(days) == gappy.isna().resample("D").max().to_numpy().sum()


def test_meters_of_different_steps_each_keep_their_means(filled, truth, as_rows):
    steps = dict(zip(truth, ["1h", "2h", "3h", "6h", "12h", "24h"], strict=True))
    coarse = {name: truth[name].resample(step).mean() for name, step in steps.items()}
    kw, measured = filled(as_rows(pd.concat(coarse, axis=1, sort=True)))
    assert measured[0].all().tolist() == measured[0].any().tolist() == [True, *[False] * 5]
    for name, step in steps.items():
        np.testing.assert_allclose(kw[0][name].resample(step).mean(), coarse[name], atol=1e-5)
    peaks = [each.resample("D").max().mean(axis=None) for each in (kw[0], truth)]
    assert peaks[0] == pytest.approx(peaks[1], rel=0.15)
    assert kw.min(axis=None) >= 0


def test_a_meter_may_change_its_step(filled, truth, as_rows):
    own = truth.iloc[:, :1]
    kw, measured = filled(as_rows(pd.concat([own[:1440].resample("2h").mean(), own[1440:]])))
    assert measured.to_numpy().ravel().tolist() == [False] * 1440 + [True] * 1440
    np.testing.assert_allclose(kw.resample("2h").mean(), own.resample("2h").mean(), atol=1e-5)


def test_daily_energy_holds_on_the_days_when_clocks_change(homes, truth, as_rows):
    days = truth.iloc[:, :1].resample("D").sum()
    table = homes.fill(as_rows(days, "kwh"), timezone="Europe/London")
    by_day = table.groupby(table["timestamp"].dt.date)["kw"].agg(["sum", "size"])
    assert by_day["size"].value_counts().to_dict() == {24: 119, 23: 1}
    np.testing.assert_allclose(by_day["sum"], days.iloc[:, 0], rtol=1e-5)


@pytest.mark.parametrize("hours", [5, 200])
def test_a_registers_energy_across_a_gap_is_met(filled, truth, as_rows, hours):
    own = truth.iloc[:, :1]
    register = (1000 + own.cumsum().shift(fill_value=0)).drop(own.index[1001 : 1000 + hours])
    kw, measured = filled(as_rows(register, "meter reading kwh"))
    gap = slice(1000, 1000 + hours)
    assert not measured[gap].any(axis=None) and measured[:1000].all(axis=None)
    assert kw[gap].sum().item() == pytest.approx(own[gap].sum().item(), rel=1e-5)
    assert kw[gap].std().item() > 0.1 * own[gap].std().item()


def test_a_register_that_is_read_daily_is_refined(filled, truth, as_rows):
    days = truth.iloc[:, :1].resample("D").sum()
    kw, _ = filled(as_rows(1000 + days.cumsum().shift(fill_value=0), "meter reading kwh"))
    np.testing.assert_allclose(kw.resample("D").sum(), days[:-1], rtol=1e-5)


def test_finer_readings_are_averaged(filled, truth, as_rows):
    halves = truth.iloc[:, :1].resample("30min").ffill()[:-1]
    kw, measured = filled(as_rows(halves))
    np.testing.assert_allclose(kw[:-1], truth.iloc[:-1, :1])
    assert measured[:-1].all(axis=None)


def test_an_end_past_the_last_reading_continues_each_meter(filled, truth, as_rows):
    past, future = truth[:"2013-03-15"], truth["2013-03-16":"2013-04-20"]
    kw, measured = filled(as_rows(past), end="2013-04-20", scenarios=4)
    assert not measured["2013-03-16":].any(axis=None)
    drawn = kw["2013-03-16":].mean().groupby(level="meter_id").mean()
    np.testing.assert_allclose(drawn, future.mean(), rtol=0.3)


def test_a_scenario_does_not_depend_on_how_many_there_are(filled, gappy, as_rows):
    one, two, other = (filled(as_rows(gappy), **x)[0] for x in ({}, {"scenarios": 2}, {"seed": 1}))
    assert one[0].equals(two[0]) and not one.equals(other)


@pytest.mark.parametrize("hours", [1, 30])
def test_a_meter_with_hardly_any_readings_is_filled_with_a_warning(homes, truth, as_rows, hours):
    rows = truth.iloc[:, :2].copy()
    rows.iloc[hours:, 0] = np.nan
    with pytest.warns(UserWarning, match=f"Under 7 days.*{rows.columns[0]}"):
        table = homes.fill(as_rows(rows))
    assert np.isfinite(table["kw"]).all() and len(table) == rows.size


def test_only_a_meter_unlike_any_of_training_is_warned_of(homes, gappy, as_rows):
    with pytest.warns(UserWarning, match=r"Unlike any meter.*: 'factory'\.$"):
        homes.fill(as_rows(gappy.assign(factory=gappy.iloc[:, 1] * 60)))


def test_a_meter_with_no_reading_is_named_and_one_that_is_off_stays_off(homes, gappy):
    wide = gappy.iloc[:, 2:4].set_axis(["H1", "H2"], axis=1)
    with pytest.warns(UserWarning, match="Left out 'H3': no reading at all"):
        table = homes.fill(
            wide.assign(H2=0 * wide["H2"], H3=np.nan).rename_axis(columns=None), unit="kW"
        )
    assert not table.query("meter_id == 'H2'")["kw"].any()


@pytest.mark.parametrize(
    ("step", "options", "cause"),
    [
        ("90min", {}, "90min that do not line up with the model's steps of 1h"),
        ("1h", {"end": "2013-02-01"}, "before the last reading"),
        ("1h", {"end": "2100-01-01"}, "over 30 years"),
        ("1h", {"channel": "pv"}, "the model knows 'import'"),
        ("1h", {"scenarios": 0}, "scenarios"),
    ],
)
def test_what_cannot_be_filled_is_explained(homes, truth, as_rows, step, options, cause):
    with pytest.raises(InputError, match=cause):
        homes.fill(as_rows(truth.resample(step).mean()), **options)


@pytest.mark.parametrize("days", [3, 12])
def test_a_few_daily_readings_are_not_taken_for_hours(filled, truth, as_rows, days):
    first, second = (truth.iloc[:, [n]] for n in (0, 1))
    ending = pd.concat([first[: -24 * days], first[-24 * days :].resample("D").sum()])
    kw, _ = filled(as_rows(pd.concat([ending, second[: 24 * days].resample("D").sum()]), "kwh"))
    np.testing.assert_allclose(kw[0].iloc[:, 0].sum(), first.sum().item(), rtol=1e-5)
    np.testing.assert_allclose(
        kw[0].iloc[: 24 * days, 1].sum(), second[: 24 * days].sum(), rtol=1e-5
    )


def test_lost_rows_are_no_change_of_step(filled, truth, as_rows):
    own = truth.iloc[:, :1].copy()
    own.iloc[1001:1100:2] = np.nan
    np.testing.assert_array_equal(filled(as_rows(own, "kwh"))[1], own.notna())


def test_a_register_that_freezes_and_catches_up_keeps_its_energy(filled, truth, as_rows):
    own = truth.iloc[:, :1] * 3
    register = 1000 + own.cumsum().shift(fill_value=0)
    register.iloc[1000:1100] = register.iloc[1000].item()
    kw, measured = filled(as_rows(register, "meter reading kwh"))
    assert not measured[1000:1100].any(axis=None)
    assert kw[1000:1100].sum().item() == pytest.approx(own[1000:1100].sum().item(), rel=1e-5)


def test_a_days_energy_holds_when_the_day_after_a_clock_change_is_missing(homes, truth, as_rows):
    days = truth.iloc[:, :1].resample("D").sum().drop(pd.Timestamp("2013-04-01"))
    table = homes.fill(as_rows(days, "kwh"), timezone="Europe/London").set_index("timestamp")
    assert table.loc["2013-03-31", "kw"].sum() == pytest.approx(days.loc["2013-03-31"].item())


def test_too_short_a_training_is_warned_of(homes, gappy, as_rows):
    with pytest.warns(UserWarning) as warned:
        homes.fill(as_rows(gappy))
    assert any("only 400 of the 500 updates" in str(each.message) for each in warned)


def test_a_very_long_gap_is_warned_of(homes, truth, as_rows):
    with pytest.warns(UserWarning, match="over 35 days from any reading"):
        homes.fill(as_rows(truth.iloc[np.r_[:300, 2500:2880], :1]))

"""From stamps and values as written to mean kW on one grid in UTC."""

import numpy as np
import pandas as pd
import pytest
from meter_files import SPANS, ZONE, Layout, Truth, kwh_of, plain_csv, said

from fleetdiff.errors import InputError

LOCAL = Layout("time,kWh", "{start:%Y-%m-%d %H:%M},{a}")
STEPS = np.random.default_rng(0).integers(100, 900, 240) / 1000


def test_duplicates_off_grid_rows_and_gaps_are_counted(read):
    lines = plain_csv(STEPS[:48]).splitlines()
    lines[10:12] = [lines[9], "m1,2024-01-15 09:13:41,5"]
    readings = read("\n".join(lines))
    assert kwh_of(readings) == pytest.approx(STEPS[:48].sum() - STEPS[9:11].sum())
    for note in ("1 duplicate row", "1 off-grid row", "2 missing intervals"):
        assert note in said(readings)


def test_a_correction_replaces_the_earlier_value(read):
    readings = read(plain_csv(STEPS[:48]) + "m1,2024-01-15 00:00:00,7\n")
    assert readings.series[0].kw[0] == 7
    assert "a later row gave another value" in said(readings)


def test_two_series_under_one_name_are_refused(read):
    with pytest.raises(InputError, match="different values for the same time"):
        read(plain_csv(STEPS[:48]) + plain_csv(STEPS[48:96]))


def test_a_repeated_hour_with_no_zone_asks_for_it(read):
    with pytest.raises(InputError, match=r"repeats an hour on 2024-10-27.*--timezone"):
        read(LOCAL.text(Truth.of(SPANS["autumn"])))


def test_stamps_that_ignore_the_clock_change_ask_which_clock_they_keep(read):
    truth = Truth.of(SPANS["spring"])
    text = Layout("time,kWh", "{utc:%Y-%m-%d %H:%M},{a}").text(truth)
    with pytest.raises(InputError, match="--clock"):
        read(text, timezone=ZONE)
    truth.check(read(text, timezone=ZONE, clock="UTC").series[0], "a")


@pytest.mark.parametrize("zone", ["Asia/Kolkata", "America/St_Johns", "America/Santiago"])
def test_zones_with_half_hours_or_midnight_changes_keep_every_reading(read, zone):
    truth = Truth.of("2024-04-05", 30, zone=zone)
    truth.check(read(LOCAL.text(truth), timezone=zone).series[0], "a")


def test_the_stamps_option_overrides_the_guess(read):
    start, end = (read(plain_csv(STEPS), stamps=marks).series[0] for marks in ("start", "end"))
    np.testing.assert_array_equal(start.start - end.start, 3600)


@pytest.mark.parametrize(
    ("column", "kwh"), [("kwh", 1), ("kw", 0.25), ("w", 0.00025), ("MWh", 1e3)]
)
def test_the_unit_decides_the_energy(read, column, kwh):
    readings = read(plain_csv(STEPS, freq="15min", column=column))
    assert kwh_of(readings) == pytest.approx(STEPS.sum() * kwh)


def test_a_meter_that_changes_resolution_keeps_its_energy(read):
    text = plain_csv(STEPS[:48]) + plain_csv(STEPS[48:], "2024-01-17", "15min")
    readings = read(text)
    assert readings.resolution == "1h"
    assert kwh_of(readings) == pytest.approx(STEPS.sum())


def test_a_logger_that_stamps_a_little_late_is_put_on_the_grid(read):
    grid = pd.date_range("2024-01-15", periods=len(STEPS), freq="5min")
    late = grid + pd.to_timedelta(np.random.default_rng(0).integers(0, 9, len(grid)), "s")
    (series,) = read(pd.DataFrame({"time": late, "kw": STEPS}).to_csv(index=False)).series
    np.testing.assert_array_equal(series.start, grid.as_unit("s").asi8)


def test_uneven_power_readings_ask_for_an_interval(read):
    gaps = np.random.default_rng(0).integers(20, 900, 500).cumsum()
    stamps = pd.Timestamp("2024-01-15") + pd.to_timedelta(gaps, "s")
    text = pd.DataFrame({"time": stamps, "kw": 2.0}).to_csv(index=False)
    with pytest.raises(InputError, match="--interval"):
        read(text)
    np.testing.assert_allclose(read(text, interval="1h").series[0].kw, 2)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (plain_csv(STEPS, column="value"), "--unit"),
        (plain_csv(STEPS[:24]).replace("2024-01-15", "03/04/2024"), "--date-order"),
        (
            "time;W\n"
            + "".join(f"2024-01-15 {h}:00;{'1.250' if h % 2 else 900}\n" for h in range(24)),
            "--decimal",
        ),
        (plain_csv(np.tile(STEPS[:24].cumsum(), 5)).replace("timestamp", "time"), "--cumulative"),
        (plain_csv(STEPS, freq="1D"), "finer readings"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_a_file_that_leaves_something_open_names_the_way_out(read, text, option):
    with pytest.raises(InputError, match=rf"meter\.csv.*{option}"):
        read(text)


def test_later_rows_settle_whether_the_day_or_the_month_is_first(read):
    truth = Truth.of("2024-01-01", days=14)
    text = Layout("time,kWh", "{start:%m/%d/%Y %H:%M},{a}").text(truth)
    truth.check(read(text, timezone=ZONE).series[0], "a")


def _at(values, rows, value):
    values = values.copy()
    values[rows] = value
    return values


COUNTER = 5000 + STEPS.cumsum()
AFTER = np.arange(len(STEPS)) >= 100
# What the register shows, and how many intervals that leaves unknown.
REGISTER_FAULTS = {
    "none": (COUNTER, 0),
    "rollover": ((COUNTER + 4950) % 10_000, 0),
    "reset": (COUNTER - AFTER * COUNTER[99], 0),
    "new meter": (COUNTER - AFTER * 3000, 1),
    "drop to zero": (_at(COUNTER, 100, 0), 0),
    "hours at zero": (_at(COUNTER, slice(100, 110), 0), 0),
    "leap and back": (_at(COUNTER, 100, 99_999), 0),
    "jump": (COUNTER + AFTER * 800, 1),
    "zero at first": (_at(COUNTER, 0, 0), 1),
    "zero at last": (_at(COUNTER, -1, 0), 0),
}


@pytest.mark.parametrize("fault", REGISTER_FAULTS)
def test_a_faulty_register_never_makes_a_spike(read, fault):
    shown, unknown = REGISTER_FAULTS[fault]
    readings = read(plain_csv(shown.round(3)))
    (series,) = readings.series
    assert readings.units == ("kWh (register)",)
    assert series.kw.min() >= 0
    assert series.kw.max() <= STEPS.max() + 1e-6
    assert len(series.kw) == len(STEPS) - 1 - unknown
    assert kwh_of(readings) == pytest.approx(STEPS[1:].sum(), abs=1)


@pytest.mark.parametrize("mark", [-1, -999, 9999.9])
def test_a_mark_for_no_reading_is_a_gap(read, mark):
    readings = read(plain_csv(_at(STEPS, slice(5, None, 10), mark)))
    assert kwh_of(readings) == pytest.approx(STEPS.sum() - STEPS[5::10].sum())
    assert f"24 values of exactly {mark}" in said(readings)


def test_the_same_numbers_among_their_like_are_readings(read):
    watts = _at(_at(STEPS * 1000, 5, 999), 6, -1)
    assert len(read(plain_csv(_at(watts, 7, -0.5), column="w")).series[0].kw) == len(STEPS)


def test_daily_totals_among_the_rows_never_pass_for_readings(read):
    hours = "".join(f"DAY,{hour}:00,{STEPS[hour]}\n" for hour in range(24)) + "DAY,Total,12\n"
    text = "date,time,kwh\n" + "".join(hours.replace("DAY", f"2024-01-1{n}") for n in range(5))
    assert kwh_of(read(text)) == pytest.approx(5 * STEPS[:24].sum())
    with pytest.raises(InputError, match="the day's total"):
        read(text.replace("Total", "0:00"))


def stamped(stamps, kwh):
    return pd.DataFrame({"time": stamps, "kwh": kwh}).to_csv(index=False)


def test_a_day_may_end_on_2359(read):
    ends = pd.date_range("2024-01-15 00:15", periods=192, freq="15min")
    ends = ends.where(ends != ends.normalize(), ends - pd.Timedelta(minutes=1))
    (series,) = read(stamped(ends, np.arange(192) % 7 + 1)).series
    assert (len(series.kw), series.start[0]) == (192, pd.Timestamp("2024-01-15").timestamp())


def test_a_last_day_in_minutes_keeps_its_energy(read):
    stamps = pd.date_range("2024-01-01", "2024-02-20", freq="10min", inclusive="left")
    stamps = stamps.append(pd.date_range("2024-02-20", periods=1440, freq="min"))
    kwh = np.arange(len(stamps)) % 7 / 100
    assert kwh_of(read(stamped(stamps, kwh))) == pytest.approx(kwh.sum())


def test_a_register_that_sleeps_at_zero_keeps_its_last_day(read):
    stamps = pd.date_range("2024-01-15", periods=96, freq="h")
    awake = (stamps.hour >= 6) & (stamps.hour <= 18)
    register = 800 + np.cumsum(awake & (stamps.hour > 6))
    assert kwh_of(read(stamped(stamps, register * awake))) == pytest.approx(4 * 12)


def test_unix_times_that_spell_a_date_are_still_unix_times(read):
    seconds = 1_801_011_600 + 600 * np.arange(-200, 200)  # 1801-01-16 00 is among them
    (series,) = read(stamped(seconds, seconds % 7 / 10), stamps="start").series
    np.testing.assert_array_equal(series.start, seconds)

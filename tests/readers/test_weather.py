"""Weather as its publishers hand it out."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest

import fleetdiff
from fleetdiff.data.simulate import simulated_fleet
from fleetdiff.data.weather import daily_means
from fleetdiff.errors import InputError
from fleetdiff.readers.weather import load_weather

DATES = pd.date_range("1925-02-01", periods=30)
TENTHS = np.random.default_rng(0).integers(-20, 20, len(DATES)).cumsum() // 2 * 2 - 60
CELSIUS = TENTHS / 10
HOURS = range(24)


def daily(header, row):
    return "\n".join([header, *map(row, DATES, TENTHS)])


def hourly(header, row):
    return daily(header, lambda d, t: "\n".join(row(d, h, t + 2 * h - 23) for h in HOURS))


def epw_row(d, h, t):
    return f"{d.year},{d.month},{d.day},{h + 1},60,?9,{t / 10},0,{60 + h}" + ",9999" * 26


def tmy2_row(d, h, t):
    return f" {d:%y%m%d}{h + 1:02}{0:08}{h:04}C5{'0' * 44}{t:04}A7{0:04}A7{70 + h:03}A7"


SERVICES = {
    "EPW": hourly("LOCATION,Town,-,ZZZ,x,1,50,5,1,10\nDATA PERIODS,1,1,Data", epw_row),
    "TMY2": hourly(" 12839 TOWN  FL  -5 N 25 48 W  80 16 2", tmy2_row),
    "TMY3": hourly(
        "1,TOWN,NC,-5\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),GHI source,Dry-bulb (C)",
        lambda d, h, t: f"{d:%m/%d/%Y},{h + 1:02}:00,{h},{h % 2},{t / 10}",
    ),
    "PVGIS": hourly("time(UTC),T2m", lambda d, h, t: f"{d:%Y%m%d}:{h:02}10,{t / 10}"),
    "POWER": hourly("YEAR,MO,DY,HR,T2M", lambda d, h, t: f"{d:%Y,%m,%d},{h},{t / 10}"),
    "POWER by day": daily("YEAR,DOY,T2M_RANGE,T2M", lambda d, t: f"{d:%Y,%j},9,{t / 10}"),
    "DWD": hourly("MESS_DATUM;QN_9;TT_TU", lambda d, h, t: f"{d:%Y%m%d}{h:02};3;{t / 10}"),
    "KNMI": daily("# STN,YYYYMMDD,TG,SP", lambda d, t: f"260,{d:%Y%m%d},{t},{d.day - 1}"),
    "legend": daily(
        "MT : Mean air temperature in 0.1 degrees\nDATE,MT", lambda d, t: f"{d:%Y%m%d},{t}"
    ),
    "ISD": hourly("DATE,TMP,DEW", lambda d, h, t: f'{d:%F}T{h:02}:00:00,"{t:+05},1","+0001,1"'),
    "GHCN by element": daily(
        "",
        lambda d, t: (
            f"ZZ000000001,{d:%Y%m%d},TMAX,{t + 40},\nZZ000000001,{d:%Y%m%d},TMIN,{t - 40},"
        ),
    ),
    "GHCN in tenths": daily(
        "STATION,DATE,TAVG,TMAX,TMIN", lambda d, t: f"USC00999999,{d:%F},,{t + 40},{t - 40}"
    ),
    "BoM": daily(
        "Date,Minimum temperature (°C),Maximum temperature (°C),9am Temperature (°C),Gust",
        lambda d, t: f"{d:%F},{t / 10 - 5},{t / 10 + 5},0,<31",
    ),
    "extremes first": daily(
        "datetime,tempmax,tempmin,temp", lambda d, t: f"{d:%F},{t / 10 + 9},{t / 10 - 1},{t / 10}"
    ),
}


@pytest.fixture
def saved(tmp_path):
    def saved(text, name="weather.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return saved


@pytest.mark.parametrize("service", SERVICES)
def test_a_service_gives_its_days_in_celsius_and_so_does_its_description(saved, tmp_path, service):
    fleetdiff.inspect(weather=saved(SERVICES[service]), save=tmp_path / "weather.yaml")
    for name in ("weather.csv", "weather.yaml"):
        found = daily_means(fleetdiff.read_weather(tmp_path / name))
        assert list(found.index) == list(DATES)
        np.testing.assert_allclose(found["temperature"], CELSIUS, atol=1e-9)


def test_fahrenheit_from_a_frost_is_not_taken_for_celsius(saved):
    row = lambda d, t: f"{d:%F},{20 + d.day * 7 % 13},{6 + d.day * 7 % 13}"  # noqa: E731
    noaa = fleetdiff.read_weather(
        saved(daily("STATION,DATE,TMAX,TMIN", lambda *x: "USC00999999," + row(*x)))
    )
    assert -10 < noaa["temperature"].mean() < -5
    with pytest.raises(InputError, match=r"--unit C, F.*inspect --weather"):
        fleetdiff.read_weather(saved(daily("date,tmax,tmin", row)))
    assert fleetdiff.read_weather(saved(daily("date,tmax,tmin", row)), unit="F").equals(noaa)
    assert fleetdiff.read_weather(saved(daily("date,tmax_f,tmin_f", row))).equals(noaa)


@pytest.mark.parametrize(
    ("header", "low", "nines", "days"),
    [("temp_c", 5, 99.9, 29), ("temp_c", 5, -999, 29), ("temp_f", 80, 99.9, 30)],
)
def test_nines_are_missing_only_far_from_other_values(saved, header, low, nines, days):
    text = daily(
        f"date,{header}", lambda d, t: f"{d:%F},{nines if d.day == 9 else low + d.day / 2}"
    )
    assert len(fleetdiff.read_weather(saved(text))) == days


def test_other_columns_come_only_if_they_drive_load_or_are_asked_for(saved):
    header = "date,temp,GHI,GHI uncert (%),Wind dir,Wspd (m/s),rain"
    file = saved(
        daily(header, lambda d, t: f"{d:%F},{t / 10}" + f",{d.day}" * 4 + "," + "1" * (d.day % 2))
    )
    assert list(fleetdiff.read_weather(file)) == ["temperature", "ghi", "wspd_m_s"]
    asked = fleetdiff.read_weather(file, columns={"rain": "value", "GHI": "ignore"})
    assert (list(asked), len(asked)) == (["temperature", "wspd_m_s", "rain"], len(DATES))
    assert (
        "ghi_uncert_percent"
        in load_weather(file, "UTC", ["temperature", "ghi_uncert_percent"]).table
    )


def test_a_temperature_with_an_unknown_name_is_asked_for(saved):
    file = saved(daily("date,joto,mvua", lambda d, t: f"{d:%F},{t / 10},1"))
    with pytest.raises(InputError, match="no temperature"):
        fleetdiff.read_weather(file)
    found = fleetdiff.read_weather(file, columns={"joto": "temperature"})
    np.testing.assert_allclose(found["temperature"], CELSIUS)


def test_one_station_of_several_is_picked(saved):
    file = saved(daily("id,date,temp", lambda d, t: f"a,{d:%F},{t / 10}\nb,{d:%F},15.5"))
    np.testing.assert_allclose(
        fleetdiff.read_weather(file, where={"id": "a"})["temperature"], CELSIUS
    )


def test_an_archive_gives_the_member_with_a_temperature(tmp_path):
    with zipfile.ZipFile(tmp_path / "station.zip", "w") as archive:
        archive.writestr("a_history.txt", "id;von_datum;hoehe\n" + "1;19550101;120\n" * 900)
        archive.writestr("produkt.txt", SERVICES["DWD"])
    assert len(fleetdiff.read_weather(tmp_path / "station.zip")) == 24 * len(DATES)


def test_hours_under_a_header_that_says_utc_move_to_the_readings_zone(saved):
    moved = load_weather(saved(SERVICES["PVGIS"]), "Etc/GMT-3").table
    assert moved.at[pd.Timestamp("1925-02-02 03:10"), "temperature"] == (TENTHS[1] - 23) / 10


@pytest.fixture
def typical(saved):
    days = pd.date_range("2001-01-01", "2001-12-31")
    rows = (f"{2000 + d.month * 5 % 11}-{d:%m-%d},{d.day_of_year / 20}" for d in days)
    return saved("\n".join(["date,temp_c", *rows]))


def test_a_typical_year_is_laid_on_any_years(typical):
    laid = load_weather(typical, "UTC", (), range(2031, 2033)).table["temperature"]
    assert list(laid.index) == list(pd.date_range("2031-01-01", "2032-12-31"))
    assert laid["2032-02-29"] == laid["2032-02-28"] == laid["2031-02-28"] == 59 / 20
    assert laid["2032-12-31"] == 365 / 20


def test_a_typical_year_is_not_trained_on(typical):
    with pytest.raises(InputError, match="a typical year is not the weather"):
        fleetdiff.fit(simulated_fleet(meters=2, days=20)[0], weather=typical)


def test_a_measured_year_moves_only_when_asked(saved):
    file = saved(SERVICES["KNMI"])
    assert load_weather(file, "UTC", (), [2030]).table.index[0].year == 1925
    assert fleetdiff.read_weather(file, year=2030).index[0] == pd.Timestamp("2030-02-01")


def test_a_later_file_in_another_scale_is_refused(saved, tmp_path):
    file = saved(daily("All in °C\ndate,temp", lambda d, t: f"{d:%F},{t / 10}"))
    fleetdiff.inspect(weather=file, save=tmp_path / "weather.yaml")
    file.write_text(file.read_text().replace("°C", "°F"))
    with pytest.raises(InputError, match="`stated_unit` has 'F'"):
        fleetdiff.read_weather(tmp_path / "weather.yaml")


def test_awkward_weather_matches_its_answers(shared):
    folder = shared / "awkward" / "weather"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        found = daily_means(fleetdiff.read_weather(folder / name)).loc[expected["first_date"] :]
        assert len(found) == expected["days"], name
        assert found["temperature"].mean() == pytest.approx(expected["mean_c"], abs=0.1), name
        assert not set(found) & set(expected.get("not_columns", ()))


@pytest.mark.parametrize("first", ["HDD (°C)", "Td (°C)", "Inside temp", "tm", "Feels like °C"])
def test_the_air_temperature_is_preferred_to_what_comes_before_it(saved, first):
    file = saved(daily(f"date,{first},Temperature", lambda d, t: f"{d:%F},{d.day},{t / 10}"))
    np.testing.assert_allclose(fleetdiff.read_weather(file)["temperature"], CELSIUS)

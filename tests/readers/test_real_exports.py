"""Utilities' own files, against answers that were worked out independently."""

import json

import pandas as pd
import pytest

from fleetdiff import inspect
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.units import parse_resolution
from fleetdiff.errors import InputError
from fleetdiff.readers.read import read_readings

ZONES = {
    "ausgrid-wide": "Australia/Sydney",
    "e-redes-xlsx": "Europe/Lisbon",
    "enedis-linky": None,
    "enel-wide": "Europe/Rome",
    "fluvius": "Europe/Brussels",
    "greenbutton-espi": "America/Los_Angeles",
    "nem12-portal": None,
    "nem12-solar": None,
    "pge-15min": "America/Los_Angeles",
    "pge-solar": "America/Los_Angeles",
    "pge-year": "America/Los_Angeles",
    "sce-blocks": "America/Los_Angeles",
    "sdge-solar": "America/Los_Angeles",
    "spain-cups": "Europe/Madrid",
    "wiener-netze": "Europe/Vienna",
}
NEEDED = {"enel-wide": {"unit": "kWh"}}
CHANNELS = {
    **dict.fromkeys(("import", "GC", "Offtake", "E1", "Delivered", "Consumption"), "import"),
    **dict.fromkeys(("export", "Injection", "B1", "Received", "Generation"), "export"),
    **{"CL": "controlled_load", "GG": "pv", "Net": "net"},
}


def by_channel(readings):
    return {
        series.channel: pd.Series(
            series.kw, pd.to_datetime(series.start, unit="s", utc=True).tz_convert(readings.zone)
        )
        for series in readings.series
    }


@pytest.mark.parametrize("name", ZONES)
def test_an_export_gives_its_totals_days_and_peaks(shared, name):
    folder = shared / "exports" / name
    expected = json.loads((folder / "expected.json").read_text())
    readings = read_readings(folder, ReadOptions(timezone=ZONES[name], **NEEDED.get(name, {})))
    found, hours = by_channel(readings), expected["interval_minutes"] / 60

    assert readings.seconds == hours * 3600
    assert len(readings.series) == len(expected["channels"])
    for written, channel in expected["channels"].items():
        kw = found[CHANNELS[written.rpartition("/")[2]]]
        assert len(kw) == channel["n_readings"]
        assert kw.index[0] == pd.Timestamp(channel["first_interval_start"])
        assert kw.index[-1] == pd.Timestamp(channel["last_interval_start"])
        assert kw.sum() * hours == pytest.approx(channel["total_kwh"], abs=1e-3)
        for day in (channel["named_day"], *channel["dst_days"]):
            own = kw.loc[day["date"]]
            assert len(own) == day["n_readings"]
            assert own.sum() * hours == pytest.approx(day["energy_kwh"], abs=1e-3)
            assert own.max() == pytest.approx(day["peak_kw"], abs=1e-3)
            assert own.idxmax() == pd.Timestamp(day["peak_interval_start"])


@pytest.mark.parametrize("name", ["enel-wide", "home-assistant"])
def test_an_export_with_no_unit_asks_for_it(shared, name):
    with pytest.raises(InputError, match="--unit"):
        read_readings(shared / "exports" / name)


def test_an_uneven_register_with_dips_keeps_its_energy(shared):
    folder = shared / "exports" / "home-assistant"
    (expected,) = json.loads((folder / "expected.json").read_text())["channels"].values()
    readings = read_readings(folder, ReadOptions(unit="kWh", timezone="Europe/Amsterdam"))
    (kw,) = by_channel(readings).values()
    day = expected["named_day"]

    assert readings.resolution == "1h"
    assert kw.sum() == pytest.approx(expected["total_kwh"], abs=1e-3)
    assert kw.loc[day["date"]].sum() == pytest.approx(day["energy_kwh"], abs=1e-3)
    assert kw.loc[day["date"]].max() == pytest.approx(
        day["peak_kw_if_stamps_are_moments"], abs=1e-3
    )


REFUSED = {
    "unnamed_blocks_same_times.csv": "3 blocks",
    "hour_of_year_no_dates.csv": "no rows with a date",
    "cmep_triplets.csv": "CMEP",
}


def test_awkward_files_match_their_answers(shared):
    for name, expected in json.loads((shared / "awkward" / "expected.json").read_text()).items():
        flags = expected["flags"].replace("--", "").split()
        file, options = shared / "awkward" / name, dict(zip(flags[::2], flags[1::2], strict=True))
        if name in REFUSED:
            with pytest.raises(InputError, match=REFUSED[name]):
                inspect(file, **options)
            continue
        found = inspect(file, **options)
        kwh = pd.DataFrame(found.series).groupby("channel")["energy_kwh"].sum()
        assert kwh.to_dict() == pytest.approx(expected["kwh"], rel=0.005), name
        assert found.meters == expected["meters"], name
        assert parse_resolution(found.resolution) == 60 * expected["step_minutes"], name
        assert inspect(file, description=found.description).series == found.series, name

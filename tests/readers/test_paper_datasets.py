"""Files in the layouts of the paper's three datasets, read through their study files."""

from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

from fleetdiff.data.complete import complete_days
from fleetdiff.readers.read import read_readings
from fleetdiff.workflows.study import Study

CONF = Path(__file__).parents[2] / "conf"
MINUTES = pd.date_range("2019-06-30 22:00", periods=2 * 1440, freq="min", tz="UTC")
SECONDS = MINUTES.as_unit("s").asi8
WATTS = np.random.default_rng(0).integers(1, 50, (4, len(MINUTES))) * 60.0


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("london", "cossmic", "wpuq"):
        (tmp_path / "data" / name).mkdir(parents=True)
    return tmp_path / "data"


def read_study(name):
    """Each dataset's series by meter, once its days have been cut at every resolution."""
    found = {}
    for dataset in Study.from_yaml(CONF / f"{name}.yaml").datasets:
        readings = read_readings(dataset.files, dataset.read)
        for resolution in dataset.resolutions:
            assert complete_days(readings, resolution)[0].kw.shape[1] == 1
        found[dataset.name] = {series.meter_id: series for series in readings.series}
    return found


def test_low_carbon_london(folder):
    stamps = pd.date_range("2013-03-30 00:30", periods=144, freq="30min")  # over a clock change
    kwh = WATTS[0, :144] / 1000
    rows = [
        f"{home},{stamp}.0000000, {value} "
        for home in ("MAC000002,Std", "MAC000003,ToU")
        for stamp, value in zip(stamps, kwh, strict=True)
    ]
    rows[50:50] = [rows[49], "MAC000002,Std,2013-03-31 01:13:41.0000000,Null"]
    for number, part in enumerate((rows[:100], rows[100:])):
        lines = ["LCLid,stdorToU,DateTime,KWH/hh (per half hour) ", *part]
        (folder / "london" / f"LCL-June2015v2_{number}.csv").write_text("\n".join(lines))

    (home,) = read_study("london")["london"].values()
    np.testing.assert_array_equal(home.start, stamps.as_unit("s").asi8)
    np.testing.assert_allclose(home.kw, 2 * kwh)


def test_cossmic(folder):
    feeds = [
        "residential1_grid_import",
        "residential1_pv",
        "residential2_grid_import",
        "public1_pv",
    ]
    table = pd.DataFrame(WATTS.T.cumsum(axis=0) / 60_000, columns=[f"DE_KN_{f}" for f in feeds])
    table.iloc[:500, 2] = np.nan
    table.iloc[700:, 1] += 800
    table.insert(0, "utc_timestamp", MINUTES.strftime("%Y-%m-%dT%H:%M:%SZ"))
    table.insert(1, "cet_cest_timestamp", MINUTES.tz_convert("CET").strftime("%Y-%m-%dT%H:%M:%S%z"))
    table["interpolated"] = ["DE_KN_public1_pv | DE_KN_residential1_pv"] + [""] * (len(table) - 1)
    table.round(3).to_csv(folder / "cossmic" / "household_data_1min_singleindex.csv", index=False)

    load, pv = read_study("cossmic").values()
    assert list(load) == ["DE_KN_residential1", "DE_KN_residential2"]
    np.testing.assert_array_equal(load["DE_KN_residential2"].start, SECONDS[501:])
    np.testing.assert_allclose(load["DE_KN_residential2"].kw, WATTS[2, 501:] / 1000, atol=1e-6)
    (roof,) = pv.values()
    np.testing.assert_allclose(roof.kw, np.delete(WATTS[1], [0, 700]) / 1000, atol=1e-6)


def test_wpuq(folder):
    tables = {
        "NO_PV/SFH3/HOUSEHOLD": {"P_TOT": WATTS[0]},
        "NO_PV/SFH3/HEATPUMP": {"P_TOT": np.r_[np.nan, WATTS[1, 1:]]},
        "WITH_PV/SFH13/HOUSEHOLD": {"P_TOT": WATTS[0], "P_TOT_WITH_PV": -WATTS[0]},
        "WITH_PV/SFH13/HEATPUMP": {"P_TOT": WATTS[2]},
        "MISC/ES1/TRANSFORMER": {"P_TOT": 20 * WATTS[2] - 20_000},
        "MISC/PV1/PV/INVERTER/EAST": {"P_TOT": WATTS[3]},
    }
    for year, rows in ((2019, slice(2000)), (2020, slice(2000, None))):
        with h5py.File(folder / "wpuq" / f"{year}_data_1min.hdf5", "w") as file:
            for path, fields in tables.items():
                table = pd.DataFrame({"index": SECONDS} | fields)[rows]
                file[f"{path}/table"] = table.to_records(index=False)

    pumps, transformer, pv = read_study("wpuq").values()
    assert (list(pumps), list(transformer), list(pv)) == (["SFH13", "SFH3"], ["ES1"], ["PV1_EAST"])
    np.testing.assert_array_equal(pumps["SFH3"].start, SECONDS[1:])
    np.testing.assert_allclose(pumps["SFH3"].kw, WATTS[1, 1:] / 1000)
    np.testing.assert_allclose(transformer["ES1"].kw, WATTS[2] / 50 - 20)

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from fleetdiff.api.evaluate import evaluate
from fleetdiff.cli.learning import evaluate as command
from fleetdiff.data.simulate import simulated_fleet
from fleetdiff.errors import InputError
from fleetdiff.evaluation.sources import read_synthetic
from fleetdiff.storage.location import Location


@pytest.fixture
def real(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    readings, _ = simulated_fleet(4, 30, "1h")
    readings.to_csv("real.csv", index=False)
    return readings


def test_a_finer_file_in_watts_is_found_to_be_a_copy_of_the_real_readings(real, tmp_path):
    halves = [real, real.assign(timestamp=real["timestamp"] + pd.Timedelta("30min"))]
    theirs = pd.concat(halves).sort_values(["meter_id", "timestamp"])
    theirs.assign(w=theirs.pop("kw") * 1000).to_csv("theirs.csv", index=False)
    result = evaluate("theirs.csv", "real.csv")
    assert result.metrics["near_copies"] == 1
    assert result.metrics["daily_energy"] == pytest.approx(1, abs=0.1)
    assert result.verdict.headline in (tmp_path / "report.html").read_text()


def test_a_fleets_figures_are_written_as_a_table_and_printed_as_json(real, write_fleet):
    fleet = write_fleet({"import": real["kw"].to_numpy().reshape(1, 4, -1)})
    done = CliRunner().invoke(command, [str(fleet), "real.csv", "--out", "plan.html", "--json"])
    peak = real.groupby("timestamp")["kw"].sum().max()
    assert json.loads(done.stdout)["planning"]["peak_kw"]["P50"]["measured"] == pytest.approx(peak)
    table = pd.read_csv("plan.figures.csv", index_col=["figure", "at"])
    assert table.loc[("admd_kw", "4"), "synthetic"] == pytest.approx(peak / 4, rel=1e-5)


def test_one_channel_of_a_mixed_fleet_is_compared_whatever_the_readings_call_it(real, write_fleet):
    kw = real["kw"].to_numpy().reshape(1, 4, -1)
    fleet = write_fleet({"household": kw, "heat_pump": kw, "net": 2 * kw})
    assert evaluate(fleet, "real.csv").verdict.grade == "poor"
    assert evaluate(fleet, "real.csv", channels=["household"]).verdict.grade == "good"


def test_channels_of_a_table_of_days_are_paired_by_sample(tmp_path):
    rows = [(1, "import", 3), (0, "import", 1), (0, "pv", 2), (1, "pv", 4)]
    table = pd.DataFrame(rows, columns=["sample_id", "channel", "kw"])
    table.assign(kw=[[kw] * 24 for kw in table["kw"]]).to_parquet(tmp_path / "days.parquet")
    synthetic = read_synthetic(Location.of(tmp_path / "days.parquet"), None)
    assert synthetic.channels == ("import", "pv")
    assert synthetic.kw[:, :, 0].tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("kw", [[[1.0] * 23], [[1.0] * 24, [1.0]], [[np.nan] * 24], [["a"]], [[]]])
def test_a_malformed_table_of_days_is_refused(tmp_path, kw):
    pd.DataFrame({"kw": kw}).to_parquet(tmp_path / "days.parquet")
    with pytest.raises(InputError, match="not a usable table of days"):
        read_synthetic(Location.of(tmp_path / "days.parquet"), None)


@pytest.mark.parametrize(
    ("subject", "options", "message"),
    [
        ("real.csv", {}, "Name the real readings"),
        ("lost.csv", {"files": "real.csv"}, "no such file"),
        ("real.csv", {"files": "real.csv", "out": "real.csv"}, "ends in .html"),
        ("real.csv", {"files": "real.csv", "baseline_minutes": 1}, "need a model"),
    ],
)
def test_a_wrong_request_says_what_to_change(real, subject, options, message):
    with pytest.raises(InputError, match=message):
        evaluate(subject, **options)

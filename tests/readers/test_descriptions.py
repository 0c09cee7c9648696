"""A saved description reads as it says, and refuses a later file that differs."""

import numpy as np
import pandas as pd
import pytest
import yaml

import fleetdiff
from fleetdiff.cli import main
from fleetdiff.errors import InputError
from fleetdiff.workflows.plans import read_dataset
from fleetdiff.workflows.study import Study

KWH = np.random.default_rng(0).integers(1, 900, 96) / 1000


def export(first="2024-01-13", step="1h", title="Unit: kWh", form="%d/%m/%Y %H:%M", **changes):
    stamps = pd.date_range(first, periods=len(KWH), freq=step).strftime(form)
    columns = {"Meter": "m1", "Time": stamps, "Register": "Import", "Usage": KWH, "Cost": KWH / 3}
    columns = {name: cells for name, cells in (columns | changes).items() if cells is not None}
    return f"{title}\n{pd.DataFrame(columns).to_csv(index=False)}"


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "first.csv").write_text(export())
    with pytest.raises(SystemExit):
        main(["inspect", str(tmp_path / "first.csv"), "--save", str(tmp_path / "meters.yaml")])
    return tmp_path / "meters.yaml"


def test_a_description_is_short_and_says_what_was_decided(saved):
    description = yaml.safe_load(saved.read_text())
    assert len(saved.read_text().splitlines()) < 30
    assert (description["unit"], description["date_order"]) == ("kWh", "dmy")
    assert description["columns"] == {
        "Time": "time",
        "Usage": "value",
        "Meter": "meter",
        "Register": "channel",
    }
    assert description["ignored"] == {"Cost": "money"}


def test_a_later_file_needs_no_guess(read, saved):
    one_day = "\n".join(export("2024-02-03").splitlines()[:26])
    with pytest.raises(InputError, match="day or the month first"):
        read(one_day)
    (series,) = read(one_day, description=str(saved)).series
    assert series.start[0] == pd.Timestamp("2024-02-03").timestamp()


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        ({"Usage": None, "Energy": KWH}, "lacks 'Usage', and it also has 'Energy'"),
        ({"Solar": KWH}, "also has 'Solar'"),
        ({"Register": "Export"}, "also has 'Export'"),
        ({"title": "Unit: Wh"}, "`stated_unit` has 'Wh', where it expects 'kWh'"),
        ({"step": "30min"}, "`step` has '30min'"),
        ({"Usage": 500 + KWH.cumsum()}, "`values` has 'rising'"),
        ({"Usage": KWH - 0.3}, "`import_sign` has 'also negative'"),
        ({"form": "%Y-%m-%dT%H:%MZ"}, "`stamp_clock`"),
    ],
)
def test_a_later_file_that_differs_is_refused_by_its_difference(read, saved, change, difference):
    with pytest.raises(InputError, match=rf"meter\.csv.*does not fit.*{difference}"):
        read(export(**change), description=str(saved))


def test_corrections_prevail_over_the_file_and_flags_over_both(read, saved):
    saved.write_text(saved.read_text().replace("unit: kWh", "unit: Wh").replace(": import", ": ev"))
    (series,) = read(export(), description=saved).series
    assert (series.channel, series.kw.sum()) == ("ev", pytest.approx(KWH.sum() / 1000))
    assert read(export(), description=saved, unit="kW").series[0].kw.sum() == pytest.approx(
        KWH.sum()
    )


def test_a_study_reads_by_its_description_and_records_it(saved, tmp_path):
    (tmp_path / "later.csv").write_text(export(title="Unit: Wh"))
    data = {"name": "a", "files": str(tmp_path / "later.csv"), "read": {"description": str(saved)}}
    study = Study.of({"name": "s", "datasets": [data]})
    saved.unlink()
    with pytest.raises(InputError, match="stated_unit"):
        read_dataset(Study.of(yaml.safe_load(study.to_yaml())).datasets[0])


def test_many_meters_are_not_listed_and_may_come_and_go(read):
    def wide(names):
        stamps = pd.date_range("2024-01-13", periods=len(KWH), freq="h", name="time")
        return pd.DataFrame(dict.fromkeys(names, KWH), stamps).to_csv()

    description = read(wide([f"H{n}" for n in range(20)]), unit="kWh").description
    assert description["columns"] == {"time": "time"}
    assert len(read(wide([f"H{n}" for n in range(5, 40)]), description=description).series) == 35
    with pytest.raises(InputError, match="also has 'Voltage'"):
        read(wide(["H1", "H2", "Voltage"]), description=description)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("version: 2", "Upgrade"),
        ("colums: {}", "not a setting"),
        ("- a", "meters.yaml"),
        ("columns: [", "not valid YAML"),
        ("file: weather.csv", "describes weather"),
    ],
)
def test_a_faulty_description_is_explained(read, saved, text, cause):
    saved.write_text(text)
    with pytest.raises(InputError, match=cause):
        read(export(), description=str(saved))


def test_saving_never_replaces_a_description(saved, tmp_path):
    with pytest.raises(InputError, match="exists already"):
        fleetdiff.inspect(tmp_path / "first.csv", save=saved)

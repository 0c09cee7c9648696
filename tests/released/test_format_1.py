"""What release ebb092a wrote opens whole, and what it offered is still there.

A failure here is a broken promise to users. Mend the code, never the fixtures.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import mlflow
import numpy as np
import pandas as pd
import pytest
import torch
from public_surface import surface

import fleetdiff
from fleetdiff.model import batched_sampler
from fleetdiff.storage.location import Location
from fleetdiff.tracking.runs import past_runs
from fleetdiff.training.hooks import Hooks
from fleetdiff.workflows.plans import plan_study
from fleetdiff.workflows.study import Study
from fleetdiff.workflows.work_folder import WorkFolder

RELEASE = Path(__file__).with_name("format-1")
DRAWS = json.loads((RELEASE / "draws.json").read_text())
ROUNDING = {"rtol": 1e-3, "atol": 1e-3}  # between kinds of processor, in float32
TRAINED_ON = {
    "quick": {"channels": "import", "weather": "weather.csv", "holidays": "GB"},
    "standard": {"attributes": "attributes.csv"},
    "paper": {"channels": "import", "preset": "paper"},
}


@pytest.fixture(autouse=True)
def released(tmp_path, monkeypatch):
    """Work in a copy of the fixtures, and in float32 as the release did."""
    monkeypatch.chdir(shutil.copytree(RELEASE, tmp_path / "released"))
    monkeypatch.setattr(torch.cpu, "get_capabilities", dict)


@pytest.fixture
def released_home(monkeypatch):
    home = Path("home").resolve()
    script = (home / "mlflow.sql").read_text().replace("${FLEETDIFF_HOME}", str(home))
    with closing(sqlite3.connect(home / "mlflow.db")) as store:
        store.executescript(script)
    monkeypatch.setenv("FLEETDIFF_HOME", str(home))
    yield home
    mlflow.set_tracking_uri(None)


def assert_same_table(folder, released):
    tables = [pd.read_parquet(each) for each in (folder, released)]
    np.testing.assert_allclose(*(np.stack(table.pop("kw")) for table in tables), **ROUNDING)
    pd.testing.assert_frame_equal(*tables)


def test_every_command_flag_route_function_and_argument_is_still_there():
    released, today = set((RELEASE / "surface.txt").read_text().splitlines()), surface()
    assert sorted(line for line in released - today if " requires " not in line) == []
    newly_required = [line for line in today - released if " requires " in line]
    assert [line for line in newly_required if line.split(" requires ")[0] in released] == []


def test_models_and_streams_keep_their_attributes():
    model = fleetdiff.Model.load("models/standard").to("cpu")
    assert (model.channels, model.steps, model.card.meters) == (("import", "pv"), 24, 4)
    assert "no day in July" in model.check({"month": 7})[0]
    with fleetdiff.stream("models/standard", seed=2, position=5) as days:
        assert (days.channels, days.steps, days.version) == (("import", "pv"), 24, None)
        assert (days.seed, days.position) == (2, 5)


@pytest.mark.parametrize("draw", DRAWS, ids=lambda d: f"{d['model']}-{d['asked']['sampler']}")
def test_a_model_draws_the_days_that_it_drew(draw, monkeypatch):
    if draw["asked"]["sampler"] == "ancestral":  # a thousand passes over a full batch are slow
        monkeypatch.setattr(batched_sampler, "CPU_TOKENS", 1)
    folder, asked = f"models/{draw['model']}", draw["asked"]
    kw = fleetdiff.load_model(folder).sample(3, **asked)
    np.testing.assert_allclose(kw, draw["kw"], **ROUNDING)
    if asked["sampler"] is None:
        with fleetdiff.stream(folder, batch_size=3, prefetch=0, **asked) as days:
            np.testing.assert_allclose(next(days), draw["kw"], **ROUNDING)


@pytest.mark.parametrize("name", TRAINED_ON)
def test_a_model_is_saved_again_with_the_same_keys_and_values(name):
    fleetdiff.Model.load(f"models/{name}").save("again")
    for file in Path("models", name).iterdir():
        assert Path("again", file.name).read_bytes() == file.read_bytes(), file.name


def trained_from(name):
    asked = {"start_from": f"models/{name}", "iterations": 2, "seed": 1} | TRAINED_ON[name]
    return fleetdiff.Model.load(f"models/{name}").card, fleetdiff.fit(
        "readings.parquet", **asked
    ).card


def test_a_model_of_the_paper_preset_is_fine_tuned_from_where_it_ended():
    earlier, card = trained_from("paper")
    assert (card.fingerprint, card.parameters) == (earlier.fingerprint, earlier.parameters)
    # A network that starts afresh scores about 1.
    assert card.metrics["validation_loss"] < 1.15 * earlier.metrics["validation_loss"] < 0.7


@pytest.mark.parametrize("name", ["quick", "standard"])
def test_training_from_another_preset_starts_afresh_and_says_so(name):
    earlier, card = trained_from(name)
    assert (card.format_version, card.fingerprint) == (2, earlier.fingerprint)
    assert (card.weather, card.attributes) == (earlier.weather, earlier.attributes)
    assert f"{name} is of model format 1, so training started afresh." in card.notes


def test_a_fleet_of_copied_customers_says_so():
    with pytest.warns(UserWarning) as warned:
        fleetdiff.Model.load("models/quick").generate(1, "2013-01-01", "2013-01-01")
    assert any("customers are copies of real ones" in str(each.message) for each in warned)


def test_a_days_folder_is_drawn_again_recognised_and_judged():
    asked = {"days": 20, "seed": 3, "conditions": {"month": 2}}
    fleetdiff.sample("models/standard", out="again", **asked)
    assert_same_table("again", "days")
    assert fleetdiff.sample("models/standard", out="days", **asked).parts_kept == 1
    assert 0 < fleetdiff.evaluate("days", "readings.parquet").metrics["auc"] <= 1


def test_a_fleet_file_gives_the_fleet_that_it_gave():
    fleetdiff.generate("fleet.yaml", out="again")
    assert_same_table("again", "fleet")
    assert fleetdiff.generate("fleet.yaml", out="fleet").parts_kept == 2


def test_a_fleet_folder_is_read_and_exported():
    exported = fleetdiff.export("fleet", to="csv", out="export")
    assert (exported.scenarios, exported.meters, exported.steps) == ((0, 1), 4, 3 * 24 - 1)
    assert fleetdiff.inspect("fleet").meters == 2 * 4


def test_a_readings_file_needs_no_options():
    found = fleetdiff.inspect("readings.parquet")
    assert (found.meters, found.resolution, found.zone) == (4, "1h", "Europe/London")
    energy = sum(series.energy_kwh for series in found.series)
    assert energy == pytest.approx(pd.read_parquet("readings.parquet")["kw"].sum())


def test_a_home_keeps_its_versions_champions_and_lineage(released_home):
    versions = {str(version): version.aliases for version in fleetdiff.models().versions}
    champion = ("champion",)
    assert versions == dict.fromkeys(["paper/1", "quick/2", "standard/1"], champion) | {
        "quick/1": ()
    }
    assert fleetdiff.load_model("quick").card.iterations < 10
    assert fleetdiff.rollback("quick").champion == 1
    np.testing.assert_allclose(
        fleetdiff.load_model("quick").sample(3, seed=7), DRAWS[0]["kw"], **ROUNDING
    )
    mlflow.set_tracking_uri(f"sqlite:///{released_home}/mlflow.db")
    kw = mlflow.pyfunc.load_model("models:/quick@champion").predict({"days": 3, "seed": 7})
    np.testing.assert_allclose(kw, DRAWS[0]["kw"], **ROUNDING)


def test_a_study_file_knows_the_models_that_it_trained(released_home):
    decisions = fleetdiff.retrain("study.yaml").models
    assert [decision.outcome for decision in decisions] == ["unchanged"] * 3
    for plan in plan_study(Study.of("study.yaml")):
        assert [past.finished for past in past_runs(plan.key())] == [True]


def test_an_interrupted_training_finds_its_run_and_says_that_it_starts_afresh(released_home):
    study = Study.of("interrupted.yaml")
    model = study.model.model_copy(update={"folding": 1})  # the release's default at two hours
    (plan,), reports = plan_study(study.model_copy(update={"model": model})), []
    assert [past.finished for past in past_runs(plan.key())] == [False]
    work = WorkFolder(Location.of(released_home / "checkpoints" / f"interrupted-{plan.key()}"))
    card = plan.job().fit(Hooks(reports.append), "cpu", work.saved_checkpoint()).card
    assert (reports[0].iteration, card.iterations) == (300 // 50, 300)
    assert "The checkpoint holds a network of format 1, so training started afresh." in card.notes


def test_no_fixture_names_a_folder_of_the_machine_that_wrote_it():
    for file in filter(Path.is_file, RELEASE.rglob("*")):
        assert not any(start in file.read_bytes() for start in (b"/tmp/", b"/home/", b"/root/"))

"""Ray Train is slow to start, so one night's retraining serves most of these tests."""

import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pytest
import yaml
from processes import wait_for

import fleetdiff
from fleetdiff.api.retrain import Retrained
from fleetdiff.cli import main
from fleetdiff.data.simulate import simulated_fleet
from fleetdiff.evaluation.reports.page import GRADE_WORDS
from fleetdiff.model.settings import ModelSettings
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import Reference
from fleetdiff.tracking.runs import Run, start_run
from fleetdiff.tracking.store import connection
from fleetdiff.training.fit import fit
from fleetdiff.workflows.plans import plan_study
from fleetdiff.workflows.retraining.challenge import challenge_for
from fleetdiff.workflows.retraining.champion import Champion
from fleetdiff.workflows.retraining.decision import Decision
from fleetdiff.workflows.retraining.promotion import _settle
from fleetdiff.workflows.study import Study

SHAPE = {"width": 32, "depth": 2, "batch": 64, "distil": False}
LENIENT = {"max_auc": 1}  # so short a training is easy to tell from real days
READINGS, WEATHER = simulated_fleet(meters=12, days=120, resolution="1h")


@dataclass(frozen=True)
class Night:
    folder: Path
    result: Retrained
    overlapping: Retrained
    study: dict


def study(folder, *names, days=120, weather=True, **retrain):
    """`weak` gets a challenger that learns, and `strong` one whose rate wrecks it."""
    file = folder / f"meters-{days}.parquet"
    dates = (READINGS["timestamp"] - READINGS["timestamp"][0]).dt.days
    READINGS[dates < days].to_parquet(file, index=False)
    WEATHER.to_csv(folder / "weather.csv")
    data = {"files": str(file), "weather": str(folder / "weather.csv") if weather else None}
    models = {"weak": {"iterations": 120}, "strong": {"iterations": 3, "rate": 0.2}}
    return {
        "name": "nightly",
        "model": SHAPE,
        "resources": {"cpus": 1},
        "datasets": [data | {"name": name, "model": models[name]} for name in names],
        "retrain": {"min_days": 200, "gates": LENIENT | retrain.pop("gates", {})} | retrain,
    }


def champion(name):
    return registry.require_version(Reference(name)).version


@pytest.fixture(scope="module")
def first_night(tmp_path_factory, empty_database, cluster):
    folder = tmp_path_factory.mktemp("night")
    home = folder / "home"
    home.mkdir()
    shutil.copy(empty_database, home)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FLEETDIFF_HOME", str(home))
        (plan,) = plan_study(Study.parse(study(folder, "weak", days=60)))
        for name, iterations in {"weak": 1, "strong": 120}.items():
            settings = ModelSettings(iterations=iterations, **SHAPE)
            model = fit(plan.split, settings, plan.context)
            registry.register(name, model, start_run(name).id, {})
        both = study(folder, "weak", "strong")
        with ThreadPoolExecutor(1) as pool:
            first = pool.submit(fleetdiff.retrain, both)
            wait_for(lambda: first.done() or any(home.glob("locks/model-*")), "training")
            overlapping = fleetdiff.retrain(both)
            return Night(folder, first.result(), overlapping, both)


@pytest.fixture
def night(first_night, home):
    """With a copy of the store as that night left it. The copy points at the same artifacts."""
    shutil.copy(first_night.folder / "home" / "mlflow.db", home)
    return first_night


def test_a_better_model_is_promoted_on_days_that_neither_trained_on(night):
    decision = night.result.models[0]
    assert (decision.outcome, decision.champion, decision.challenger) == ("promoted", 1, 2)
    assert champion("weak") == 2
    assert decision.judged_on.last == date(2013, 4, 30)
    for version in ("weak/1", "weak/2"):
        assert fleetdiff.load_model(version).card.last_date < decision.judged_on.first
    assert registry.require_version(Reference("weak")).tags["started_from"] == "weak/1"
    assert decision.drift.ratios["daily_energy"] < 1  # spring needs less heating


def test_a_worse_model_leaves_the_champion_and_mlflow_says_why(night):
    decision = night.result.models[1]
    assert (decision.outcome, champion("strong"), night.result.failed) == ("rejected", 1, False)
    realism = decision.gates[0]
    assert realism.challenger > realism.champion
    assert f"FAIL  {realism.name}" in night.result.summary()
    logged = Run(night.result.run_id).so_far()
    assert logged.tags["strong.outcome"] == "rejected"
    assert logged.metrics["strong/realism/champion"] == realism.champion
    tags = registry.require_version(Reference("strong", version=2)).tags
    assert realism.reason in tags["retrain.reason"]
    with connection() as client:
        assert "strong.json" in [file.path for file in client.list_artifacts(night.result.run_id)]


def test_a_challenger_has_a_report_a_verdict_and_a_lineage(night):
    version = registry.require_version(Reference("weak"))
    assert 0.5 < float(version.tags["auc"]) <= 1 and version.tags["grade"] in GRADE_WORDS
    with connection() as client:
        run, parent = client.get_run(version.run_id), client.get_run(night.result.run_id)
        assert "report.html" in [file.path for file in client.list_artifacts(version.run_id)]
    assert (parent.info.run_name, run.data.params["from"]) == ("retrain nightly", "weak/1")
    (used,) = run.inputs.dataset_inputs
    assert used.dataset.digest == fleetdiff.load_model("weak").card.fingerprint
    assert run.data.tags["fleetdiff.device"] == "cpu"
    assert "strong/2 was rejected in retraining. AUC" in " ".join(
        fleetdiff.load_model("strong@latest").cautions
    )


def test_force_trains_on_the_champions_own_readings(night, tmp_path):
    settings = Study.parse(study(tmp_path, "strong", days=60))
    (plan,) = plan_study(settings)
    challenge = challenge_for(plan, Champion.of("strong"), settings.retrain, force=True)
    assert challenge.plan.split is plan.split and challenge.judges is plan.split.test


def test_an_overlapping_run_stands_back(night):
    assert [model.outcome for model in night.overlapping.models] == ["busy", "busy"]
    assert list(map(str, registry.versions())) == ["strong/1", "strong/2", "weak/1", "weak/2"]


def test_unchanged_data_is_skipped_even_after_a_rollback(night, tmp_path, capsys):
    assert fleetdiff.rollback("weak").champion == 1
    file = tmp_path / "study.yaml"
    file.write_text(yaml.safe_dump(study(tmp_path, "weak", "strong")))
    with pytest.raises(SystemExit) as ended:
        main(["retrain", str(file), "--json"])
    assert not ended.value.code
    printed = json.loads(capsys.readouterr().out)
    assert [model["outcome"] for model in printed["models"]] == ["unchanged", "unchanged"]
    assert (champion("weak"), len(registry.versions())) == (1, 4)


@pytest.mark.parametrize(("days", "outcome"), [(60, "unchanged"), (70, "waiting")])
def test_nothing_is_trained_without_enough_new_days(night, tmp_path, days, outcome):
    (decision,) = fleetdiff.retrain(study(tmp_path, "strong", days=days)).models
    assert (decision.outcome, decision.challenger) == (outcome, None)
    assert (decision.drift is not None) == (outcome == "waiting")


def test_files_that_the_last_run_saw_are_not_read_again(night):
    for decision in fleetdiff.retrain(night.study).models:
        assert (decision.outcome, decision.notes) == ("unchanged", ())
        assert "none was read" in decision.reason


@pytest.mark.parametrize("change", ["content", "setting", "champion"])
def test_any_change_has_them_read_again(night, tmp_path, change):
    def reason():
        (decision,) = fleetdiff.retrain(asked).models
        assert decision.outcome == "waiting"
        return decision.reason

    asked = study(tmp_path, "strong", days=70)
    first = reason()
    assert reason().endswith(f"none was read. {first}")
    if change == "content":  # of the same size, and with its time put back
        before = (file := Path(asked["datasets"][0]["files"])).stat()
        file.write_bytes(file.read_bytes())
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    elif change == "setting":
        asked["retrain"]["min_days"] += 1
    else:
        other = registry.register("strong", fleetdiff.load_model("strong"), start_run("s").id, {})
        reason()
        registry.crown(other)
    assert "none was read" not in reason()


def test_a_forced_run_does_not_silence_the_hold_that_it_passed_over(night, tmp_path):
    asked = study(tmp_path, "strong", days=50)
    assert fleetdiff.retrain(asked, force=True).models[0].outcome == "rejected"
    assert fleetdiff.retrain(asked).held


def settled(version, against):
    """What becomes of a version that has passed every gate."""
    found = (registry.require_version(Reference("weak", version=n)) for n in (version, against))
    return _settle(Decision("weak", "failed", ""), *found)


def test_a_version_that_was_rolled_back_is_not_promoted_again(night):
    fleetdiff.rollback("weak")
    decision = settled(2, against=1)
    assert (decision.outcome, champion("weak")) == ("rejected", 1)
    assert "rolled back" in decision.reason


def test_a_champion_chosen_during_training_is_not_overwritten(night):
    registry.register("weak", fleetdiff.load_model("strong"), start_run("weak").id, {})
    assert (settled(3, against=1).outcome, champion("weak")) == ("superseded", 2)


def test_a_successor_must_take_the_champions_conditions(night, tmp_path):
    with pytest.raises(fleetdiff.InputError, match="weak/2 responds to 'temperature'"):
        fleetdiff.retrain(study(tmp_path, "weak", weather=False))


def test_another_shape_needs_a_cold_start(night, tmp_path):
    deeper = study(tmp_path, "strong") | {"model": SHAPE | {"depth": 3}}
    with pytest.raises(fleetdiff.InputError, match=r"depth is 3 here .* `retrain\.warm_start"):
        fleetdiff.retrain(deeper)

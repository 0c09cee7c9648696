"""One study on real Ray and MLflow: two resolutions that train, and a model that diverges."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import fleetdiff
from fleetdiff.tracking.store import connection
from fleetdiff.workflows.plans import plan_study
from fleetdiff.workflows.study import Study


@pytest.fixture(scope="module")
def study(tmp_path_factory, empty_database, meter_folder, cluster):
    home = tmp_path_factory.mktemp("study")
    shutil.copy(empty_database, home)
    files = str(meter_folder / "meters.csv")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FLEETDIFF_HOME", str(home))
        yield {
            "name": "street",
            "datasets": [
                {"name": "wild", "files": pd.read_csv(files), "model": {"rate": 1e12}},
                {"name": "homes", "files": files, "resolutions": ["30min", "1h"]},
            ],
            "model": {"iterations": 20, "width": 16, "depth": 1, "batch": 16},
            "evaluate": {"baseline_minutes": 0.002},
            "sample": {"days": 50},
            "checkpoint_seconds": 0,
        }


@pytest.fixture(scope="module")
def result(study):
    return fleetdiff.run(study)


def test_a_diverging_model_is_not_registered_and_costs_no_other(result):
    wild, *others = result.models
    assert result.failed
    assert "diverged" in wild.failure and "`rate`" in wild.failure
    assert [model.failure for model in others] == [None, None]
    assert [str(version) for version in fleetdiff.models().versions] == [
        "homes-1h/1",
        "homes-30min/1",
    ]
    with connection() as client:
        runs = [client.get_run(run) for run in (result.run_id, wild.run_id, others[0].run_id)]
    assert [run.info.status for run in runs] == ["FAILED", "FAILED", "FINISHED"]


def test_each_model_has_days_at_its_resolution_and_a_report(result):
    for model, steps in zip(result.models[1:], (48, 24), strict=True):
        days = pd.read_parquet(model.days)
        assert (len(days), len(days["kw"][0])) == (50, steps)
        assert model.model in Path(model.report).read_text()
        assert model.report in result.summary()


def test_a_child_run_holds_settings_fingerprint_curve_scores_and_files(result):
    model = result.models[2]
    with connection() as client:
        logged = client.get_run(model.run_id).data
        curve = client.get_metric_history(model.run_id, "loss")
        files = {file.path for file in client.list_artifacts(model.run_id)}
    assert logged.tags["mlflow.parentRunId"] == result.run_id
    assert logged.params["model.width"] == "16"
    assert logged.params["data.fingerprint"] == fleetdiff.load_model(model.model).card.fingerprint
    assert len({point.step for point in curve}) > 5
    assert logged.metrics["test/auc"] == model.metrics["auc"]
    assert {"test/GMM/auc", "test/t-copula/auc", "test/VAE/auc"} <= logged.metrics.keys()
    assert files == {"checkpoint", "model", "report.html"}


def test_a_study_run_again_skips_what_it_finished(study, result):
    reports = [Path(model.report) for model in result.models[1:]]
    written = [report.stat().st_mtime_ns for report in reports]
    again = fleetdiff.run(study | {"datasets": study["datasets"][1:]})
    assert not again.failed
    for before, after in zip(result.models[1:], again.models, strict=True):
        assert after.skipped
        assert (after.model, after.run_id) == (before.model, before.run_id)
        assert after.metrics["auc"] == before.metrics["auc"]
    assert [report.stat().st_mtime_ns for report in reports] == written


def test_other_data_or_settings_are_another_training(study, meter_folder):
    homes = {"name": "homes", "files": str(meter_folder / "meters.csv")}
    variants = [
        {},
        {"read": {"meters": "simulated-00[0-4]"}},
        {"weather": str(meter_folder / "weather.csv")},
        {"holidays": "GB"},
        {"model": {"seed": 1}},
    ]
    studies = [Study.parse(study | {"datasets": [homes | each]}) for each in variants]
    assert len({plan_study(each)[0].key() for each in studies}) == len(variants)


def test_a_request_that_the_cluster_can_never_meet_is_refused(study):
    greedy = study | {"datasets": study["datasets"][:1], "resources": {"gpus": 1}}
    with pytest.raises(fleetdiff.InputError, match="can never offer"):
        fleetdiff.run(greedy)

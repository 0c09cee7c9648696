import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import fleetdiff
from fleetdiff import InputError
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import checked_name
from fleetdiff.tracking.resolve import resolve_model
from fleetdiff.tracking.runs import start_run
from fleetdiff.tracking.store import connection, tracking_uri


@pytest.fixture
def two_versions(register_model, tiny_model_folder):
    return [register_model("homes", tiny_model_folder) for _ in range(2)]


def test_a_plain_name_means_the_first_version_until_another_is_promoted(two_versions):
    references = ("homes", "homes@champion", "homes@latest", "homes/2")
    assert [resolve_model(each).version for each in references] == [1, 1, 2, 2]
    listing = fleetdiff.models(promote="homes/2").summary().splitlines()
    assert resolve_model("homes").version == 2
    assert ["champion" in line for line in listing] == [False, False, True]


def test_a_run_is_registered_once(two_versions, tiny_model):
    again = registry.register("homes", tiny_model, two_versions[1].run_id, {})
    assert str(again) == "homes/2"


def test_a_wrong_reference_is_told_what_there_is(two_versions):
    for reference, advice in [("hoems", "Did you mean homes"), ("homes/7", "homes/1, homes/2")]:
        with pytest.raises(InputError, match=advice):
            resolve_model(reference)


def test_a_name_is_resolved_without_importing_mlflow(two_versions):
    script = (
        "import sys; from fleetdiff.tracking.resolve import resolve_model; "
        "print(resolve_model('homes').version, resolve_model('homes@latest').version, "
        "'mlflow' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]) == b"1 2 False\n"


def test_mlflow_loads_a_version_as_a_pyfunc_with_the_models_values(
    home, register_model, tiny_model_folder, tiny_model, monkeypatch
):
    import mlflow.pyfunc

    register_model("homes", tiny_model_folder)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", tracking_uri())
    loaded = mlflow.pyfunc.load_model("models:/homes@champion")
    weekend = tiny_model.sample(3, seed=5, conditions={"weekday": "weekend"})
    table = pd.DataFrame([{"days": 2}, {"days": 3, "seed": 5, "weekday": "weekend"}])
    np.testing.assert_array_equal(loaded.predict({"days": 2}), tiny_model.sample(2))
    np.testing.assert_array_equal(loaded.predict(table)[2:], weekend)
    assert list(home.rglob("*.pkl")) == []


@pytest.mark.parametrize(
    "name", ["", "..", "../up", "a/b", "a\\b", "<b>x</b>", "=1+1", "-x", "x' or '1", "a@b", "a\n"]
)
def test_a_name_that_is_special_somewhere_is_refused(name):
    with pytest.raises(InputError, match="Try '"):
        checked_name(name)


def test_any_text_can_name_a_metric(home):
    run = start_run("homes")
    run.log_metrics((0, {"test/../<b>=1/./auc/": 1, "test/auc": 2, "undefined": float("nan")}))
    metrics = run.so_far().metrics
    assert metrics["test/auc"] == 2 and sorted(metrics.values()) == [1, 2]


def test_runs_go_on_after_the_experiment_is_deleted(two_versions):
    with connection() as client:
        for name in ("fleetdiff-2", "fleetdiff-3"):
            client.delete_experiment(client.get_run(start_run("old").id).info.experiment_id)
            run = client.get_run(start_run("new").id)
            assert client.get_experiment(run.info.experiment_id).name == name
    assert fleetdiff.load_model("homes").version == 1

from pathlib import Path
from types import SimpleNamespace

import pytest

from fleetdiff import InputError
from fleetdiff.api.demo import STUDY
from fleetdiff.baselines.fit import BASELINES
from fleetdiff.workflows.plans import plan_study
from fleetdiff.workflows.study import Dataset, EvaluateSettings, Study, StudySampleSettings
from fleetdiff.workflows.study_steps import _baseline_seconds

ROOT = Path(__file__).parents[2]
HOMES = {"name": "homes", "files": "meters.csv"}


def study(dataset=None, **settings):
    return Study.parse({"name": "study", "datasets": [HOMES | (dataset or {})]} | settings)


def test_the_demo_file_is_the_study_that_the_demo_runs():
    assert Study.from_yaml(ROOT / "conf/demo.yaml") == Study.parse(STUDY)


def test_only_several_resolutions_are_told_apart_by_name():
    (one,) = study({"resolutions": "1h"}).datasets
    (two,) = study({"resolutions": ["30min", "1h"]}).datasets
    assert one.model_names() == {"homes": "1h"}
    assert two.model_names() == {"homes-30min": "30min", "homes-1h": "1h"}


def test_a_datasets_budget_replaces_the_studys_and_keeps_its_other_settings():
    made = study({"model": {"iterations": 9}}, model={"minutes": 3, "depth": 2})
    settings = made.model_of(made.datasets[0])
    assert (settings.iterations, settings.minutes, settings.depth) == (9, None, 2)


def test_places_are_filled_in_from_the_environment(monkeypatch):
    monkeypatch.setenv("STORE", "s3://bucket")
    assert study(out="${STORE}/out").out == "s3://bucket/out"


def test_the_logged_study_file_reads_back_the_same(tmp_path):
    made = study({"from": "other", "read": {"channels": ["pv"]}}, model={"minutes": 3})
    (tmp_path / "study.yaml").write_text(made.to_yaml())
    assert Study.from_yaml(tmp_path / "study.yaml") == made


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"modle": {}}, "'modle' is not a setting"),
        ({"version": 2}, "Upgrade fleetdiff"),
        ({"out": "${NEVER_SET}/out"}, "NEVER_SET is not set"),
        ({"datasets": [HOMES, HOMES | {"name": "Homes"}]}, "2 models would be named"),
        ({"datasets": [{"name": "homes"}]}, "either `files` or `simulated"),
        ({"dataset": {"resolutions": ["7min"]}}, "divides the day"),
        ({"dataset": {"resolutions": ["1h", "1h"]}}, "same resolution"),
        ({"dataset": {"name": "h" * 80, "resolutions": ["1h", "2h"]}}, "up to 80"),
    ],
)
def test_a_wrong_study_is_refused_with_its_cause(settings, message):
    with pytest.raises(InputError, match=message):
        study(**settings)


def test_the_manual_names_every_setting():
    page = (ROOT / "docs/studies.md").read_text()
    parts = [Study.model_fields[name].annotation for name in ("model", "split", "resources")]
    for settings in (Study, Dataset, EvaluateSettings, StudySampleSettings, *parts):
        names = [field.alias or name for name, field in settings.model_fields.items()]
        assert [name for name in names if f"`{name}`" not in page] == []


def test_the_baselines_share_one_models_budget_by_default(meter_folder):
    study = Study.of_arguments("homes", meter_folder / "meters.csv", {}, minutes=2)
    member = SimpleNamespace(plan=plan_study(study)[0], trained=SimpleNamespace(card=True))
    assert len(BASELINES) * _baseline_seconds(member, study) == 120

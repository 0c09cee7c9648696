import os
from pathlib import Path

import pytest
from filelock import FileLock
from simulated_days import simulated_days

from fleetdiff.data.split import split_days
from fleetdiff.model.model import Model
from fleetdiff.model.settings import ModelSettings
from fleetdiff.training.fit import fit
from fleetdiff.training.presets import PRESETS

pytest_plugins = ["cluster_fixtures", "fleet_fixtures", "s3_fixtures"]

# These start most of Ray's processes. Begun late, one would run on while the other core idles.
LONGEST = "test_jobs.py", "test_train_faults.py", "test_retrain.py", "test_autoscaler.py"


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in LONGEST)


@pytest.fixture(scope="session")
def shared():
    if not os.environ.get("FLEETDIFF_SHARED"):
        pytest.skip("FLEETDIFF_SHARED does not name the folder of real data")
    return Path(os.environ["FLEETDIFF_SHARED"]).resolve()


@pytest.fixture(scope="session")
def fit_once(tmp_path_factory):
    """`fit` under a name, by the first of this run's processes that asks for it."""
    own = tmp_path_factory.getbasetemp()
    common = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    def fit_once(name, *arguments):
        with FileLock(common / f"{name}.lock"):
            if not (folder := common / f"fitted-{name}").exists():
                fit(*arguments).save(folder)
        return Model(Model.load(folder).pipeline)

    return fit_once


@pytest.fixture(scope="session")
def tiny_days():
    return simulated_days(12, 120)[0]


@pytest.fixture(scope="session")
def tiny_model(tiny_days, fit_once):
    settings = ModelSettings(preset="quick", iterations=120, width=32, depth=2, batch=64)
    return fit_once("tiny", split_days(tiny_days), settings)


@pytest.fixture(scope="session")
def tiny_model_folder(tiny_model, tmp_path_factory):
    folder = tmp_path_factory.mktemp("models") / "tiny"
    tiny_model.save(folder)
    return folder


@pytest.fixture(scope="module")
def narrow_quick_preset():
    """For tests of what surrounds a model, since `fleetdiff.fit` takes no width."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(PRESETS, "quick", PRESETS["quick"] | {"width": 32, "depth": 1})
        yield


@pytest.fixture
def shrink(monkeypatch):
    """Make small data count as large: sharded, spooled to disk, and if asked sampled and on Ray."""

    def shrink(shard_rows, held_values=None, on_ray=False):
        monkeypatch.setattr("fleetdiff.readers.bundles.SHARD_ROWS", shard_rows)
        monkeypatch.setattr("fleetdiff.readers.bundles.MOST_UNSHARDED_ROWS", 0)
        monkeypatch.setattr("fleetdiff.storage.spool.HELD_BYTES", 2000)
        if held_values:
            monkeypatch.setattr("fleetdiff.data.sharded_days.MOST_HELD_VALUES", held_values)
            monkeypatch.setattr("fleetdiff.training.groundwork.WORKER_VALUES", 4 * held_values)
        if on_ray:
            monkeypatch.setattr("fleetdiff.workflows.reading.LARGE_BYTES", 0)

    return shrink

"""One Ray cluster for the whole test session, and homes that keep tests out of each other's way."""

import os
import shutil

import pytest

CLUSTER_CPUS = 4  # logical, so that tests of parallel work pass on any machine


@pytest.fixture(scope="session", autouse=True)
def session_home(tmp_path_factory):
    """The home of tests that ask for no other. No test sees the user's cluster or server."""
    folder = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FLEETDIFF_HOME", str(folder))
        patch.setenv("MLFLOW_DISABLE_TELEMETRY", "true")
        for name in (
            "RAY_ADDRESS",
            "MLFLOW_TRACKING_URI",
            "FLEETDIFF_CHECKPOINTS",
            "FLEETDIFF_GPUS",
        ):
            patch.delenv(name, raising=False)
        yield folder


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    """MLflow takes seconds to create its tables, and a copy takes none."""
    from fleetdiff.tracking.store import connection, database

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FLEETDIFF_HOME", str(tmp_path_factory.mktemp("empty")))
        patch.delenv("MLFLOW_TRACKING_URI", raising=False)
        with connection():
            return database()


@pytest.fixture
def home(tmp_path, monkeypatch, empty_database):
    """A home of this test's own, with an empty MLflow store."""
    folder = tmp_path / "home"
    folder.mkdir()
    shutil.copy(empty_database, folder)
    monkeypatch.setenv("FLEETDIFF_HOME", str(folder))
    return folder


@pytest.fixture
def register_model(home):
    """`register_model(name, folder)` adds a version to `home`, and returns it."""
    from fleetdiff import Model
    from fleetdiff.tracking import registry
    from fleetdiff.tracking.runs import start_run

    return lambda name, folder: registry.register(name, Model.load(folder), start_run(name).id, {})


@pytest.fixture(scope="session")
def cluster(session_home):
    """Embedded Ray, which `ray_cluster()` in this process then reuses."""
    from fleetdiff.distributed.session import ray_cluster

    with ray_cluster(cpus=CLUSTER_CPUS, gpus=0):
        yield


@pytest.fixture
def cluster_environment(cluster):
    """The environment for a subprocess that joins `cluster`. Name it after `home`."""
    import ray

    from fleetdiff.distributed.session import embedded_token

    return os.environ | {
        "RAY_ADDRESS": ray.get_runtime_context().gcs_address,
        "RAY_AUTH_TOKEN": embedded_token(),
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    }


@pytest.fixture(scope="session")
def meter_folder(tmp_path_factory):
    """A folder that holds a small simulated `meters.csv` at 30 minutes, and its `weather.csv`."""
    from fleetdiff.data.simulate import simulated_fleet

    folder = tmp_path_factory.mktemp("meters")
    readings, weather = simulated_fleet(meters=6, days=60)
    readings.to_csv(folder / "meters.csv", index=False)
    weather.to_csv(folder / "weather.csv")
    return folder

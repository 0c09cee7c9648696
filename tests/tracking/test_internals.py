"""MLflow's tables and store class still are as tracking/internals.py expects.

If one fails after an upgrade of MLflow, mend that module before raising the cap in pyproject.toml.
"""

from fleetdiff.tracking import registry
from fleetdiff.tracking.internals import query_version
from fleetdiff.tracking.names import Reference
from fleetdiff.tracking.store import connection, database

MOVED = "MLflow has changed its store. Mend tracking/internals.py."


def test_the_query_finds_the_versions_that_mlflows_client_does(register_model, tiny_model_folder):
    for _ in range(3):
        registry.tag(register_model("homes", tiny_model_folder), {"grade": "good"})
    with connection() as client:
        client.delete_model_version("homes", "3")
    expected = {"homes": 1, "homes/2": 2, "homes@latest": 2}
    for text in (*expected, "homes/3", "homes@staging", "roofs"):
        version = registry.find_version(Reference.parse(text))
        assert (version and version.version) == expected.get(text)
        found = query_version(database(), Reference.parse(text))
        assert found == (version and (version.version, version.run_id, version.tags)), MOVED


def test_a_new_store_keeps_its_default_experiment_in_the_home(home, empty_database):
    with connection() as client:
        location = client.get_experiment("0").artifact_location
    assert location.startswith((empty_database.parent / "artifacts").as_uri()), MOVED

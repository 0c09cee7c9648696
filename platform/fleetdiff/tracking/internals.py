"""All that leans on MLflow's internals. tests/tracking/test_internals.py fails if they move."""

import sqlite3
from contextlib import closing
from pathlib import Path

from fleetdiff.tracking.names import Reference

_VERSION_QUERY = """
    SELECT version, run_id FROM model_versions
    WHERE name = :name AND current_stage != 'Deleted_Internal' AND version = coalesce(
        :version,
        (SELECT version FROM registered_model_aliases WHERE name = :name AND alias = :alias),
        (
            SELECT max(version) FROM model_versions
            WHERE name = :name AND current_stage != 'Deleted_Internal' AND :alias = 'latest'
        )
    )
"""


def query_version(database: Path, reference: Reference) -> tuple[int, str] | None:
    """The version and its run, straight from the tables: MLflow takes seconds to import."""
    with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as store:
        return store.execute(_VERSION_QUERY, vars(reference)).fetchone()


def create_tables(uri: str, artifact_root: Path) -> None:
    """Left to the client, the default experiment would point at ./mlruns."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    SqlAlchemyStore(uri, artifact_root.as_uri())

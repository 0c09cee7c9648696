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
_TAGS_QUERY = "SELECT key, value FROM model_version_tags WHERE name = ? AND version = ?"


def query_version(database: Path, reference: Reference) -> tuple[int, str, dict[str, str]] | None:
    """The version, its run and its tags, from the tables: MLflow takes seconds to import."""
    with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as store:
        if not (found := store.execute(_VERSION_QUERY, vars(reference)).fetchone()):
            return None
        tags = store.execute(_TAGS_QUERY, (reference.name, found[0]))
        return found[0], found[1], {key: value or "" for key, value in tags}


def create_tables(uri: str, artifact_root: Path) -> None:
    """Left to the client, the default experiment would point at ./mlruns."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    SqlAlchemyStore(uri, artifact_root.as_uri())

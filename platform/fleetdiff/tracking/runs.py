"""MLflow runs: a parent for each study, and a child for each model or trial."""

import json
import math
import re
import tempfile
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fleetdiff.storage.location import Files
from fleetdiff.tracking.home import home_lock
from fleetdiff.tracking.store import artifact_root, connection, is_embedded

if TYPE_CHECKING:
    from mlflow import MlflowClient

EXPERIMENT = "fleetdiff"
KEY = "fleetdiff.key"  # a tag: a digest of everything that decides the run's result
PARENT = "mlflow.parentRunId"
LONGEST_VALUE = 5000

Status = Literal["RUNNING", "FINISHED", "FAILED", "KILLED"]


@dataclass(frozen=True)
class Run:
    id: str

    def log_settings(self, settings: Mapping[str, Any]) -> None:
        """Nested settings become dotted parameters. A resumed run keeps those it has."""
        from mlflow.entities import Param

        with connection() as client:
            logged = client.get_run(self.id).data.params
            fresh = [Param(key, text) for key, text in _flat(settings) if key not in logged]
            client.log_batch(self.id, params=fresh)

    def log_metrics(self, *points: tuple[int, Mapping[str, float]]) -> None:
        """Each point is a step and its figures. Those that are not finite are left out."""
        from mlflow.entities import Metric

        now = int(time.time() * 1000)
        metrics = [
            Metric(_safe(name), float(value), now, step)
            for step, figures in points
            for name, value in figures.items()
            if math.isfinite(value)
        ]
        with connection() as client:
            client.log_batch(self.id, metrics=metrics)

    def log_dataset(self, name: str, digest: str, source: str, profile: Mapping[str, Any]) -> None:
        from mlflow.entities import Dataset, DatasetInput, InputTag

        where = json.dumps({"uri": source[:LONGEST_VALUE]})
        dataset = Dataset(name, digest, "local", where, profile=json.dumps(profile, default=str))
        use = InputTag("mlflow.data.context", "training")
        with connection() as client:
            client.log_inputs(self.id, [DatasetInput(dataset, [use])])

    def log_files(self, files: Files, under: str | None = None) -> None:
        with tempfile.TemporaryDirectory() as scratch, connection() as client:
            for file, content in files.items():
                Path(scratch, Path(file).name).write_bytes(content)
            client.log_artifacts(self.id, scratch, under)

    def tag(self, **tags: object) -> None:
        with connection() as client:
            for key, value in tags.items():
                client.set_tag(self.id, f"fleetdiff.{key}", str(value)[:LONGEST_VALUE])

    def set_status(self, status: Status) -> None:
        with connection() as client:
            if status == "RUNNING":
                client.update_run(self.id, status)
            else:
                client.set_terminated(self.id, status)

    def status(self) -> str:
        with connection() as client:
            return str(client.get_run(self.id).info.status)

    def reopen(self, parent: "Run") -> None:
        self.set_status("RUNNING")
        with connection() as client:
            client.set_tag(self.id, PARENT, parent.id)
            if "failure" in self.so_far().tags:
                client.delete_tag(self.id, "fleetdiff.failure")

    def so_far(self) -> "PastRun":
        with connection() as client:
            return _past(client.get_run(self.id))


@dataclass(frozen=True)
class PastRun:
    run: Run
    finished: bool
    tags: dict[str, str]  # as given to `Run.tag`
    metrics: dict[str, float]


def start_run(name: str, *, key: str = "", parent: Run | None = None) -> Run:
    tags = {KEY: key, "fleetdiff.version": metadata.version("fleetdiff")}
    if parent:
        tags[PARENT] = parent.id
    with connection() as client:
        return Run(client.create_run(_experiment(client), tags=tags, run_name=name).info.run_id)


def past_runs(key: str) -> list[PastRun]:
    """The runs that were started with this key, newest first."""
    with connection() as client:
        found = client.search_runs([_experiment(client)], f"tags.`{KEY}` = '{key}'")
    return [_past(run) for run in found]


def _past(run: Any) -> PastRun:
    return PastRun(
        run=Run(run.info.run_id),
        finished=run.info.status == "FINISHED",
        tags={key.removeprefix("fleetdiff."): text for key, text in run.data.tags.items()},
        metrics=dict(run.data.metrics),
    )


def _experiment(client: "MlflowClient") -> str:
    """A deleted experiment keeps its name and takes no runs, so a numbered one follows it."""
    from mlflow.exceptions import MlflowException

    with home_lock("experiment"):
        name, number = EXPERIMENT, 1
        while (found := client.get_experiment_by_name(name)) and found.lifecycle_stage != "active":
            name = f"{EXPERIMENT}-{(number := number + 1)}"
        if found:
            return str(found.experiment_id)
        try:
            location = artifact_root().as_uri() if is_embedded() else None
            return str(client.create_experiment(name, location))
        except MlflowException:
            if found := client.get_experiment_by_name(name):  # made by another machine
                return str(found.experiment_id)
            raise


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        elif value is not None:
            yield _safe(f"{prefix}{key}"), str(value)[:LONGEST_VALUE]


def _safe(name: str) -> str:
    """Channel and column names are the user's text, and MLflow reads a name as a path."""
    parts = (re.sub(r"[^\w .-]|^\.|\.(?=\.)", "_", part) for part in name[:240].split("/"))
    return "/".join(part or "_" for part in parts)

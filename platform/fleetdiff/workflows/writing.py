"""Filling an output folder: here when the request is small, on Ray actors when it is not."""

import math
import os
import time
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from fleetdiff.data.notes import counted
from fleetdiff.progress import progress_bar
from fleetdiff.settings import Settings
from fleetdiff.storage.location import Location
from fleetdiff.storage.manifest import OutputRequest, SourceModel
from fleetdiff.storage.output import Output, claimed
from fleetdiff.storage.parquet import Parts, write_part

# Both in seconds of one core.
SMALL_WORK = 20  # done here, on every core, before a cluster would have started
WORK_PER_ACTOR = 5  # less than this does not repay an actor's start
MOST_DEFAULT_ACTORS = 256


class WriteSettings(Settings):
    """How the work is done. Nothing here changes a value."""

    workers: int | None = Field(None, ge=1)
    overwrite: bool = False


@dataclass(frozen=True)
class OutputJob:
    request: OutputRequest
    title: str
    source: Parts
    work: float  # a rough estimate, in seconds of one core
    warnings: Sequence[str]


@dataclass(frozen=True)
class Written:
    """A finished output folder. `workers` is 0 when no actor was needed."""

    folder: str
    title: str
    models: tuple[SourceModel, ...]
    seed: int
    rows: int
    parts: int
    parts_kept: int
    workers: int
    seconds: float
    warnings: tuple[str, ...]

    def summary(self) -> str:
        models = ", ".join(
            model.name if model.version is None else f"{model.name}/{model.version}"
            for model in self.models
        )
        content = f"{self.title} from {models} with seed {self.seed}"
        if self.parts_kept == self.parts:
            lines = [f"{self.folder} already holds {content}. Nothing was written."]
        else:
            files = counted(self.parts, "Parquet part")
            kept = f", {self.parts_kept:,} kept from an earlier run" if self.parts_kept else ""
            lines = [
                f"Wrote {content} to {self.folder}",
                f"{self.rows:,} rows in kW, {files}{kept}, {self.seconds:.1f} s.",
            ]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])


def write_output(job: OutputJob, out: str | Path, settings: WriteSettings) -> Written:
    began = time.monotonic()
    output = Output(Location.of(out), job.request, job.source.parts)
    workers = 0
    with claimed(output, overwrite=settings.overwrite):
        rows = output.finished_parts()
        missing = [number for number in range(output.parts) if number not in rows]
        if missing and _is_small(job, missing, settings):
            rows |= _follow(_write_here(job.source, output, missing), job, rows)
        elif missing:
            with ExitStack() as stack:
                workers, parts = _start_actors(stack, job, output, missing, settings)
                rows |= _follow(parts, job, rows)
        if not output.is_finished():
            output.finish(rows, job.warnings)
    return Written(
        folder=output.folder.uri,
        title=job.title,
        models=job.request.models,
        seed=job.request.seed,
        rows=sum(rows.values()),
        parts=output.parts,
        parts_kept=output.parts - len(missing),
        workers=workers,
        seconds=time.monotonic() - began,
        warnings=(*job.warnings, *_run_warnings(output, settings, workers, len(missing))),
    )


def _is_small(job: OutputJob, missing: Sequence[int], settings: WriteSettings) -> bool:
    if len(missing) == 1 and not os.environ.get("RAY_ADDRESS"):
        return True  # an actor on this machine would only be slower
    return settings.workers is None and _work_left(job, missing) <= SMALL_WORK


def _work_left(job: OutputJob, missing: Sequence[int]) -> float:
    return job.work * len(missing) / job.source.parts


def _write_here(source: Parts, output: Output, numbers: Sequence[int]) -> Iterable[tuple[int, int]]:
    for number in numbers:
        yield number, write_part(source.tables(number), output.part(number))


def _start_actors(
    stack: ExitStack,
    job: OutputJob,
    output: Output,
    numbers: Sequence[int],
    settings: WriteSettings,
) -> tuple[int, Iterable[tuple[int, int]]]:
    # Imported late, so that a small request does not wait for Ray.
    from fleetdiff.distributed.parts import write_on_actors
    from fleetdiff.distributed.resources import plan_pool
    from fleetdiff.distributed.session import ray_cluster

    stack.enter_context(ray_cluster())
    useful = min(math.ceil(_work_left(job, numbers) / WORK_PER_ACTOR), MOST_DEFAULT_ACTORS)
    pool_spec = plan_pool(min(settings.workers or useful, len(numbers)))
    written = write_on_actors(job.source, output, numbers, pool_spec)
    return pool_spec.size, stack.enter_context(closing(written))


def _follow(
    parts: Iterable[tuple[int, int]], job: OutputJob, kept: dict[int, int]
) -> dict[int, int]:
    written = {}
    with progress_bar("Writing", job.source.rows - sum(kept.values()), " rows") as bar:
        for number, rows in parts:
            written[number] = rows
            bar.update(rows)
    return written


def _run_warnings(output: Output, settings: WriteSettings, workers: int, parts: int) -> list[str]:
    warnings = []
    if settings.workers and 0 < workers < min(settings.workers, parts):
        warnings.append(
            f"{settings.workers} workers were asked for, but the cluster has room for {workers}. "
            "The values are the same."
        )
    if others := output.other_files():
        warnings.append(
            f"The folder also holds {others[0].name}, which fleetdiff did not write. "
            "Move it away, or read only part-*.parquet."
        )
    return warnings

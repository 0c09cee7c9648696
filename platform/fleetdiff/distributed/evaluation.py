"""Score trained models and fit their baselines, as Ray tasks."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, replace

import ray
from threadpoolctl import threadpool_limits

from fleetdiff.baselines.fit import BASELINES
from fleetdiff.data.days import Split
from fleetdiff.distributed.devices import use_threads
from fleetdiff.errors import FleetdiffError, last_line
from fleetdiff.evaluation.evaluate import (
    BaselineScores,
    Evaluation,
    evaluate_generator,
    score_baseline,
)
from fleetdiff.model.model import Model
from fleetdiff.progress import progress_bar


@dataclass(frozen=True)
class Candidate:
    model: Model
    split: Split
    baseline_seconds: float  # 0 fits none


def judge(
    candidates: Mapping[str, Candidate], cpus: int
) -> Generator[tuple[str, Evaluation | FleetdiffError]]:
    """Each task gets `cpus`, as the models did, so that equal time is an equal budget."""
    score_model = ray.remote(num_cpus=cpus)(_score)
    fit_baseline = ray.remote(num_cpus=cpus)(_baseline)
    scores, baselines = {}, {}
    for name, candidate in candidates.items():
        split, seconds = ray.put(candidate.split), candidate.baseline_seconds
        scores[name] = score_model.remote(candidate.model, split, cpus)
        kinds = BASELINES if seconds else ()
        baselines[name] = {kind: fit_baseline.remote(kind, split, seconds, cpus) for kind in kinds}
    waiting = {name: [scores[name], *baselines[name].values()] for name in candidates}
    running = [task for tasks in waiting.values() for task in tasks]
    try:
        with progress_bar("Evaluating", len(running), "task") as bar:
            while running:
                _, running = ray.wait(running)
                bar.update()
                for name in [name for name, own in waiting.items() if not set(own) & set(running)]:
                    del waiting[name]
                    yield name, _collected(scores[name], baselines[name])
    finally:
        for task in running:
            ray.cancel(task, force=True)


def _collected(
    scores: ray.ObjectRef, baselines: Mapping[str, ray.ObjectRef]
) -> Evaluation | FleetdiffError:
    rivals = []
    for kind, task in baselines.items():
        try:
            rivals.append(ray.get(task))
        except ray.exceptions.RayError as error:
            rivals.append(BaselineScores(kind, 0, failure=last_line(error)))
    try:
        evaluation: Evaluation = ray.get(scores)
    except ray.exceptions.RayError as error:
        return FleetdiffError(f"Its evaluation failed: {last_line(error)}")
    return replace(evaluation, baselines=tuple(rivals))


def _score(model: Model, split: Split, cpus: int) -> Evaluation:
    threadpool_limits(use_threads(cpus))
    return evaluate_generator(model, split, name=model.reference)


def _baseline(kind: str, split: Split, seconds: float, cpus: int) -> BaselineScores:
    threadpool_limits(use_threads(cpus))
    return score_baseline(kind, split, seconds)

"""One trial, as it runs in a Ray Tune actor."""

import os
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass

import numpy as np
import torch
from ray import tune

from fleetdiff.customers.conditions import Context
from fleetdiff.data.days import Split
from fleetdiff.distributed.actor_pool import assigned_device
from fleetdiff.distributed.resources import usable_threads
from fleetdiff.errors import FleetdiffError
from fleetdiff.evaluation.metrics.scores import classifier_auc, quality
from fleetdiff.evaluation.privacy.leak import check_copying
from fleetdiff.model.model import Model
from fleetdiff.model.settings import LIMIT_VARIABLE, ModelSettings
from fleetdiff.storage.folder_bytes import Files, unpacked
from fleetdiff.training.fit import fit
from fleetdiff.training.hooks import Hooks, Progress
from fleetdiff.workflows.tuning.grid import Choice

PREVIEW_PERCENTS = (25, 50)
MOST_PREVIEW_DAYS = 500
FEWEST_DRAWS = 512
TIMED_DAYS = 256
TIMINGS = 3


@dataclass(frozen=True)
class Material:
    """What all trials share. It travels once, through Ray's object store."""

    split: Split  # without test days
    settings: ModelSettings
    context: Context
    start_from: Files | None
    cpus: int
    minutes_limit: str  # the driver's FLEETDIFF_MINUTES_LIMIT


def run_trial(choice: Choice, material: Material) -> None:
    """Reports each preview with its `percent`, and at the end either `metrics` or `error`."""
    split = material.split
    os.environ[LIMIT_VARIABLE] = material.minutes_limit
    torch.set_num_threads(usable_threads(material.cpus))
    device, start_from = assigned_device(), None
    if material.start_from:
        with unpacked(material.start_from) as folder:
            start_from = Model.load(folder)

    def preview(progress: Progress, draw: Callable[[int], np.ndarray]) -> None:
        # Training that ends before a preview is due has none to compare with other trials'.
        if passed := [
            percent for percent in PREVIEW_PERCENTS if percent <= 100 * progress.fraction
        ]:
            kw = draw(preview_days(split))
            tune.report({"percent": passed[-1], "auc": classifier_auc(split.validation.kw, kw)})

    hooks = Hooks(preview=preview, preview_at=tuple(percent / 100 for percent in PREVIEW_PERCENTS))
    try:
        model = fit(
            split,
            material.settings.model_copy(update=choice),
            material.context,
            hooks=hooks,
            device=device,
            start_from=start_from,
        )
        tune.report({"metrics": _measure(model, split, device)})
    except FleetdiffError as error:  # raised, it would cost the actor, which the next trial reuses
        tune.report({"error": str(error)})


def preview_days(split: Split) -> int:
    return min(len(split.validation), MOST_PREVIEW_DAYS)


def _measure(model: Model, split: Split, device: str) -> dict[str, float]:
    real = split.validation.kw
    kw = model.sample(max(len(real), FEWEST_DRAWS))
    copying = check_copying(kw, split.train.kw, real)
    return asdict(quality(real, kw)) | {
        "novelty": copying.novelty,
        "leaks": float(copying.flagged),
        "ms_per_day": 1000 * _seconds_to_draw(model, device) / TIMED_DAYS,
        "parameters": model.card.parameters,
        "passes": model.card.passes,
        "iterations": model.card.iterations,
    }


def _seconds_to_draw(model: Model, device: str) -> float:
    """On a CPU, the processor time of one core, which the other trials hardly disturb."""
    clock = time.process_time if device == "cpu" else time.perf_counter
    torch.set_num_threads(1)

    def once() -> float:
        began = clock()
        model.sample(TIMED_DAYS)
        return clock() - began

    return min(once() for _ in range(TIMINGS))

"""How a caller watches training. Ray Train, Ray Tune and a notebook differ only in these."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetdiff.storage.location import Files


@dataclass(frozen=True)
class StepReport:
    stage: str  # "training", "distilling" or "refining"
    iteration: int  # rises across stages
    fraction: float  # of the whole budget
    seconds: float
    metrics: dict[str, float]


@dataclass(frozen=True)
class Hooks:
    """Each is called on every worker of a model at the same iteration.

    `checkpoint` is handed a function that gives the training state as files, and `preview`
    one that draws so many calibrated days from the model so far, at the fractions `preview_at`.
    """

    report: Callable[[StepReport], None] = lambda report: None
    checkpoint: Callable[[Callable[[], Files]], None] | None = None
    checkpoint_seconds: float = 60
    preview: Callable[[StepReport, Callable[[int], np.ndarray]], None] | None = None
    preview_at: tuple[float, ...] = ()

"""How a caller watches training. Ray Train, Ray Tune and a notebook differ only in these."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Progress:
    stage: str  # "training" or "distilling"
    iteration: int  # rises across stages
    fraction: float  # of the whole budget
    seconds: float
    metrics: dict[str, float]


@dataclass(frozen=True)
class Hooks:
    """Each is called on every worker of a model at the same iteration.

    `checkpoint` is handed a function that saves the training state into a folder, and `preview`
    one that draws so many calibrated days from the model so far, at the fractions `preview_at`.
    """

    report: Callable[[Progress], None] = lambda progress: None
    checkpoint: Callable[[Progress, Callable[[Path], None]], None] | None = None
    checkpoint_seconds: float = 60
    preview: Callable[[Progress, Callable[[int], np.ndarray]], None] | None = None
    preview_at: tuple[float, ...] = ()

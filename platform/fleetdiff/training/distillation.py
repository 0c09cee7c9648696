"""The distillation check: is the few-step student as good as its teacher's solver?"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from fleetdiff.evaluation.metrics.classifier import two_sample_test

AUC_ALLOWANCE = 0.02
PEAK_ALLOWANCE = 0.03
TAIL_ALLOWANCE = 0.1
TAIL = 0.99


@dataclass(frozen=True)
class StudentCheck:
    metrics: dict[str, float]
    failure: str | None


def check_student(real: np.ndarray, solver: np.ndarray, fast: np.ndarray) -> StudentCheck:
    """All kW [day, channel, step]; being nearer to the real days never fails."""
    drawn = {"solver": solver, "fast": fast}
    auc = {f"{name}_auc": two_sample_test(real, kw).value for name, kw in drawn.items()}
    chance = 0.5 / np.sqrt(min(len(real), len(fast)))  # the error of a difference of two areas
    peaks = np.abs(solver).max(axis=2), np.abs(fast).max(axis=2), np.abs(real).max(axis=2)
    peak = _drift(*(each.mean(axis=0) for each in peaks))
    tail = _drift(*(np.quantile(each, TAIL, axis=0) for each in peaks))
    # Compared as normal scores: near 1, a large loss of quality hardly moves an area.
    solver_score, fast_score = ndtri(np.clip(list(auc.values()), 0.5, 1 - 1e-6))
    easier = fast_score - solver_score > ndtri(0.5 + AUC_ALLOWANCE + chance)
    failures = {
        f"its days are easier to tell from real ones (auc {auc['fast_auc']:.3f} against "
        f"{auc['solver_auc']:.3f})": easier,
        f"its daily peaks are {peak:.0%} further off": peak > PEAK_ALLOWANCE,
        f"its rarest peaks are {tail:.0%} further off": tail > TAIL_ALLOWANCE,
    }
    failure = next((reason for reason, failed in failures.items() if failed), None)
    return StudentCheck(auc | {"fast_peak_drift": peak, "fast_tail_drift": tail}, failure)


def _drift(solver: np.ndarray, fast: np.ndarray, real: np.ndarray) -> float:
    """How much further from the real figure the fast sampler is, in its worst channel."""
    return float(((np.abs(fast - real) - np.abs(solver - real)) / np.maximum(real, 1e-9)).max())

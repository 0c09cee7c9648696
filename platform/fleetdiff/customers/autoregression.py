"""Gaussian series over the calendar, whose value on a date does not depend on the dates asked."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fleetdiff.rng import CounterRNG

MEMORY_DAYS = 128  # where an autoregression's moving average is cut off


def autoregression(
    rng: CounterRNG, days: np.ndarray, persistence: np.ndarray, mixing: np.ndarray
) -> np.ndarray:
    """[day, column], each AR(1) with unit variance, on consecutive `days` since 1970."""
    earlier = np.arange(days[0] - MEMORY_DAYS + 1, days[-1] + 1)
    shocks = (rng.at(earlier).normal(len(mixing))[:, :, None] * mixing).sum(axis=1)
    weights = persistence[:, None] ** np.arange(MEMORY_DAYS)[::-1]
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    return np.asarray((sliding_window_view(shocks, MEMORY_DAYS, axis=0) * weights).sum(axis=2))


def mixing_of(scores: np.ndarray) -> np.ndarray:
    """The matrix that gives independent noise [row, column] the correlation of `scores`."""
    covariance = scores.T @ scores / len(scores) + 1e-6 * np.eye(scores.shape[1])
    deviation = np.sqrt(np.diag(covariance))
    return np.linalg.cholesky(covariance / np.outer(deviation, deviation)).T

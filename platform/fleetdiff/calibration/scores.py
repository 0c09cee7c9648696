"""Marginal calibration of normal scores, which mends a network whose draws are too tame or wild."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

KNOTS = np.linspace(-3.5, 3.5, 29)
FEWEST_BEYOND = 100  # values; a knot with fewer is moved as the last sure one is
FAR = 100


@dataclass(frozen=True)
class ScoreCalibration:
    source: np.ndarray  # [channel, knot]
    target: np.ndarray  # [channel, knot]

    @classmethod
    def fit(cls, real: np.ndarray, drawn: np.ndarray) -> "ScoreCalibration":
        """From scores [day, channel, step]."""
        values = min(real[:, 0].size, drawn[:, 0].size)
        shares = ndtr(KNOTS[(ndtr(-np.abs(KNOTS)) * values >= FEWEST_BEYOND) | (KNOTS == 0)])
        curves = (np.quantile(scores, shares, axis=(0, 2)).T for scores in (drawn, real))
        return cls(*(np.hstack([x[:, :1] - FAR, x, x[:, -1:] + FAR]) for x in curves))

    @classmethod
    def identity(cls, channels: int) -> "ScoreCalibration":
        return cls(*np.tile([-1.0 * FAR, FAR], (2, channels, 1)))

    def __call__(self, scores: np.ndarray) -> np.ndarray:
        return np.stack(list(map(np.interp, scores.swapaxes(0, 1), self.source, self.target)), 1)

"""Calibration of scores, which mends a network whose draws are too tame or too wild.

It is a quantile map for each level of the expected score. Real customers run into their limits
when much is expected of them, as in a heat wave. That is too rare for a network to learn well.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

SHARES = ndtr(np.linspace(-3.5, 3.5, 29))
SPACING = 0.75
LEVELS = SPACING * np.arange(-4, 6)
FEWEST_BEYOND = 25  # values; a knot with fewer is moved as the last sure one is
CHANCE_FACTOR = 2  # a quantile is about so much less sure than a mean

Sample = tuple[np.ndarray, int]  # departures, and the number of days that they come from
Scores = tuple[np.ndarray, np.ndarray]  # scores and what was expected, each [day, channel, step]


@dataclass(frozen=True)
class ScoreCalibration:
    departures: np.ndarray  # [channel, level, knot]: quantiles of drawn scores less the expected
    moves: np.ndarray  # of that shape: how far the real quantiles lie above them

    @classmethod
    def fit(cls, real: Scores, drawn: Scores) -> "ScoreCalibration":
        fitted = cls.identity(real[0].shape[1])
        for channel in range(len(fitted.moves)):
            groups = (_by_level(s[:, channel], e[:, channel]) for s, e in (real, drawn))
            curves = {n: _curve(*pair) for n, pair in enumerate(zip(*groups, strict=True))}
            sure = {level: curve for level, curve in curves.items() if curve}
            for level in range(len(LEVELS) if sure else 0):
                nearest = sure[min(sure, key=lambda other: abs(other - level))]
                fitted.departures[channel, level], fitted.moves[channel, level] = nearest
        return fitted

    @classmethod
    def identity(cls, channels: int) -> "ScoreCalibration":
        return cls(*np.zeros((2, channels, len(LEVELS), len(SHARES))))

    def __call__(self, scores: np.ndarray, expected: np.ndarray) -> np.ndarray:
        calibrated, places = scores.astype(float), _places(expected)
        for channel, level in np.ndindex(self.moves.shape[:2]):
            weight = 1 - np.abs(places[:, channel] - level)
            near = weight > 0
            curve = self.departures[channel, level], self.moves[channel, level]
            departures = (scores[:, channel] - expected[:, channel])[near]
            calibrated[:, channel][near] += weight[near] * np.interp(departures, *curve)
        return calibrated


def _places(expected: np.ndarray) -> np.ndarray:
    return np.asarray(((expected - LEVELS[0]) / SPACING).clip(0, len(LEVELS) - 1))


def _by_level(scores: np.ndarray, expected: np.ndarray) -> list[Sample]:
    levels, departures = np.rint(_places(expected)), scores - expected
    masks = (levels == level for level in range(len(LEVELS)))
    return [(departures[mask], int(mask.any(axis=1).sum())) for mask in masks]


def _curve(real: Sample, drawn: Sample) -> tuple[np.ndarray, np.ndarray] | None:
    """Drawn quantiles, and moves less what chance explains of them (James and Stein)."""
    (real_values, real_days), (drawn_values, drawn_days) = real, drawn
    if (count := min(len(real_values), len(drawn_values))) < 2 * FEWEST_BEYOND:
        return None
    shares = SHARES.clip(FEWEST_BEYOND / count, 1 - FEWEST_BEYOND / count)
    departures = np.quantile(drawn_values, shares)
    moves = np.quantile(real_values, shares) - departures
    chance = real_values.var() / real_days + drawn_values.var() / drawn_days
    size = np.average(moves**2, weights=shares * (1 - shares))
    return departures, moves * max(0, 1 - CHANCE_FACTOR * chance / (size + 1e-12))

"""A Gaussian copula of daily residuals: how they carry over, and how much all meters share.

A residual's normal score (`residual_z`) is a sum of first-order autoregressions, some of them
drawn once for the fleet and some for each meter.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

PERSISTENCES = np.array([0, 0.4, 0.7, 0.9, 0.97])
LAGS = np.array([0, 1, 2, 3, 4, 6, 9, 14, 21, 30])
FEWEST_PAIRS = 30


@dataclass(frozen=True)
class ResidualCopula:
    persistence: np.ndarray  # [process]
    shared: np.ndarray  # variance [channel, process]
    own: np.ndarray  # variance [channel, process]; with `shared`, sums to 1
    mixing: np.ndarray  # [channel, channel]
    knows_sequence: bool  # whether enough days followed one another
    knows_sharing: bool  # whether enough days fell on the same date

    @classmethod
    def fit(cls, scores: np.ndarray, meter: np.ndarray, day: np.ndarray) -> "ResidualCopula":
        """`scores` is [row, channel]; `meter` and `day` number each row."""
        own, cross = zip(*(_covariances(scores, meter, day, lag) for lag in LAGS), strict=True)
        shared = _variances(np.array(cross))
        shared /= np.maximum(shared.sum(axis=1, keepdims=True), 1)
        explained = (PERSISTENCES ** LAGS[:, None]) @ shared.T
        private = _variances(np.vstack([np.ones(scores.shape[1]), own[1:]]) - explained) + 1e-9
        private *= (1 - shared.sum(axis=1, keepdims=True)).clip(0) / private.sum(1, keepdims=True)
        if np.isnan(own[1]).all():
            private[:, 0], private[:, 1:] = private.sum(axis=1), 0
        known = (bool(np.isfinite(values).all()) for values in (own[1], cross[0]))
        return cls(PERSISTENCES, shared, private, mixing(scores), *known)

    def sharing(self, share: np.ndarray) -> "ResidualCopula":
        """With this share [channel] of each meter's own variance given to the whole fleet."""
        moved = self.own * share[:, None]
        return replace(self, shared=self.shared + moved, own=self.own - moved)

    def series(self, noise: np.ndarray, variances: np.ndarray) -> np.ndarray:
        """[meter, day, channel] from standard normal noise [meter, process, day, channel]."""
        mixed = (noise[..., None] * self.mixing).sum(axis=-2).swapaxes(2, 3)
        parts = [
            np.sqrt(variances[:, [process]]) * autoregression(mixed[:, process], persistence)
            for process, persistence in enumerate(self.persistence)
        ]
        return np.asarray(np.sum(parts, axis=0).swapaxes(1, 2))


def autoregression(noise: np.ndarray, persistence: float) -> np.ndarray:
    """Along the last axis, with unit variance from the first value on."""
    from scipy.signal import lfilter  # slow to import, and only fleets need it

    shocks = noise * np.sqrt(1 - persistence**2)
    shocks[..., 0] = noise[..., 0]
    return np.asarray(lfilter([1], [1, -persistence], shocks))


def mixing(scores: np.ndarray) -> np.ndarray:
    """The matrix that gives independent noise [row, column] the correlation of `scores`."""
    covariance = scores.T @ scores / len(scores) + 1e-6 * np.eye(scores.shape[1])
    deviation = np.sqrt(np.diag(covariance))
    return np.linalg.cholesky(covariance / np.outer(deviation, deviation)).T


def _covariances(
    scores: np.ndarray, meter: np.ndarray, day: np.ndarray, lag: int
) -> tuple[np.ndarray, np.ndarray]:
    """With the same meter `lag` days later, and with the other meters then. NaN if unknown."""
    day = day - day.min()
    span = day.max() + lag + 1
    later = pd.Index(meter * span + day).get_indexer(meter * span + day + lag)
    paired = later >= 0
    own = (scores[paired] * scores[later[paired]]).sum(axis=0)
    counts = np.bincount(day, minlength=span)
    sums = np.stack([np.bincount(day, column, span) for column in scores.T], axis=1)
    cross = (scores * sums[day + lag]).sum(axis=0) - own
    own_pairs, cross_pairs = paired.sum(), counts[day + lag].sum() - paired.sum()
    return (
        own / (own_pairs if own_pairs >= FEWEST_PAIRS else np.nan),
        cross / (cross_pairs if cross_pairs >= FEWEST_PAIRS else np.nan),
    )


def _variances(covariances: np.ndarray) -> np.ndarray:
    """[channel, process] that best give the covariances [lag, channel], short lags above all."""
    from scipy.optimize import nnls

    known = np.isfinite(covariances).all(axis=1)
    if not known.any():
        return np.zeros((covariances.shape[1], len(PERSISTENCES)))
    weight = 1 / (1 + LAGS[known])
    decay = PERSISTENCES ** LAGS[known, None] * weight[:, None]
    return np.array([nnls(decay, column * weight)[0] for column in covariances[known].T])

"""Quantiles whose far end follows a generalised Pareto law instead of the few largest values."""

from collections.abc import Sequence

import numpy as np
from scipy.special import exprel

TAIL_SHARE = 0.002
FEWEST_IN_TAIL = 30
SHAPES = (-1.0, 0.05)  # a fuse bounds any load, so a heavier tail than this is an accident


def smooth_quantiles(groups: Sequence[np.ndarray], shares: np.ndarray) -> np.ndarray:
    """Quantiles [group, share]. The lower tail is fitted only where it is reverse flow."""
    ordered = [np.sort(values) for values in groups]
    quantiles = _with_upper_tail(ordered, shares)
    if any(values[0] < 0 for values in ordered):
        mirrored = -_with_upper_tail([-values[::-1] for values in ordered], 1 - shares)
        quantiles = np.where(mirrored < 0, np.where(shares < 0.5, mirrored, quantiles), quantiles)
    return np.maximum.accumulate(quantiles, axis=1)


def empirical_quantiles(groups: Sequence[np.ndarray], shares: np.ndarray) -> np.ndarray:
    return np.array([_quantiles(np.sort(values), shares) for values in groups])


def pareto_shape(excesses: np.ndarray) -> float:
    """By L-moments (Hosking and Wallis 1987), which a single outlier hardly moves."""
    first, second = excesses.mean(), np.mean(np.sort(excesses) * np.linspace(-1, 1, len(excesses)))
    return float(np.clip(2 - first / max(second, 1e-12), *SHAPES))


def _with_upper_tail(ordered: Sequence[np.ndarray], shares: np.ndarray) -> np.ndarray:
    quantiles = np.array([_quantiles(values, shares) for values in ordered])
    size = len(ordered[0])
    count = max(FEWEST_IN_TAIL, round(TAIL_SHARE * size))
    if size < 4 * count:
        return quantiles
    excesses = {
        group: values[-count:] - values[-count - 1]
        for group, values in enumerate(ordered)
        if values[-1] > values[-count - 1] > 0
    }
    if not excesses:
        return quantiles
    # Groups share one shape: alone, each has too few extremes to tell.
    shape = pareto_shape(np.concatenate([excess / excess.mean() for excess in excesses.values()]))
    beyond = (1 - shares) * size / count
    rarity = -np.log(beyond[beyond < 1])
    for group, excess in excesses.items():
        fitted = excess.mean() * (1 - shape) * rarity * exprel(shape * rarity)
        quantiles[group, beyond < 1] = ordered[group][-count - 1] + fitted
    return quantiles


def _quantiles(ordered: np.ndarray, shares: np.ndarray) -> np.ndarray:
    position = (shares * len(ordered) - 0.5).clip(0, len(ordered) - 1)
    below = ordered[position.astype(int)].astype(float)
    return below + (position % 1) * (ordered[np.ceil(position).astype(int)] - below)

"""How strong a sampler's starting noise is.

Few steps and a small network both misjudge how lively a day is, which marginal calibration cannot
see. A few percent more or less noise makes up for it.
"""

from collections.abc import Callable

import numpy as np

TRIED = 0.04
LIMIT = 0.08
CAUTION = 0.3  # keeps the scale near 1 where it has little effect


def fit_noise_scale(real: np.ndarray, redraw: Callable[[float], np.ndarray]) -> float:
    """The factor at which `redraw` gives the real days' peaks and steps, by least squares."""
    wanted, low, high = map(_liveliness, (real, redraw(1 - TRIED), redraw(1 + TRIED)))
    slope, error = (high - low) / (2 * TRIED), wanted - (high + low) / 2
    change = np.mean(slope * error) / (np.mean(slope**2) + CAUTION**2)
    return 1 + float(np.clip(change, -LIMIT, LIMIT))


def _liveliness(kw: np.ndarray) -> np.ndarray:
    peaks = np.abs(kw).max(axis=2).mean(axis=0)
    steps = np.abs(np.diff(kw, axis=2, prepend=kw[:, :, :1])).mean(axis=(0, 2))
    return np.asarray(np.log(np.r_[peaks, steps].astype(float) + 1e-9))

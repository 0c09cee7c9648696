"""Non-leaking augmentation, which keeps a small training set from being memorised.

The network is given the augment labels, which say what was done to each day, and they are zero
when it samples (Karras et al. 2022, appendix F.2).
"""

import numpy as np

AUGMENT_LABELS = 3  # shift, gain and reversal
AUGMENT_PROBABILITY = 0.7
ENOUGH_DAYS = 10_000  # from here on, real days are variety enough
SHIFT_HOURS = 1.0
GAIN = 0.1
REVERSED = 0.3


def augment_probability_for(days: int) -> float:
    return AUGMENT_PROBABILITY * min(1, max(0, 2 - 2 * days / ENOUGH_DAYS))


def augment(
    kw: np.ndarray, probability: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The days [day, channel, step], each augmented with that probability, and their labels."""
    days, _, steps = kw.shape
    chosen, steps_per_shift = rng.random(days) < probability, SHIFT_HOURS * steps / 24
    shift = np.rint(chosen * steps_per_shift * rng.standard_normal(days)).astype(int)
    gain = chosen * (rng.random(days) < 0.5) * rng.standard_normal(days)
    backwards = chosen & (rng.random(days) < REVERSED)
    order = (np.arange(steps) - shift[:, None]) % steps
    order[backwards] = order[backwards, ::-1]
    augmented = np.take_along_axis(kw, order[:, None], axis=2) * np.exp(GAIN * gain)[:, None, None]
    return augmented, np.column_stack([shift / steps_per_shift, gain, backwards])

"""From one number of steps in a day to another, along the last axis."""

import numpy as np


def coarsened(values: np.ndarray, steps: int) -> np.ndarray:
    """Means of neighbouring steps. `steps` divides their number."""
    if steps == values.shape[-1]:
        return values
    return np.asarray(
        values.reshape(*values.shape[:-1], steps, values.shape[-1] // steps).mean(axis=-1)
    )


def interpolated(values: np.ndarray, steps: int) -> np.ndarray:
    """Straight lines between the middles of the given steps, flat towards midnight."""
    given = values.shape[-1]
    if steps == given:
        return values
    place = ((np.arange(steps) + 0.5) * given / steps - 0.5).clip(0, given - 1)
    before = values[..., place.astype(int)]
    return np.asarray(before + (place % 1) * (values[..., np.ceil(place).astype(int)] - before))

"""Calibration for each parent alone, which gives a customer its own base load and its own cap.

A network blends neighbouring customers a little, and the maps of the whole fleet cannot see that.
"""

from dataclasses import dataclass

import numpy as np

from fleetdiff.calibration.quantile_map import Calibration

FEWEST_DAYS = 10
FEWEST_VALUES = 2400


@dataclass(frozen=True)
class OwnMarginals:
    maps: dict[str, Calibration]  # by the parent's number; one with few days has none

    @classmethod
    def fit(
        cls, real: np.ndarray, redrawn: np.ndarray, parent: np.ndarray, tail: str
    ) -> "OwnMarginals":
        """`redrawn` are the model's days for the briefs of `real`: kW [day, channel, step]."""
        parents, days = np.unique(parent[parent >= 0], return_counts=True)
        enough = parents[(days >= FEWEST_DAYS) & (days * real.shape[2] >= FEWEST_VALUES)]
        return cls(
            {
                str(each): Calibration.fit(
                    _pooled(real[parent == each]), _pooled(redrawn[parent == each]), tail=tail
                )
                for each in enough
            }
        )

    def __call__(self, kw: np.ndarray, parent: np.ndarray) -> np.ndarray:
        mapped = kw.copy()
        for each in np.unique(parent):
            if calibration := self.maps.get(str(each)):
                days = kw[parent == each]
                values = calibration(_pooled(days)).reshape(len(days), -1, days.shape[1])
                mapped[parent == each] = values.swapaxes(1, 2)
        return mapped


def _pooled(kw: np.ndarray) -> np.ndarray:
    """Every reading as a day of one step."""
    return kw.swapaxes(1, 2).reshape(-1, kw.shape[1], 1)

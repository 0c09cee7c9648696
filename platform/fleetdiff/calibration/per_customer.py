"""Calibration for each donor alone, which gives a customer its own base load and its own cap.

A network blends neighbouring customers a little, and the maps of the whole fleet cannot see that.
"""

from dataclasses import dataclass

import numpy as np

from fleetdiff.calibration.quantile_map import Calibration

FEWEST_DAYS = 10
FEWEST_VALUES = 2400


@dataclass(frozen=True)
class CustomerCalibration:
    maps: dict[str, Calibration]  # by the donor's number; one with few days has none

    @classmethod
    def fit(
        cls, real: np.ndarray, redrawn: np.ndarray, donor: np.ndarray, tail: str
    ) -> "CustomerCalibration":
        """`redrawn` has the conditioning of `real`. Both are kW [day, channel, step]."""
        donors, days = np.unique(donor[donor >= 0], return_counts=True)
        enough = donors[(days >= FEWEST_DAYS) & (days * real.shape[2] >= FEWEST_VALUES)]
        return cls(
            {
                str(each): Calibration.fit(
                    _pooled(real[donor == each]), _pooled(redrawn[donor == each]), tail=tail
                )
                for each in enough
            }
        )

    def __call__(self, kw: np.ndarray, donor: np.ndarray) -> np.ndarray:
        mapped = kw.copy()
        for each in np.unique(donor):
            if calibration := self.maps.get(str(each)):
                days = kw[donor == each]
                values = calibration(_pooled(days)).reshape(len(days), -1, days.shape[1])
                mapped[donor == each] = values.swapaxes(1, 2)
        return mapped


def _pooled(kw: np.ndarray) -> np.ndarray:
    """Every reading as a day of one step."""
    return kw.swapaxes(1, 2).reshape(-1, kw.shape[1], 1)

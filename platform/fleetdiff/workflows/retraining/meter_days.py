"""Each meter's days as a few figures, in which a broken feed shows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdiff.data.days import Days
from fleetdiff.data.steps import coarsened, largest_divisor

BASE_SHARE = 0.1  # of a day's readings lie below its base load


@dataclass(frozen=True)
class MeterDays:
    """Arrays start [date, meter, channel], and are NaN where a meter has no day."""

    dates: np.ndarray  # datetime64[D], with none left out
    channels: tuple[str, ...]
    base: np.ndarray  # kW
    peak: np.ndarray  # kW. NaN on a day of zeros too.
    shape: np.ndarray  # [.., slot]

    @classmethod
    def of(cls, days: Days) -> "MeterDays":
        dates = np.arange(days.date.min(), days.date.max() + 1)
        date, (meter, ids) = (days.date - dates[0]).astype(int), pd.factorize(days.meter_id)

        def laid_out(values: np.ndarray) -> np.ndarray:
            table = np.full((len(dates), len(ids), *values.shape[1:]), np.nan, "f4")
            table[date, meter] = values
            return table

        size = np.abs(days.kw)
        base, peak = np.quantile(size, BASE_SHARE, axis=2), size.max(axis=2)
        figures = base, np.where(peak > 0, peak, np.nan), hourly_shapes(days)
        return cls(dates, days.channels, *map(laid_out, figures))

    @property
    def is_present(self) -> np.ndarray:
        """[date, meter]"""
        return np.asarray(np.isfinite(self.base[:, :, 0]))


def hourly_shapes(days: Days) -> np.ndarray:
    """[day, channel, slot], in hours or in longer steps. A root, so that one peak is not all."""
    means = coarsened(np.abs(days.kw), largest_divisor(days.steps, 24))
    return np.asarray(np.sqrt(means / (means.mean(axis=2, keepdims=True) + 1e-30)))

"""Each meter's readings as a few figures a week, in which a broken feed shows."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from fleetdiff.data.days import Days

MONDAY = np.datetime64("1970-01-05")
FEWEST_DAYS_A_WEEK = 3
PAST_WEEKS = 4
BASE_SHARE = 0.1  # of a day's readings lie below its base load


@dataclass(frozen=True)
class Weekly:
    """Arrays start [week, meter, channel], and are NaN where a meter has too few days."""

    mondays: np.ndarray  # datetime64[D] [week], with none left out
    days: np.ndarray  # [week, meter]
    base: np.ndarray  # kW, of the median day
    peak: np.ndarray  # kW, of the median day in use
    profile: np.ndarray  # [.., slot]: the mean day, centred and of unit length

    @classmethod
    def of(cls, days: Days) -> "Weekly":
        number = (days.date - MONDAY).astype(int) // 7
        week, (meter, ids) = number - number.min(), pd.factorize(days.meter_id)
        cell, shape = week * len(ids) + meter, (week.max() + 1, len(ids))
        counts = np.bincount(cell, minlength=np.prod(shape))

        def by_week(values: np.ndarray, how: str) -> np.ndarray:
            table = pd.DataFrame(values.reshape(len(days), -1)).groupby(cell).agg(how)
            enough = table[counts[table.index] >= FEWEST_DAYS_A_WEEK]
            return enough.reindex(range(len(counts))).to_numpy().reshape(*shape, *values.shape[1:])

        size = np.abs(days.kw)
        peaks = size.max(axis=2)
        profile = by_week(hourly_shapes(days), "mean")
        profile -= profile.mean(axis=3, keepdims=True)
        return cls(
            MONDAY + 7 * (number.min() + np.arange(shape[0])),
            counts.reshape(shape),
            by_week(np.quantile(size, BASE_SHARE, axis=2), "median"),
            by_week(np.where(peaks > 0, peaks, np.nan), "median"),
            profile / (np.linalg.norm(profile, axis=3, keepdims=True) + 1e-9),
        )

    def monday(self, week: int) -> date:
        day: date = self.mondays[week].item()
        return day

    def before(self, week: int) -> np.ndarray:
        """The weeks that it is compared with: the latest that have readings."""
        return np.flatnonzero(self.days[:week].max(axis=1) >= FEWEST_DAYS_A_WEEK)[-PAST_WEEKS:]


def hourly_shapes(days: Days) -> np.ndarray:
    """[day, channel, slot], in hours or in longer steps. A root, so that one peak is not all."""
    size = np.abs(days.kw)
    slots = max(count for count in range(1, 25) if days.steps % count == 0)
    means = size.reshape(*size.shape[:2], slots, -1).mean(axis=3)
    return np.asarray(np.sqrt(means / (means.mean(axis=2, keepdims=True) + 1e-30)))

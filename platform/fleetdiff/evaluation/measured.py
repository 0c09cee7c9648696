"""Real meters over the same stretch of the calendar as a generated fleet."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdiff.data.days import Days

LEAST_COVERAGE = 0.9


@dataclass(frozen=True)
class MeasuredFleet:
    days: Days
    dates: np.ndarray  # datetime64[D]
    rows: list[np.ndarray]  # for each meter, its rows of `days`

    def blocks(self) -> Iterator[np.ndarray]:
        """kW [1, channel, time] of each meter; a missing day is filled from the nearest one."""
        for rows in self.rows:
            known = pd.Index(self.days.date[rows].astype(np.int64))
            nearest = known.get_indexer(self.dates.astype(np.int64), method="nearest")
            kw = self.days.kw[rows[nearest]]
            yield kw.transpose(1, 0, 2).reshape(1, kw.shape[1], -1)


def measured_fleet(days: Days, first: pd.Timestamp, length: int) -> MeasuredFleet | None:
    """The meters that cover `length` days from `first`, in that year or else the best other."""
    earliest, latest = (pd.Timestamp(date).year for date in (days.date.min(), days.date.max()))
    candidates = [
        covering(days, first + pd.DateOffset(years=year - first.year), length)
        for year in range(earliest - 1, latest + 1)
    ]
    return max(
        (fleet for fleet in candidates if fleet.rows),
        key=lambda fleet: (pd.Timestamp(fleet.dates[0]).year == first.year, len(fleet.rows)),
        default=None,
    )


def covering(days: Days, first: pd.Timestamp, length: int) -> MeasuredFleet:
    dates = np.datetime64(first.date(), "D") + np.arange(length)
    inside = np.flatnonzero((days.date >= dates[0]) & (days.date <= dates[-1]))
    by_meter = pd.Series(inside).groupby(days.meter_id[inside]).indices.values()
    rows = [inside[found] for found in by_meter if len(found) >= LEAST_COVERAGE * length]
    return MeasuredFleet(days, dates, rows)

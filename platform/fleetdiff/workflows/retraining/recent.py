"""Cut the days into those a challenger may learn from and those that judge it."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from fleetdiff.data.days import MOST_HELD_OUT_DAYS, Days
from fleetdiff.workflows.retraining.settings import RetrainSettings


@dataclass(frozen=True)
class Period:
    first: date
    last: date
    days: int  # of all meters together

    @classmethod
    def of(cls, days: Days) -> "Period":
        return cls(days.date.min().item(), days.date.max().item(), len(days))

    def __str__(self) -> str:
        return f"{self.days:,} days of {self.first} to {self.last}"


def cut_recent(days: Days, learned_until: date, settings: RetrainSettings) -> tuple[Days, Days]:
    """The earlier days, and those of the latest dates, all of them after `learned_until`.

    Whole dates are kept back, so that one date says what a model and its ancestors have seen.
    At most half of the new dates are, or the challenger would have nothing new to learn.
    """
    new_dates, counts = np.unique(
        days.date[days.date > np.datetime64(learned_until)], return_counts=True
    )
    enough = 1 + int(np.searchsorted(counts[::-1].cumsum(), settings.min_days))  # for few meters
    kept_back = new_dates[::-1][: min(len(new_dates) // 2, max(settings.recent_dates, enough))]
    is_recent = np.isin(days.date, kept_back)
    return days[~is_recent], days[is_recent]


def thinned(days: Days) -> Days:
    """No more days than it takes to judge by, and always the same ones."""
    return days[np.sort(np.random.default_rng(0).permutation(len(days))[:MOST_HELD_OUT_DAYS])]

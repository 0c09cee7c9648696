"""Coarse days that are to be refined, with what is known of their steps. It needs no torch."""

from dataclasses import dataclass, fields, replace

import numpy as np

from fleetdiff.customers.appliances import size_of, usual_extremes
from fleetdiff.customers.customers import Customers
from fleetdiff.rng import CounterRNG

ENOUGH_KNOWN = 0.5  # of a block, for the mean of those steps to stand for it


@dataclass(frozen=True)
class Task:
    """Each array starts [day, channel]."""

    means: np.ndarray  # kW [.., block]
    is_tight: np.ndarray  # bool [.., block]: that mean was measured
    known: np.ndarray  # kW [.., step] and the next day's first step, or NaN
    size: np.ndarray  # kW: of the day's customer
    appliances: np.ndarray  # [.., figure]
    usual: np.ndarray  # [.., quantile]: its floors and peaks, in sizes
    rng: CounterRNG

    @classmethod
    def of(
        cls,
        means: np.ndarray,
        customers: Customers,
        steps: int,
        signed: np.ndarray,
        rng: CounterRNG,
    ) -> "Task":
        """With a customer for each day, and no step known. Only `signed` channels go below zero."""
        known = np.full((*means.shape[:2], steps + 1), np.nan, "f4")
        usual = usual_extremes(customers.appliances, customers.quantiles)
        usual = np.where(signed[:, None], usual, usual.clip(min=0))
        own = size_of(customers.quantiles), customers.appliances, usual
        return cls(means, np.zeros(means.shape, bool), known, *own, rng)

    def starting_earlier(self, eve_means: np.ndarray, eve_kw: np.ndarray, blocks: int) -> "Task":
        """The same days, begun on so many last blocks of the finished days before them."""
        steps = blocks * eve_kw.shape[2] // eve_means.shape[2]
        return replace(
            self,
            means=np.dstack([eve_means[..., -blocks:], self.means[..., :-blocks]]),
            is_tight=np.dstack(
                [np.zeros_like(self.is_tight[..., :blocks]), self.is_tight[..., :-blocks]]
            ),
            known=np.dstack([eve_kw[..., -steps:], self.known[..., :-steps]]),
        )

    def __getitem__(self, rows: np.ndarray) -> "Task":
        return Task(*(getattr(self, field.name)[rows] for field in fields(self)))

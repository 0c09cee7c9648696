"""Models of steps under 15 minutes: `Pipeline` draws coarse days, and the refiner fills them in."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fleetdiff.customers.conditions import Fixed
from fleetdiff.customers.customers import Customers
from fleetdiff.data.calendar import days_since_1970
from fleetdiff.model.card import Card
from fleetdiff.model.constraints import Constraints
from fleetdiff.model.generator import Members, checked
from fleetdiff.model.pipeline import Pipeline
from fleetdiff.model.population_generator import CustomerLearned, PopulationGenerator, high_peaks
from fleetdiff.model.request import Request
from fleetdiff.model.settings import block_of, coarse_recipe
from fleetdiff.refining.task import Task
from fleetdiff.rng import CounterRNG

if TYPE_CHECKING:
    from fleetdiff.model.batched_refiner import BatchedRefiner

REFINER = "refiner"  # the key of its weights


@dataclass(frozen=True)
class RefinedLearned(CustomerLearned):
    fine_constraints: Constraints
    signed: np.ndarray  # bool [channel]: some step was negative


class RefinedPipeline(PopulationGenerator[RefinedLearned]):
    extra_days = Pipeline.extra_days
    days_at_once = 2560

    def __init__(self, card: Card, learned: RefinedLearned, device: str = "cpu") -> None:
        super().__init__(card, learned, device)
        self.block = block_of(card.settings, self.steps)
        coarse = {
            "resolution_minutes": card.resolution_minutes * self.block,
            "settings": coarse_recipe(card.settings, self.steps),
        }
        self.coarse = Pipeline(card.model_copy(update=coarse), learned, device)

    def consecutive_days(
        self, members: Members, fixed: Fixed, dates: pd.DatetimeIndex, weather: pd.DataFrame
    ) -> tuple[np.ndarray, np.ndarray]:
        dates = pd.date_range(dates[0], periods=len(dates) + 1)  # the last day joins this one
        customers = self.members(members, fixed)
        means = self.coarse.days_of(customers, members, dates, weather)
        meter, day = np.divmod(np.arange(len(means) * len(dates)), len(dates))
        rng = members.own.named(REFINER)[meter].at(days_since_1970(dates)[day])
        task = self.task(means[meter, day], customers[meter], rng)
        kw = self.joined(task, np.flatnonzero(day < len(dates) - 1))
        return kw.reshape(len(means), -1, *kw.shape[1:]), high_peaks(customers)

    def task(self, means: np.ndarray, customers: Customers, rng: CounterRNG) -> Task:
        return Task.of(means, customers, self.steps, self.learned.signed, rng)

    def joined(self, task: Task, followed: np.ndarray) -> np.ndarray:
        """The days `followed`, each led up to the first step of the day in the row after it.

        Those first steps are drawn beforehand, so that no day waits for another.
        """
        task.known[followed, :, -1] = self._refined(task[followed + 1], 1)[..., 0]
        return self.learned.fine_constraints(self._refined(task[followed], self.steps))

    def _independent_days(
        self, requests: Sequence[Request], rng: CounterRNG, sampler: str | None, calibrate: bool
    ) -> tuple[np.ndarray, list[dict[str, np.ndarray]]]:
        scores, customers, setting, told = self.coarse.independent_scores(requests, rng, sampler)
        means = self.coarse.in_kw(scores, customers, setting, sampler, calibrate)
        task = self.task(means, customers, rng.named(REFINER))
        return self.learned.fine_constraints(self._refined(task, self.steps)), told

    def _refined(self, task: Task, steps: int) -> np.ndarray:
        return checked(self._refiner(task, steps))

    @cached_property
    def _refiner(self) -> "BatchedRefiner":
        from fleetdiff.model.batched_refiner import BatchedRefiner
        from fleetdiff.model.networks import new_refiner, with_weights

        size = self.card.settings, len(self.channels), self.steps
        network = with_weights(lambda: new_refiner(*size), self.learned.weights[REFINER])
        return BatchedRefiner(network, self.device)

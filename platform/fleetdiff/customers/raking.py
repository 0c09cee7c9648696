"""Raking: the last step in fitting the distribution, which makes its customers add up to the fleet.

The distribution counts every meter alike, and blurs the few largest and oddest on purpose. Those
weigh heavily in a sum of kW. And effects that add up in scores overshoot in kW when all come at
once, as on a cold winter evening. So all customers are shifted a little, until their expected total
has the measured level and the measured course over the day, the seasons and the weather.

The way from the readings to the draws has three gaps, each measured where it is least noisy: from
the readings to the real customers, from those to drawn ones, and from those to the network's days.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fleetdiff.customers.customers import Customers
from fleetdiff.customers.expectation import VALUES_AT_ONCE, Means, looked_up, mean_table
from fleetdiff.customers.regression import TERMS
from fleetdiff.customers.shared import date_sums

ROUNDS = 4
MOST_SIZE, MOST_SHIFT = 1.25, 1  # a larger gap comes of a few meters, and is not everyone's
MOST_STEP = 0.25
DAMPING = 1e-3  # of a typical slot's evidence, for hours and terms that move no kW
LIKELY_SHIFT = 0.05  # the prior deviation, so that the luck of a few days moves nothing
DAYS_FOR_A_COURSE = 8000  # the luck of fewer outweighs what a network adds at each hour


@dataclass(frozen=True)
class Totals:
    """Sums over the meters that were present on each date."""

    counts: np.ndarray  # [date]
    sizes: np.ndarray  # [date, channel]: of their customers' mean absolute kW
    kw: np.ndarray  # [date, channel, slot]

    @classmethod
    def of(
        cls, real: Customers, customer: np.ndarray, date: np.ndarray, kw: np.ndarray, dates: int
    ) -> "Totals":
        sizes = date_sums(_magnitudes(real)[customer], date, dates)
        return cls(np.bincount(date, minlength=dates), sizes, date_sums(kw, date, dates))


@dataclass(frozen=True)
class Raking:
    size: np.ndarray  # [channel]: a factor
    shifts: np.ndarray  # [channel, slot, 1 + term]: of the routine, then of the response

    @classmethod
    def identity(cls, channels: int, slots: int) -> "Raking":
        return cls(np.ones(channels), np.zeros((channels, slots, 1 + TERMS)))

    @classmethod
    def to_readings(
        cls,
        real: Customers,
        days: np.ndarray,
        totals: Totals,
        terms: np.ndarray,
        weights: np.ndarray,
    ) -> "Raking":
        """What makes all real customers expect, on each date, what those present then measured.

        `days` weigh the customers. `terms` [date, channel, slot, term] and `weights` are by date.
        """
        x, seen = np.insert(terms, 0, 1, axis=3), totals.counts > 0
        usual = totals.sizes.sum(axis=0) / totals.counts.sum()
        present = totals.sizes / usual  # in customers of usual size
        wanted = (totals.kw / np.maximum(present, 1e-9)[..., None])[seen]

        def means(shifts: np.ndarray) -> Means:
            return cls(np.ones(len(usual)), shifts)._mean_kw(real, days, x[seen])

        weights = (present * weights[:, None])[seen].T[:, None, None]
        return cls(np.ones(len(usual)), _gauss_newton(means, wanted, x[seen], weights))

    @classmethod
    def to_customers(
        cls, real: Customers, days: np.ndarray, drawn: Customers, terms: np.ndarray
    ) -> "Raking":
        """What makes drawn customers expect the same as real ones, which `days` weigh."""
        x, alike = np.insert(terms, 0, 1, axis=3), np.ones(len(drawn))
        ratio = np.average(_magnitudes(real), 0, days) / _magnitudes(drawn).mean(axis=0)
        size = ratio.clip(1 / MOST_SIZE, MOST_SIZE)

        def means(shifts: np.ndarray) -> Means:
            return cls(size, shifts)._mean_kw(drawn, alike, x)

        wanted, _ = cls.identity(*x.shape[1:3])._mean_kw(real, days, x)
        return cls(size, _gauss_newton(means, wanted, x))

    def less_network(self, unraked: Customers, terms: np.ndarray, kw: np.ndarray) -> "Raking":
        """Without what a network adds by itself, which drew `kw` for a day of each customer.

        Few days show only what it adds to their energy: one shift for all hours, and no response.
        """
        drawn, takes, rows = self(unraked), _takes(unraked), np.arange(len(kw))
        x, table = np.insert(terms, 0, 1, axis=3), mean_table(drawn)
        expected = drawn.routine + (terms * drawn.response).sum(axis=3)
        if are_few := len(kw) < DAYS_FOR_A_COURSE:
            x = x[:, :, :1] * (np.arange(1 + TERMS) == 0)

        def pooled(by_slot: np.ndarray) -> np.ndarray:
            return by_slot.mean(axis=2, keepdims=True) if are_few else by_slot

        def means(shifts: np.ndarray) -> Means:
            mean, slope = looked_up(table, rows, expected + takes * (x * shifts).sum(axis=3))
            return pooled(mean), pooled(slope * takes)

        noise = np.square(pooled(kw - looked_up(table, rows, expected)[0])).mean(axis=0)
        added = _gauss_newton(means, pooled(kw), x, ridge=noise[..., None, None] / LIKELY_SHIFT**2)
        return replace(self, shifts=self.shifts - added).only(self.channels)

    @property
    def channels(self) -> np.ndarray:
        """[channel]: whether it is raked."""
        return np.asarray(self.shifts.any(axis=(1, 2)))

    def only(self, channels: np.ndarray) -> "Raking":
        return Raking(self.size**channels, self.shifts * channels[:, None, None])

    def __call__(self, customers: Customers) -> Customers:
        shifts = (_takes(customers)[..., None] * self.shifts).clip(-MOST_SHIFT, MOST_SHIFT)
        return replace(
            customers.scaled(self.factors(customers)),
            routine=customers.routine + shifts[..., 0],
            response=customers.response + shifts[..., 1:],
        )

    def factors(self, customers: Customers) -> np.ndarray:
        """A charger uses more by running longer, not harder, so it is left to the shifts."""
        return np.asarray(self.size ** (1 - customers.quantiles.idle))

    def _mean_kw(self, customers: Customers, weights: np.ndarray, x: np.ndarray) -> Means:
        sums = np.zeros((2, *x.shape[1:3], len(x)))
        piece = max(1, VALUES_AT_ONCE // sums[0].size)
        for first in range(0, len(customers), piece):
            unraked, share = customers[first : first + piece], weights[first : first + piece]
            some = self(unraked)
            coefficients = np.concatenate([some.routine[..., None], some.response], axis=3)
            expected = np.moveaxis(np.moveaxis(coefficients, 0, 2) @ np.moveaxis(x, 0, -1), 2, 0)
            table = mean_table(some) * share[:, None, None].astype("f4")
            both = looked_up(table, np.arange(len(some)), expected.reshape(*some.luck.shape, -1))
            mean, slope = (each.reshape(expected.shape) for each in both)
            sums += mean.sum(axis=0), np.einsum("ncsd,ncs->csd", slope, _takes(unraked))
        mean, slope = np.moveaxis(sums, 3, 1) / weights.sum()
        return mean, slope


def _gauss_newton(
    means: Callable[[np.ndarray], Means],
    wanted: np.ndarray,
    x: np.ndarray,
    weights: np.ndarray | float = 1,
    ridge: np.ndarray | float = 0,
) -> np.ndarray:
    """The shifts of the terms `x` [date, channel, slot, term] that bring the means to `wanted`."""
    shifts = np.zeros(x.shape[1:])
    for _ in range(ROUNDS):
        kw, slope = means(shifts)
        jacobian = np.moveaxis(x * slope[..., None], 0, -1)
        gram = (jacobian * weights) @ jacobian.swapaxes(2, 3)
        damping = DAMPING * gram[:, :, :1, :1].mean(axis=1, keepdims=True) + 1e-300
        pull = (jacobian * weights) @ np.moveaxis(wanted - kw, 0, -1)[..., None]
        pull -= ridge * shifts[..., None]
        gram += (damping + ridge) * np.eye(1 + TERMS)
        step = np.linalg.solve(gram, pull)[..., 0]
        shifts = shifts + step.clip(-MOST_STEP, MOST_STEP)
    return shifts


def _takes(customers: Customers) -> np.ndarray:
    """[customer, channel, slot]: how much of a shift. Homes that sleep at night go on sleeping."""
    return np.asarray(np.exp(2 * customers.routine.clip(-1, 1)))


def _magnitudes(customers: Customers) -> np.ndarray:
    return customers.quantiles.magnitude + 1e-300

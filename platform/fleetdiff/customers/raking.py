"""Raking: the last step in fitting the distribution, which makes its customers add up to the fleet.

The distribution counts every meter alike, and blurs the few largest and oddest on purpose. Those
weigh heavily in a sum of kW. So all customers are shifted a little, until their expected total has
the measured level and the measured course over the day, the seasons and the weather.
"""

from dataclasses import dataclass, replace

import numpy as np

from fleetdiff.customers.customers import Customers
from fleetdiff.customers.quantiles import GRID
from fleetdiff.customers.regression import TERMS

ROUNDS = 2
MOST_SIZE, MOST_STEP = 1.25, 0.25  # a larger gap comes of a few meters, and is not everyone's
DAMPING = 1e-3  # of a typical slot's evidence, for hours and terms that move no kW
LEVELS = np.linspace(-5, 5, 41)  # of the expected score, at which each customer's mean is tabled
NODES, NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
PIECE = 256


@dataclass(frozen=True)
class Raking:
    size: np.ndarray  # [channel]: a factor
    shifts: np.ndarray  # [channel, slot, 1 + term]: of the routine, then of the response

    @classmethod
    def identity(cls, channels: int, slots: int) -> "Raking":
        return cls(np.ones(channels), np.zeros((channels, slots, 1 + TERMS)))

    @classmethod
    def fit(
        cls, real: Customers, days: np.ndarray, drawn: Customers, terms: np.ndarray
    ) -> "Raking":
        """By Gauss-Newton. `days` weigh the real ones; `terms` is [date, channel, slot, term]."""
        x, alike = np.insert(terms, 0, 1, axis=3), np.ones(len(drawn))
        raking = cls.identity(*terms.shape[1:3])
        ratio = _magnitude(real, days) / _magnitude(drawn, alike)
        raking = replace(raking, size=ratio.clip(1 / MOST_SIZE, MOST_SIZE))
        wanted, _ = _mean_kw(real, days, x)
        for _ in range(ROUNDS):
            kw, slope = _mean_kw(raking(drawn), alike, x)
            jacobian = np.moveaxis(x * slope[..., None], 0, -1)
            gram = jacobian @ jacobian.swapaxes(2, 3)
            damping = DAMPING * gram[:, :, :1, :1].mean(axis=1, keepdims=True) + 1e-300
            pull = jacobian @ np.moveaxis(wanted - kw, 0, -1)[..., None]
            step = np.linalg.solve(gram + damping * np.eye(1 + TERMS), pull)[..., 0]
            raking = replace(raking, shifts=raking.shifts + step.clip(-MOST_STEP, MOST_STEP))
        return raking

    def __call__(self, customers: Customers) -> Customers:
        # A charger uses more by running longer, not harder, so it is left to the shifts.
        quantiles = customers.quantiles
        size = (self.size ** (1 - quantiles.idle))[..., None]
        return replace(
            customers,
            quantiles=replace(quantiles, knots=quantiles.knots * size),
            routine=customers.routine + self.shifts[..., 0],
            response=customers.response + self.shifts[..., 1:],
            slopes=customers.slopes * size,
        )


def _magnitude(customers: Customers, weights: np.ndarray) -> np.ndarray:
    scores = np.broadcast_to(GRID[2::4], (*customers.luck.shape, len(GRID) // 4))
    return np.asarray(
        np.average(np.abs(customers.quantiles.kw(scores)).mean(2), 0, weights) + 1e-300
    )


def _mean_kw(
    customers: Customers, weights: np.ndarray, x: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """[date, channel, slot], if luck were Gaussian; and its slope in the expected score."""
    sums, spacing = np.zeros((2, *x.shape[1:3], len(x))), LEVELS[1] - LEVELS[0]
    for first in range(0, len(customers), PIECE):
        some, share = customers[first : first + PIECE], weights[first : first + PIECE]
        scores = LEVELS[:, None] + some.luck[..., None, None] * NODES
        kw = some.quantiles.kw(scores.reshape(*some.luck.shape, -1)).reshape(scores.shape)
        table = (kw @ NODE_WEIGHTS / NODE_WEIGHTS.sum() * share[:, None, None]).astype("f4")
        coefficients = np.concatenate([some.routine[..., None], some.response], axis=3)
        expected = np.moveaxis(coefficients, 0, 2) @ np.moveaxis(x, 0, -1)  # [.., customer, date]
        place = ((expected - LEVELS[0]) / spacing).clip(0, len(LEVELS) - 1.001).astype("f4")
        below = place.astype(np.int32)
        rows = np.arange(0, table.size, len(LEVELS)).reshape(some.luck.shape).T[:, None, :, None]
        low, high = table.take(rows + below), table.take(rows + below + 1)
        sums += (low + (place - below) * (high - low)).sum(axis=2), (high - low).sum(2) / spacing
    mean, slope = np.moveaxis(sums, 3, 1) / weights.sum()
    return mean, slope

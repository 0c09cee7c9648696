"""Make drawn values keep the known mean of each block, exactly."""

from collections.abc import Callable

import numpy as np

from fleetdiff.customers.quantiles import QuantileFunction
from fleetdiff.data.steps import without_edges
from fleetdiff.filling.observed import UNKNOWN, Observed

ROUNDS, SMOOTH_ROUNDS = 4, 1  # the first move is the large one, and must leave no jump at an edge
LONGEST_BLEND = 96  # steps


def with_known_means(
    kw: np.ndarray,
    scores: np.ndarray,
    meter: Observed,
    quantiles: QuantileFunction,
    closed: np.ndarray,
) -> np.ndarray:
    """Arrays are [channel, time]. `scores` rank the ties in `kw`, and `closed` steps are always 0.

    All scores of a block move together, so the meter keeps its base load and its ceiling. Scaling
    the kW instead would carry the highest value of a high block far past any real peak.
    """
    kw = np.where(meter.measured, meter.kw, kw).astype(float)
    for channel, free in enumerate((meter.block != UNKNOWN) & ~meter.measured):
        if free.any():
            own = QuantileFunction(
                quantiles.knots[:, [channel]],
                quantiles.idle[:, [channel]],
                quantiles.solar[[channel]],
            )
            parts = (each[channel, free] for each in (kw, scores, meter.kw, meter.block, closed))
            kw[channel, free] = _matched(own, *parts)
    return kw


def _matched(
    quantiles: QuantileFunction,
    kw: np.ndarray,
    scores: np.ndarray,
    means: np.ndarray,
    starts: np.ndarray,
    closed: np.ndarray,
) -> np.ndarray:
    _, first, block, counts = np.unique(starts, True, True, True)
    wanted = means[first].astype(float)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.asarray(np.bincount(block, values) / counts)

    def through(function: Callable[[np.ndarray], np.ndarray], values: np.ndarray) -> np.ndarray:
        return np.asarray(function(values[None, None])[0, 0])

    is_open = ~closed | (mean(closed) == 1)[block]
    low, high = (each[0, 0] for each in quantiles.span(kw[None, None]))
    scores, aim = scores.clip(low, high), through(quantiles.scores, wanted)
    last, pace, usual = (
        np.zeros(len(wanted)),
        np.ones(len(wanted)),
        int(min(np.median(counts), LONGEST_BLEND)),
    )
    for number in range(ROUNDS):
        miss = aim - through(quantiles.scores, mean(kw))
        pace, last = np.where(miss * last < 0, pace / 2, pace), miss  # halved where it overshot
        shift = (pace * miss)[block]
        scores = scores + (without_edges(shift, usual) if number < SMOOTH_ROUNDS else shift)
        kw = through(quantiles.kw, scores) * is_open
    # The little that is left is shared out by size, or evenly where nothing flows.
    shares = np.where((mean(np.abs(kw)) > 0)[block], np.abs(kw), is_open)
    return np.asarray(kw + shares * ((wanted - mean(kw)) / mean(shares))[block])

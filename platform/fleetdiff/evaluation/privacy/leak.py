"""Two checks for training days showing through. Passing them is no guarantee of privacy."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats
from sklearn.metrics.pairwise import euclidean_distances
from sklearn.neighbors import NearestNeighbors

from fleetdiff.data.days import Days
from fleetdiff.evaluation.metrics.classifier import chance_error

MOST_QUERIES = 1000
NEAR_COPY = 1 / 3  # distance to the nearest training day over that to the second nearest
LOWEST_NOVELTY = 0.5
FEWEST_UNSEEN_METERS = 3
MOST_MEMBERS = 150
DAYS_PER_METER = 20
SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class Copying:
    novelty: float  # median distance to a training day, over that of real days; 1 is best
    near_copies: float  # share of synthetic days that single out one training day
    real_near_copies: float  # share of real days that do so by chance
    flagged: bool


@dataclass(frozen=True)
class Membership:
    auc: float  # of guessing from synthetic days alone whether a meter was trained on
    error: float
    unseen_meters: int
    flagged: bool


def check_copying(
    synthetic: np.ndarray, train: np.ndarray, held_out: np.ndarray | None = None
) -> Copying:
    """Are synthetic days nearer to training days than real days are? kW [day, channel, step].

    Without `held_out`, each training day is measured against the others instead.
    """
    rng = np.random.default_rng(0)
    embed = _embedding(train)
    index = NearestNeighbors(algorithm="brute").fit(embed(train))

    def two_nearest(kw: np.ndarray, skip: int = 0) -> np.ndarray:
        queries = embed(kw[rng.permutation(len(kw))[:MOST_QUERIES]])
        return index.kneighbors(queries, 2 + skip)[0][:, skip:].round(4)

    drawn = two_nearest(synthetic)
    real = two_nearest(train, skip=1) if held_out is None else two_nearest(held_out)
    usual = _typical_distance(real)
    novelty = _typical_distance(drawn) / usual if usual else 1.0
    copies, by_chance = (float(np.mean(d[:, 0] < NEAR_COPY * d[:, 1])) for d in (drawn, real))
    tolerated = 2 * by_chance + 1 / len(real) + 0.01
    return Copying(novelty, copies, by_chance, copies > tolerated or novelty < LOWEST_NOVELTY)


def check_membership(synthetic: np.ndarray, train: Days, unseen: Days) -> Membership | None:
    """Do synthetic days resemble training meters more than unseen ones? None with too few."""
    if len(np.unique(unseen.meter_id)) < FEWEST_UNSEEN_METERS:
        return None
    rng = np.random.default_rng(0)
    embed = _embedding(train.kw)
    drawn = embed(synthetic)
    crowd = train[rng.permutation(len(train))[: len(synthetic)]]
    crowd_points = embed(crowd.kw)

    def remoteness(meter: Days) -> float:
        """An unusual meter is far from everything, so compare with other meters' real days."""
        points = embed(meter.kw)
        others = crowd_points[crowd.meter_id != meter.meter_id[0]]
        to_drawn, to_others = (
            euclidean_distances(points, pool).min(axis=1) + 1e-3
            for pool in (drawn, others if len(others) else crowd_points)
        )
        return float(np.log(to_drawn / to_others).mean())

    outside, inside = ([remoteness(m) for m in _some_meters(days, rng)] for days in (unseen, train))
    test = stats.mannwhitneyu(outside, inside, alternative="greater")
    return Membership(
        auc=float(test.statistic / (len(outside) * len(inside))),
        error=chance_error(len(outside), len(inside)),
        unseen_meters=len(outside),
        flagged=bool(test.pvalue < SIGNIFICANCE),
    )


def _embedding(train: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """Days as points, compressed so that one tall peak does not decide the distance."""
    typical = np.maximum(np.abs(train).mean(axis=(0, 2), keepdims=True), 1e-6)
    return lambda kw: np.arcsinh(kw / typical, dtype=np.float32).reshape(len(kw), -1)


def _typical_distance(two_nearest: np.ndarray) -> float:
    """Days that recur exactly, such as all-zero ones, belong to nobody and are left out."""
    distinct = two_nearest[two_nearest[:, 1] > 0, 0]
    return float(np.median(distinct)) if len(distinct) else 0.0


def _some_meters(days: Days, rng: np.random.Generator) -> list[Days]:
    rows = list(pd.Series(days.meter_id).groupby(days.meter_id).indices.values())
    chosen = rng.permutation(len(rows))[:MOST_MEMBERS]
    return [days[rng.permutation(rows[meter])[:DAYS_PER_METER]] for meter in chosen]

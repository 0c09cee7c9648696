"""The distribution of customers: a Gaussian mixture copula of their numbers, and Gaussian shapes
given those. All that it stores is a sum over several meters, unless there are too few for that.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from fleetdiff.customers.marginals import Marginals
from fleetdiff.customers.regression import TERMS
from fleetdiff.rng import CounterRNG, pick

FEWEST_METERS = 12  # below this, each meter is a kind of its own, and nothing hides it
GROUP = 5  # meters in any stored mean, at least
METERS_PER_KIND, MOST_KINDS = 8, 48
ROUTINE_WEIGHT = 2  # in telling kinds apart, against 1 for all the numbers together
PRIOR_METERS = 3  # a kind's own spread counts as much as the fleet's at so many meters
BORROWED = 0.3  # of the routines' covariance is that of the other profiles, which has more data
FOLDS, PENALTIES = 10, np.geomspace(0.002, 30, 12)
PROFILES = 1 + TERMS  # of a channel


@dataclass(frozen=True)
class CustomerDistribution:
    marginals: Marginals
    weights: np.ndarray  # [kind], from the smallest customers to the largest
    scores: np.ndarray  # [kind, number]: the mean of each kind
    score_spreads: np.ndarray  # [kind, number]: the deviation within it
    shapes: np.ndarray  # [kind, profile, slot]
    spreads: np.ndarray  # [kind, profile, slot]: of the shapes within each kind
    cholesky: np.ndarray  # [number, number], of the scores within a kind, in spreads
    loadings: np.ndarray  # [number, profile * slot]: how shapes follow scores, in spreads
    unexplained: np.ndarray  # [profile, slot]: the deviation that this leaves
    across: np.ndarray  # [profile, profile]: a root of the correlation between profiles
    along: np.ndarray  # [profile, slot, slot]: a root of that between times of day

    @classmethod
    def fit(
        cls,
        numbers: np.ndarray,
        shapes: np.ndarray,
        routines: np.ndarray,
        meter: np.ndarray,
        days: np.ndarray,
    ) -> "CustomerDistribution":
        """A row is one meter's year, of so many `days`. `meter` numbers the meters from 0.

        `routines` [row, any] are at their own strength, and help to tell kinds apart.
        """
        spans, weights = np.bincount(meter), days / days.mean()
        hides, years = len(spans) >= FEWEST_METERS, spans.mean()
        marginals = Marginals.fit(numbers, weights, GROUP * spans.max() if hides else 1)
        scores, flat = marginals.scores_of(numbers, weights), shapes.reshape(len(shapes), -1)
        kind = _kinds(scores, routines, meter) if hides else np.arange(len(meter))
        kind = pd.Series(scores[:, 0]).groupby(kind).mean().argsort().argsort().to_numpy()[kind]
        members, fold = np.eye(kind.max() + 1)[kind].T * weights, meter % FOLDS
        prior = PRIOR_METERS * years
        mean_scores, score_spreads, scores = _within_kinds(scores, members, prior)
        mean_shapes, spreads, flat = _within_kinds(flat, members, prior)
        loadings, rest = _ridge(scores, flat, weights, fold)
        unit = rest.reshape(shapes.shape) * np.sqrt(weights)[:, None, None]
        shares = members.sum(axis=1) / len(meter)
        return cls(
            marginals.of_mixture(shares, mean_scores, score_spreads) if hides else marginals,
            shares,
            mean_scores,
            score_spreads,
            mean_shapes.reshape(-1, *shapes.shape[1:]),
            spreads.reshape(-1, *shapes.shape[1:]),
            _cholesky(scores, weights, fold),
            loadings,
            np.sqrt(np.mean(unit**2, axis=0)),
            _correlation_root(np.einsum("nis,njs->ij", unit, unit)),
            _along(unit),
        )

    def draw(self, shares: np.ndarray, rng: CounterRNG) -> tuple[np.ndarray, np.ndarray]:
        """Numbers and shapes. Uniform `shares` [row, any] choose the kind and the first numbers."""
        kind, first = pick(self.weights, shares[:, 0]), ndtri(shares[:, 1:])
        others = rng.named("numbers").normal(len(self.cholesky) - first.shape[1])
        scores = np.hstack([first, others]) @ self.cholesky.T
        noise = rng.named("shapes").normal32(self.shapes[0].size).astype(float)
        noise = noise.reshape(-1, *self.shapes.shape[1:])
        noise = ((self.across @ noise).swapaxes(0, 1) @ self.along).swapaxes(0, 1)
        departures = (scores @ self.loadings).reshape(noise.shape) + self.unexplained * noise
        shapes = self.shapes[kind] + self.spreads[kind] * departures
        return self.marginals(self.scores[kind] + self.score_spreads[kind] * scores), shapes


def _within_kinds(
    values: np.ndarray, members: np.ndarray, prior: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each kind's mean and deviation, and each row standardised. `members` is [kind, row]."""
    sizes, kind = members.sum(axis=1, keepdims=True), members.argmax(axis=0)
    means = members @ values / sizes
    squares = members @ (values - means[kind]) ** 2
    # A geometric mean with the fleet's, so that a quiet kind takes little from lively ones.
    trust = sizes / (sizes + prior)
    spreads = np.sqrt((squares / sizes) ** trust * (squares.sum(0) / sizes.sum()) ** (1 - trust))
    return means, spreads, (values - means[kind]) / np.maximum(spreads[kind], 1e-6)


def _kinds(scores: np.ndarray, routines: np.ndarray, meter: np.ndarray) -> np.ndarray:
    """Clusters of alike meters, by splitting along first principal axes, each of GROUP or more.

    One Gaussian would give every home a little of the timer that only some homes have.
    """
    blocks = [
        w * x / np.sqrt(x.var(axis=0).sum() + 1e-9)
        for w, x in [(1, scores), (ROUTINE_WEIGHT, routines)]
    ]
    points = pd.DataFrame(np.hstack(blocks)).groupby(meter).mean().to_numpy()
    clusters = [np.arange(len(points))]
    for _ in range(min(MOST_KINDS, len(points) // METERS_PER_KIND) - 1):
        splits = [_best_split(points[cluster]) for cluster in clusters]
        best = int(np.argmax([gain for gain, _ in splits]))
        if splits[best][0] <= 0:
            break
        cluster, side = clusters.pop(best), splits[best][1]
        clusters += [cluster[side], cluster[~side]]
    kind = np.empty(len(points), int)
    for number, cluster in enumerate(clusters):
        kind[cluster] = number
    return np.asarray(kind[meter])


def _best_split(points: np.ndarray) -> tuple[float, np.ndarray]:
    """The sum of squares that it removes, and each point's side."""
    centred, count = points - points.mean(axis=0), len(points)
    order = np.argsort(centred @ np.linalg.svd(centred, full_matrices=False)[2][0])
    sizes = np.arange(1, count)
    gains = np.square(centred[order].cumsum(axis=0)[:-1]).sum(1) * count / (sizes * (count - sizes))
    gains[np.minimum(sizes, count - sizes) < GROUP] = 0
    return float(gains.max()), order.argsort() <= gains.argmax()


def _cholesky(scores: np.ndarray, weights: np.ndarray, fold: np.ndarray) -> np.ndarray:
    """Each number is regressed on those before it, and keeps the error made on other meters.

    The sample covariance would draw only weighted sums of the training meters.
    """
    cholesky = np.zeros((scores.shape[1],) * 2)
    for number, variance in enumerate(np.average(scores**2, 0, weights)):
        slopes, rest = _ridge(scores[:, :number], scores[:, [number]], weights, fold)
        row = slopes[:, 0] @ cholesky[:number]
        row[number] = np.sqrt(np.average(rest[:, 0] ** 2, weights=weights))
        cholesky[number] = row * np.sqrt(variance / max(row @ row, 1e-12))
    return cholesky


def _ridge(
    x: np.ndarray, y: np.ndarray, weights: np.ndarray, fold: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Slopes at the penalty that cross-validation prefers, and the residuals out of fold."""

    def slopes(rows: np.ndarray) -> np.ndarray:
        weighted = x[rows].T * weights[rows]
        values, vectors = np.linalg.eigh(weighted @ x[rows])
        damping = values + weights.sum() * PENALTIES[:, None]
        return np.asarray(vectors @ (vectors.T @ (weighted @ y[rows]) / damping[..., None]))

    folds = [(fold == each, slopes(fold != each)) for each in np.unique(fold)]
    errors = [
        sum(
            np.square(y[rows] - x[rows] @ tried[n]).sum(axis=1) @ weights[rows]
            for rows, tried in folds
        )
        for n in range(len(PENALTIES))
    ]
    best, rest = int(np.argmin(errors)), np.empty(y.shape)
    for rows, tried in folds:
        rest[rows] = y[rows] - x[rows] @ tried[best]
    return slopes(fold >= 0)[best], rest


def _along(unit: np.ndarray) -> np.ndarray:
    """Each channel has one correlation for its routine, and one for all its responses."""
    roots = []
    for profiles in np.split(unit, unit.shape[1] // PROFILES, axis=1):
        routine, others = (
            _by_lag(np.einsum("nis,nit->st", part, part)) / (np.square(part).sum() + 1e-12)
            for part in (profiles[:, :1], profiles[:, 1:])
        )
        roots += [_correlation_root((1 - BORROWED) * routine + BORROWED * others)]
        roots += [_correlation_root(others)] * TERMS
    return np.array(roots)


def _by_lag(covariance: np.ndarray) -> np.ndarray:
    """Averaged round the day. Otherwise every home would get an edge where a few have a timer."""
    slots = np.arange(len(covariance))
    lags = (slots[:, None] - slots) % len(slots)
    return np.asarray(np.bincount(lags.ravel(), covariance.ravel())[lags] / len(slots))


def _correlation_root(covariance: np.ndarray) -> np.ndarray:
    deviation = np.sqrt(np.diag(covariance)) + 1e-12
    values, vectors = np.linalg.eigh(covariance / np.outer(deviation, deviation))
    return np.asarray((vectors * np.sqrt(values.clip(min=0))) @ vectors.T)

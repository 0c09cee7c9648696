"""A t-copula: each time step's own empirical distribution, joined by a multivariate t."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, stats

from fleetdiff.baselines.budget import fractions_spent

DEGREES_OF_FREEDOM = (8, 4, 16, 32, 100)
TOLERANCE = 1e-3


def fit_copula(
    train: np.ndarray, validation: np.ndarray, seconds: float, seed: int
) -> Callable[[int, int], np.ndarray]:
    """Fit a correlation for each degree of freedom, and keep the likeliest on validation days."""
    points = np.concatenate([train, validation]).reshape(len(train) + len(validation), -1)
    # Ties, such as zeros at night, are broken at random so that every margin is uniform.
    shuffle = np.random.default_rng(seed).random(points.shape)
    ranks = np.lexsort((shuffle, points), axis=0).argsort(axis=0)
    levels = np.arange(1, len(points) + 1) / (len(points) + 1)

    def candidate(freedom: int) -> tuple[float, int, np.ndarray]:
        fitting, held_out = np.split(stats.t.ppf(levels, freedom)[ranks], [len(train)])
        root = _correlation_root(fitting, freedom, seconds / len(DEGREES_OF_FREEDOM))
        return log_likelihood(held_out, root, freedom), freedom, root

    _, freedom, root = max(map(candidate, DEGREES_OF_FREEDOM), key=lambda fit: fit[0])
    ordered = np.sort(points[: len(train)], axis=0)

    def draw(days: int, seed: int) -> np.ndarray:
        rng = np.random.default_rng(seed)
        scores = rng.standard_normal((days, len(root))) @ root.T
        scores /= np.sqrt(rng.chisquare(freedom, (days, 1)) / freedom)
        rank = (stats.t.cdf(scores, freedom) * len(ordered)).astype(int)
        return np.take_along_axis(ordered, rank.clip(max=len(ordered) - 1), axis=0)

    return draw


def log_likelihood(scores: np.ndarray, root: np.ndarray, freedom: int) -> float:
    """The copula's mean log density: the joint t over the product of its margins."""
    joint = stats.multivariate_t(shape=root @ root.T, df=freedom).logpdf(scores)
    return float(np.mean(joint - stats.t.logpdf(scores, freedom).sum(axis=1)))


def _correlation_root(scores: np.ndarray, freedom: int, seconds: float) -> np.ndarray:
    """Expectation-maximisation, shrunk a little so that it holds with fewer days than steps."""
    days, size = scores.shape
    shrinkage = 0.05 * size / (size + days)
    weights, previous = np.ones(days), np.eye(size)
    for _ in fractions_spent(seconds):
        scatter = (scores.T * weights) @ scores
        std = np.sqrt(np.diag(scatter)) + 1e-12
        correlation = (1 - shrinkage) * scatter / np.outer(std, std)
        np.fill_diagonal(correlation, 1)
        root = linalg.cholesky(correlation, lower=True)
        if np.abs(correlation - previous).max() < TOLERANCE:
            break
        distance = np.square(linalg.solve_triangular(root, scores.T, lower=True)).sum(axis=0)
        weights, previous = (freedom + size) / (freedom + distance), correlation
    return np.asarray(root)

"""The five distances of the EnergyDiff paper. All take arrays [day, value] and are 0 at best."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, special
from sklearn.metrics.pairwise import euclidean_distances

from fleetdiff.evaluation.metrics.estimate import Estimate

HALVES = 10
RIDGE = 1e-6
HISTOGRAM_EDGES = 200


def maximum_mean_discrepancy(real: np.ndarray, synthetic: np.ndarray) -> float:
    """The unbiased estimate, which may be negative. The authors' is higher by up to 1/n + 1/m."""
    bandwidth = 2 * float(real.var(axis=0, ddof=1).sum()) or 1.0  # mean squared distance

    def kernel_sum(first: np.ndarray, second: np.ndarray) -> float:
        squared = euclidean_distances(first, second, squared=True)
        return float(np.exp(squared / -bandwidth).sum())

    def within(days: np.ndarray) -> float:
        return (kernel_sum(days, days) - len(days)) / (len(days) * (len(days) - 1))

    between = kernel_sum(real, synthetic) / (len(real) * len(synthetic))
    return within(real) + within(synthetic) - 2 * between


def gaussian_frechet_distance(real: np.ndarray, synthetic: np.ndarray) -> float:
    """|m1 - m2|^2 + tr(S1 + S2 - 2 sqrt(S1 S2)), with no outer root."""
    centred = [days - days.mean(axis=0) for days in (real, synthetic)]
    if real.shape[1] > len(real) + len(synthetic):
        # Outside the span of the days both covariances are the bare ridge, and cancel.
        basis, _ = np.linalg.qr(np.concatenate(centred).T)
        centred = [days @ basis for days in centred]
    first, second = (x.T @ x / (len(x) - 1) + RIDGE * np.eye(x.shape[1]) for x in centred)
    root = linalg.cholesky(first)
    overlap = np.sqrt(linalg.eigvalsh(root @ second @ root.T).clip(min=0)).sum()
    shift = np.square(real.mean(axis=0) - synthetic.mean(axis=0)).sum()
    return float(shift + np.trace(first) + np.trace(second) - 2 * overlap)


def kullback_leibler(real: np.ndarray, synthetic: np.ndarray) -> float:
    """KL(synthetic, real) of the pooled values, over the bins that both fill."""
    span = min(real.min(), synthetic.min()), max(real.max(), synthetic.max())
    p, q = (np.histogram(x, HISTOGRAM_EDGES - 1, span)[0] for x in (synthetic, real))
    both = (p > 0) & (q > 0)
    if not both.any():
        return float(np.log(real.size))  # as far apart as this many values can show
    return float(special.rel_entr(p[both] / p[both].sum(), q[both] / q[both].sum()).sum())


def wasserstein(real: np.ndarray, synthetic: np.ndarray) -> float:
    """Wasserstein-1 of the pooled values, of which both sides have equally many."""
    return float(np.abs(np.sort(real, axis=None) - np.sort(synthetic, axis=None)).mean())


def kolmogorov_smirnov(real: np.ndarray, synthetic: np.ndarray) -> float:
    """The widest gap between the distribution functions of the pooled values."""
    ordered = [np.sort(days, axis=None) for days in (real, synthetic)]
    points = np.concatenate(ordered)
    first, second = (np.searchsorted(x, points, side="right") / x.size for x in ordered)
    return float(np.abs(first - second).max())


DISTANCES: dict[str, Callable[[np.ndarray, np.ndarray], float]] = {
    "mmd": maximum_mean_discrepancy,
    "gfd": gaussian_frechet_distance,
    "kl": kullback_leibler,
    "wd": wasserstein,
    "ks": kolmogorov_smirnov,
}


def paper_distances(real: np.ndarray, synthetic: np.ndarray, seed: int = 0) -> dict[str, Estimate]:
    """Mean and deviation over random halves of kW [day, channel, step], at least two days each.

    Each channel is first scaled so that the real days span [-1, 1].
    """
    low = real.min(axis=(0, 2), keepdims=True).astype(float)
    span = real.max(axis=(0, 2), keepdims=True) - low
    span[span == 0] = 1
    rng = np.random.default_rng(seed)
    size = max(2, min(len(real), len(synthetic)) // 2)

    def half(kw: np.ndarray) -> np.ndarray:
        chosen = kw[rng.choice(len(kw), size, replace=False)]
        return (2 * (chosen - low) / span - 1).reshape(size, -1)

    pairs = ((half(real), half(synthetic)) for _ in range(HALVES))
    table = np.array([[distance(*pair) for distance in DISTANCES.values()] for pair in pairs])
    return {
        name: Estimate(float(column.mean()), float(column.std(ddof=1)))
        for name, column in zip(DISTANCES, table.T, strict=True)
    }

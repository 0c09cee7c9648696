"""A mixture of ten Gaussians with full covariances."""

import warnings
from collections.abc import Callable

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture

from fleetdiff.baselines.budget import fractions_spent
from fleetdiff.errors import FleetdiffError

COMPONENTS = 10
RIDGES = (1e-2, 1e-3, 1e-4)
ITERATIONS_AT_A_TIME = 3


def fit_gmm(
    train: np.ndarray, validation: np.ndarray, seconds: float, seed: int
) -> Callable[[int, int], np.ndarray]:
    """Fit with each ridge in turn, and keep the one that the validation days find likeliest."""
    if len(train) < 2 * COMPONENTS:
        raise FleetdiffError(f"{len(train)} days are too few for {COMPONENTS} components")
    points, held_out = (x.reshape(len(x), -1).astype(float) for x in (train, validation))
    mixtures = (_fitted(points, ridge, seconds / len(RIDGES), seed) for ridge in RIDGES)
    best = max(mixtures, key=lambda mixture: mixture.score(held_out))
    roots = np.linalg.cholesky(best.covariances_)

    def draw(days: int, seed: int) -> np.ndarray:
        rng = np.random.default_rng(seed)
        component = rng.choice(COMPONENTS, days, p=best.weights_)
        values = rng.standard_normal((days, points.shape[1]))
        for index, (mean, root) in enumerate(zip(best.means_, roots, strict=True)):
            values[component == index] = mean + values[component == index] @ root.T
        return values

    return draw


def _fitted(points: np.ndarray, ridge: float, seconds: float, seed: int) -> GaussianMixture:
    mixture = GaussianMixture(
        COMPONENTS,
        reg_covar=ridge,
        max_iter=ITERATIONS_AT_A_TIME,
        warm_start=True,
        random_state=seed,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        for _ in fractions_spent(seconds):
            if mixture.fit(points).converged_:
                break
    return mixture

"""The classifier's two-sample test, with the error that chance alone gives it."""

import numpy as np

from fleetdiff.evaluation.metrics.classifier import separability
from fleetdiff.evaluation.metrics.estimate import Estimate


def two_sample_test(real: np.ndarray, synthetic: np.ndarray, seed: int = 0) -> Estimate:
    """Cross-validated area under the ROC curve for kW [day, channel, step]: 0.5 is best."""
    count = min(len(real), len(synthetic))
    return Estimate(separability(real, synthetic, seed), chance_error(count, count))


def chance_error(first: int, second: int) -> float:
    """The standard error of an area under the curve between two groups that do not differ."""
    return float(np.sqrt((first + second + 1) / (12 * first * second)))

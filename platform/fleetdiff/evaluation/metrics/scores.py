"""Scores of synthetic days against real ones. Arrays are kW [day, channel, step]."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fleetdiff.errors import FleetdiffError
from fleetdiff.evaluation.metrics.classifier import Meters, two_sample_test
from fleetdiff.evaluation.metrics.distances import paper_distances
from fleetdiff.evaluation.metrics.estimate import Estimate
from fleetdiff.evaluation.metrics.statistics import Statistic, compare_statistics


@dataclass(frozen=True)
class Quality:
    """The few figures that rank and gate models. Ratios are of the channel furthest from 1."""

    auc: float
    daily_peak: float
    daily_energy: float
    energy_spread: float


@dataclass(frozen=True)
class Scores:
    auc: Estimate
    distances: dict[str, Estimate]
    statistics: dict[str, dict[str, Statistic]]  # by channel, then name

    def flat(self, prefix: str = "") -> dict[str, float]:
        """Traits become ratios to the real days; with several channels, `daily_peak_pv`."""
        figures = {"auc": self.auc.value} | {k: v.value for k, v in self.distances.items()}
        for channel, statistics in self.statistics.items():
            suffix = "_" + re.sub(r"\W", "_", channel) if len(self.statistics) > 1 else ""
            figures |= {name + suffix: statistic.ratio for name, statistic in statistics.items()}
        return {prefix + name: value for name, value in figures.items()}


def classifier_auc(real: np.ndarray, synthetic: np.ndarray, meters: Meters = ()) -> float:
    """0.5 when a classifier cannot tell the two apart, 1 when it always can."""
    _check_comparable(real, synthetic)
    return two_sample_test(real, synthetic, meters=meters).value


def quality(real: np.ndarray, synthetic: np.ndarray, meters: Meters = ()) -> Quality:
    auc = classifier_auc(real, synthetic, meters)
    channels = [compare_statistics(real[:, c], synthetic[:, c]) for c in range(real.shape[1])]

    def worst(name: str) -> float:
        return max(
            (statistics[name].ratio for statistics in channels), key=lambda ratio: abs(ratio - 1)
        )

    return Quality(auc, worst("daily_peak"), worst("daily_energy"), worst("energy_spread"))


def score(
    real: np.ndarray, synthetic: np.ndarray, channels: Sequence[str], meters: Meters = ()
) -> Scores:
    _check_comparable(real, synthetic)
    return Scores(
        auc=two_sample_test(real, synthetic, meters=meters),
        distances=paper_distances(real, synthetic),
        statistics={
            channel: compare_statistics(real[:, index], synthetic[:, index])
            for index, channel in enumerate(channels)
        },
    )


def _check_comparable(real: np.ndarray, synthetic: np.ndarray) -> None:
    if real.shape[1:] != synthetic.shape[1:] or min(len(real), len(synthetic)) < 2:
        raise FleetdiffError(
            f"Days of shape {synthetic.shape} cannot be scored against {real.shape}: "
            "both sides need two days or more, with the same channels and steps."
        )
    if not np.isfinite(synthetic).all():
        raise FleetdiffError("Some synthetic values are not finite, so they cannot be scored.")

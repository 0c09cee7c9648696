"""What a planner reads off a set of days: peak, energy, variety, ramps and persistence."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

RESAMPLES = 100
HOURS_PER_DAY = 24


@dataclass(frozen=True)
class Statistic:
    """One figure of some days, beside that of the real days they are judged against."""

    value: float
    real: float
    error: float  # standard error of the difference

    @property
    def ratio(self) -> float:
        """1 is best. Above 1 always means higher, even when the figures are negative."""
        return 1 + (self.value - self.real) / max(abs(self.real), 1e-6)


@dataclass(frozen=True)
class Definition:
    label: str
    unit: str
    of_day: Callable[[np.ndarray], np.ndarray]  # kW [day, step] -> [day]
    over_days: Callable[..., np.ndarray] = np.mean


def daily_kwh(kw: np.ndarray) -> np.ndarray:
    return kw.mean(axis=-1) * HOURS_PER_DAY


def _daily_peak(kw: np.ndarray) -> np.ndarray:
    return kw.max(axis=1)


def _mean_ramp(kw: np.ndarray) -> np.ndarray:
    return np.abs(np.diff(kw, axis=1)).sum(axis=1) / max(1, kw.shape[1] - 1)


def _autocorrelation(kw: np.ndarray) -> np.ndarray:
    """Of each day with itself an hour later (a step later, when steps are longer)."""
    lag = max(1, kw.shape[1] // HOURS_PER_DAY)
    centred = kw - kw.mean(axis=1, keepdims=True)
    power = np.square(centred).sum(axis=1)
    return (centred[:, lag:] * centred[:, :-lag]).sum(axis=1) / np.maximum(power, 1e-12)


def _top_percentile(values: np.ndarray, axis: int | None = None) -> np.ndarray:
    return np.quantile(values, 0.99, axis=axis)


STATISTICS = {
    "daily_peak": Definition("Average daily peak", "kW", _daily_peak),
    "rare_peak": Definition("Peak on one day in a hundred", "kW", _daily_peak, _top_percentile),
    "daily_energy": Definition("Average daily energy", "kWh", daily_kwh),
    "energy_spread": Definition("Spread of daily energy", "kWh", daily_kwh, np.std),
    "ramp": Definition("Average step between readings", "kW", _mean_ramp),
    "autocorrelation": Definition("Autocorrelation at one hour", "", _autocorrelation),
}


def compare_statistics(
    real: np.ndarray, synthetic: np.ndarray, seed: int = 0
) -> dict[str, Statistic]:
    """Every trait of one channel, kW [day, step], with its error from a bootstrap over days."""
    rng = np.random.default_rng(seed)
    sides = [kw.astype(float) for kw in (synthetic, real)]
    resamples = [rng.integers(len(kw), size=(RESAMPLES, len(kw))) for kw in sides]

    def compare(statistic: Definition) -> Statistic:
        per_day = [statistic.of_day(kw) for kw in sides]
        first, second = (
            statistic.over_days(values[rows], axis=1)
            for values, rows in zip(per_day, resamples, strict=True)
        )
        value, real_value = (float(statistic.over_days(values)) for values in per_day)
        return Statistic(value, real_value, float(np.std(first - second)))

    return {name: compare(statistic) for name, statistic in STATISTICS.items()}

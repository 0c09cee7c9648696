"""A stochastic weather generator: the range and seasons of training, and AR(1) anomalies."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdiff.customers.autoregression import mixing_of
from fleetdiff.data.calendar import day_of_year, harmonics


@dataclass(frozen=True)
class WeatherGenerator:
    """Arrays end in [column]. A model trained without weather has no columns."""

    columns: tuple[str, ...]
    low: np.ndarray
    high: np.ndarray
    centre: np.ndarray
    std: np.ndarray
    normal: np.ndarray  # [term, column]: the seasonal mean
    swing: np.ndarray  # [term, column]: the seasonal deviation from it
    persistence: np.ndarray
    mixing: np.ndarray  # [column, column]

    @classmethod
    def fit(cls, weather: pd.DataFrame, dates: pd.DatetimeIndex) -> "WeatherGenerator":
        """The seasons come from all of `weather`, the range from the training `dates` alone."""
        seen = weather.reindex(dates).dropna().to_numpy(float)
        weather = weather.dropna()
        values, terms = weather.to_numpy(float), _terms(day_of_year(weather.index))
        normal = _smooth(terms, values)
        anomaly = values - terms @ normal
        swing = _smooth(terms, np.abs(anomaly)) * np.sqrt(np.pi / 2)
        scores = anomaly / np.maximum(anomaly.std(axis=0), 1e-9)
        follows = np.diff(weather.index.to_numpy()) == np.timedelta64(1, "D")
        persistence = (scores[1:] * scores[:-1])[follows].sum(axis=0) / max(follows.sum(), 1)
        return cls(
            tuple(weather.columns),
            seen.min(axis=0),
            seen.max(axis=0),
            seen.mean(axis=0),
            np.maximum(seen.std(axis=0), 1e-6),
            normal,
            swing,
            persistence.clip(0, 0.95),
            mixing_of(scores),
        )

    def usual(self, days_of_year: np.ndarray) -> np.ndarray:
        return np.asarray((_terms(days_of_year) @ self.normal).clip(self.low, self.high))

    def with_spells(self, days_of_year: np.ndarray, spells: np.ndarray) -> np.ndarray:
        """[day, column], from standard normal anomalies of that shape."""
        swing = (_terms(days_of_year) @ self.swing).clip(min=0)
        return np.asarray((self.usual(days_of_year) + swing * spells).clip(self.low, self.high))


def _terms(days_of_year: np.ndarray) -> np.ndarray:
    return np.hstack([np.ones((len(days_of_year), 1)), harmonics(days_of_year, 2)])


def _smooth(terms: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The penalty keeps a record of a few months from inventing the other seasons."""
    penalty = np.diag([0, 1, 30, 1, 30])
    return np.linalg.solve(terms.T @ terms + penalty, terms.T @ values)

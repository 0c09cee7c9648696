"""A day's mean power, and so its energy: a ridge regression on season, week and weather for each
meter, with the quantiles of its residuals. Values here are on the asinh scale of `Scaling.squeeze`.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from fleetdiff.customers.weather_generator import WeatherGenerator
from fleetdiff.data.calendar import YEAR, DayCovariates, harmonics

SCORES = np.linspace(-3, 3, 25)  # at which the quantiles of a meter's residuals are kept
PERIODS = 6  # of the year, each with its own residuals
PRIOR_DAYS = 8  # a meter's own residuals count for as much as the fleet's at so many days
EXTRAPOLATION = 1.5  # deviations of weather beyond the range seen


@dataclass(frozen=True)
class DailyMeanModel:
    response: np.ndarray  # [meter, channel, term]
    residuals: np.ndarray  # [meter, period, channel, score]

    def __getitem__(self, meters: np.ndarray) -> "DailyMeanModel":
        return DailyMeanModel(self.response[meters], self.residuals[meters])

    def at(
        self, meter: np.ndarray, days: DayCovariates, climate: WeatherGenerator, z: np.ndarray
    ) -> np.ndarray:
        """[row, channel], given the normal scores `z` of the residuals, of that shape."""
        expected = (self.response[meter] * terms(days, climate)[:, None]).sum(axis=2)
        place = np.interp(z, SCORES, np.arange(len(SCORES)) * (1 - 1e-12))
        below = place.astype(int)
        curve = meter[:, None], _period(days)[:, None], np.arange(z.shape[1])
        low, high = self.residuals[*curve, below], self.residuals[*curve, below + 1]
        return np.asarray(expected + low + (place - below) * (high - low))


def fit_daily_means(
    daily_mean: np.ndarray, meter: np.ndarray, covariates: DayCovariates, climate: WeatherGenerator
) -> tuple[DailyMeanModel, np.ndarray]:
    """Also returns the residuals' normal scores. `meter` numbers the meters from 0, in order."""
    design, penalty = terms(covariates, climate), np.diag(_penalties(climate))
    groups = np.split(np.arange(len(meter)), np.flatnonzero(np.diff(meter)) + 1)
    within, straying = _within(design, meter), _within(daily_mean, meter)
    repeats = np.sqrt(len(groups))  # meters on one date are not independent evidence
    common = np.linalg.solve(within.T @ within + repeats * penalty, within.T @ straying)
    common[0] = (daily_mean - design @ common).mean(axis=0)
    rest = daily_mean - design @ common
    own = [
        np.linalg.solve(design[rows].T @ design[rows] + penalty, design[rows].T @ rest[rows])
        for rows in groups
    ]
    response = (common + np.array(own)).swapaxes(1, 2)
    residual = daily_mean - (response[meter] * design[:, None]).sum(axis=2)
    period = _period(covariates)
    overall = np.square(residual).mean(axis=0) + 1e-12
    squares = [np.square(residual[rows]).sum(axis=0) + PRIOR_DAYS * overall for rows in groups]
    scale = np.sqrt(np.array(squares) / (np.bincount(meter)[:, None] + PRIOR_DAYS))
    scaled = residual / scale[meter]
    all_year = _quantiles(scaled, np.zeros((daily_mean.shape[1], len(SCORES))), 0)
    pooled = [_quantiles(scaled[period == n], all_year) for n in range(PERIODS)]
    shapes = [
        [_quantiles(scaled[rows[period[rows] == n]], pooled[n]) for n in range(PERIODS)]
        for rows in groups
    ]
    curves = np.array(shapes) * scale[:, None, :, None]
    daily_means = DailyMeanModel(response.astype("f4"), curves.astype("f4"))
    return daily_means, _normal_scores(residual, meter * PERIODS + period)


def terms(covariates: DayCovariates, climate: WeatherGenerator) -> np.ndarray:
    """[row, term]. Weather bends at its mean, as heating gives way to cooling."""
    weather = climate.standardised(covariates.weather, EXTRAPOLATION)
    week = [covariates.weekday == 5, covariates.weekday == 6, covariates.holiday]
    constant = np.ones(len(covariates))
    bend = np.abs(weather) - 0.8
    return np.column_stack([constant, harmonics(covariates.day_of_year, 3), *week, weather, bend])


def _penalties(climate: WeatherGenerator) -> np.ndarray:
    """In days of evidence. Where season and weather could both explain a swing, weather does."""
    columns = len(climate.columns)
    seasonal = np.array([4, 12, 24]) * (2 if columns else 1)
    return np.r_[0.2, seasonal, seasonal, 6, 6, 6, np.full(columns, 6), np.full(columns, 12)]


def _period(covariates: DayCovariates) -> np.ndarray:
    return covariates.day_of_year * PERIODS // YEAR


def _within(values: np.ndarray, meter: np.ndarray) -> np.ndarray:
    return np.asarray(values - pd.DataFrame(values).groupby(meter).transform("mean").to_numpy())


def _quantiles(residual: np.ndarray, prior: np.ndarray, weight: int = PRIOR_DAYS) -> np.ndarray:
    if not len(residual):
        return prior
    own = np.quantile(residual, ndtr(SCORES), axis=0, method="hazen").T
    return np.asarray((len(residual) * own + weight * prior) / (len(residual) + weight))


def _normal_scores(residual: np.ndarray, group: np.ndarray) -> np.ndarray:
    grouped = pd.DataFrame(residual).groupby(group)
    scores = ndtri(((grouped.rank() - 0.5) / grouped.transform("count")).to_numpy())
    return np.asarray(scores / np.maximum(scores.std(axis=0), 1e-9))

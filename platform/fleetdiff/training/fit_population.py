"""Summarise training days as a population."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.attributes import Attributes
from fleetdiff.customers.conditions import Context, Fixed
from fleetdiff.customers.copula import ResidualCopula
from fleetdiff.customers.daily_mean import fit_daily_means
from fleetdiff.customers.population import Population
from fleetdiff.customers.profile_features import JITTER, fit_profile_features
from fleetdiff.customers.weather_generator import WeatherGenerator, on_dates
from fleetdiff.data.calendar import YEAR, DayCovariates, day_of_year, is_southern
from fleetdiff.data.days import Days
from fleetdiff.data.scaling import Scaling
from fleetdiff.model.conditioning import draw_conditioning

MOST_DONORS = 2000
FEWEST_DAYS_A_YEAR = 200
DAILY_MEAN_DRAWS = 40_000


@dataclass(frozen=True)
class PopulationFit:
    population: Population
    context: Context
    spans: pd.DataFrame  # by meter id: how its history is cut into customer-years
    static_features: pd.DataFrame  # without jitter, of each of those
    donors: pd.MultiIndex  # those that the population keeps

    def customers(self, days: Days) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The customer-year of each day; then the static features and donor (or -1) of each."""
        customer, keys = _customers(days, self.spans)
        static_features = self.static_features.reindex(keys, fill_value=0).to_numpy("f4")
        return customer, static_features, self.donors.get_indexer(keys)

    def covariates(self, days: Days) -> DayCovariates:
        return _covariates(days.date, self.context, self.population.climate)


def fit_population(days: Days, scaling: Scaling, context: Context) -> PopulationFit:
    spans = _spans(days)
    customer, keys = _customers(days, spans)
    dates, date_days = np.unique(days.date, return_counts=True)
    climate = _climate(context.weather, pd.DatetimeIndex(dates))
    profile_features = fit_profile_features(scaling.forward(days.kw), days.kw == 0, customer)
    attributes = Attributes.of(context.attributes, keys.get_level_values(0).to_numpy())
    encoded = attributes.encoded()
    mean = days.kw.mean(axis=2)

    donors = _donors(attributes)
    rows = np.isin(customer, donors)
    donor = np.searchsorted(donors, customer[rows])
    covariates = _covariates(days.date[rows], context, climate)
    squeezed = scaling.squeeze(mean[rows, :, None])[:, :, 0].astype(float)
    daily_means, residual_z = fit_daily_means(squeezed, donor, covariates, climate)
    donor_days = np.zeros((12, len(donors)))
    np.add.at(donor_days, (covariates.month - 1, donor), 1)
    peaks = pd.DataFrame(np.abs(days.kw).max(axis=2)[rows]).groupby(donor)
    usual_year = np.datetime64("2001-01-01") + np.arange(YEAR)
    calendar = _covariates(np.r_[dates, usual_year], context, climate)
    calendar.weather[-YEAR:] = climate.usual(np.arange(YEAR))

    population = Population(
        scaling=scaling,
        climate=climate,
        southern=is_southern(days.zone),
        meters=len(spans),
        dates=calendar,
        date_days=np.r_[date_days, np.zeros(YEAR)],
        donor_days=donor_days,
        profile_features=profile_features[donors],
        jitter=np.where(profile_features.any(axis=0), JITTER, 0),
        attributes=replace(attributes, values=attributes.values[donors]),
        attribute_features=encoded[donors],
        daily_means=daily_means,
        daily_mean_calibration=Calibration.identity(len(days.channels), 1),
        copula=ResidualCopula.fit(residual_z, donor, days.date[rows].astype(int)),
        mean_kw=pd.DataFrame(mean[rows]).groupby(donor).mean().to_numpy(),
        peak_kw=peaks.quantile(0.98).to_numpy(),
    )
    drawn = draw_conditioning(population, 0, np.arange(DAILY_MEAN_DRAWS), Fixed())
    calibration = Calibration.fit(mean[:, :, None], drawn.daily_mean_kw[:, :, None])
    static_features = pd.DataFrame(np.hstack([profile_features, encoded]), index=keys)
    population = replace(population, daily_mean_calibration=calibration)
    return PopulationFit(population, context, spans, static_features, keys[donors])


def _spans(days: Days) -> pd.DataFrame:
    """Households change. Taken whole, a long history has more extremes than any year of it."""
    dates = pd.Series(days.date.astype(int)).groupby(days.meter_id)
    length = dates.max() - dates.min() + 1
    count = np.minimum((length / YEAR).round(), dates.size() // FEWEST_DAYS_A_YEAR).clip(lower=1)
    return pd.DataFrame({"first": dates.min(), "length": length / count, "count": count})


def _customers(days: Days, spans: pd.DataFrame) -> tuple[np.ndarray, pd.MultiIndex]:
    first, length, count = spans.reindex(days.meter_id, fill_value=1).to_numpy().T
    year = ((days.date.astype(int) - first) // length).clip(0, count - 1)
    customer, keys = pd.MultiIndex.from_arrays([days.meter_id, year]).factorize()
    return customer, keys


def _donors(attributes: Attributes) -> np.ndarray:
    """Every meter, or a random choice of them that keeps each label."""
    order = np.random.default_rng(0).permutation(len(attributes.values))
    kept = [order[:MOST_DONORS]]
    for labels, values in zip(attributes.labels, attributes.values[order].T, strict=True):
        kinds = values if labels else np.isnan(values)
        kept.append(order[np.unique(kinds, return_index=True)[1]])
    return np.unique(np.concatenate(kept))


def _climate(weather: pd.DataFrame | None, dates: pd.DatetimeIndex) -> WeatherGenerator:
    if weather is None:
        return WeatherGenerator.fit(pd.DataFrame(index=dates), dates)
    every_date = dates.union(pd.DatetimeIndex(weather.index).as_unit(dates.unit))
    return WeatherGenerator.fit(on_dates(weather, every_date), dates)


def _covariates(dates: np.ndarray, context: Context, climate: WeatherGenerator) -> DayCovariates:
    """A date without weather gets the usual weather of its season."""
    distinct, rows = np.unique(dates, return_inverse=True)
    index = pd.DatetimeIndex(distinct)
    weather = climate.usual(day_of_year(index))
    if context.weather is not None:
        measured = on_dates(context.weather, index).to_numpy()
        weather = np.where(np.isnan(measured), weather, measured)
    return DayCovariates.of(index, context.holidays, weather)[rows]

"""Consecutive days of some customers: first every day's mean power, then its profile."""

import math

import numpy as np

from fleetdiff.customers.copula import ResidualCopula, autoregression
from fleetdiff.data.calendar import DayCovariates
from fleetdiff.fleet.customers import Customers
from fleetdiff.model.conditioning import Conditioning
from fleetdiff.model.pipeline import Pipeline
from fleetdiff.rng import CounterRNG

# Told a real neighbouring value, a network steps a little too far from it. With this much of the
# noise, London's training days are redrawn with their measured steps.
JOIN_NOISE = 0.9


def consecutive_days(
    model: Pipeline,
    copula: ResidualCopula,
    customers: Customers,
    dates: DayCovariates,
    fleet_rng: CounterRNG,
) -> np.ndarray:
    """kW [meter, day, channel, step]. `fleet_rng` is the stream that all meters share.

    Every second day is drawn freely, and each day between is told how its neighbours end and
    begin. So a year takes two large batches instead of 365 small ones.
    """
    meters, days, channels = len(customers.donor), len(dates), len(model.channels)
    meter, day = np.divmod(np.arange(meters * days), days)
    residual_z = _scores(copula, customers.rng, days, fleet_rng)
    squeezed = customers.daily_means.at(meter, dates[day], model.population.climate, residual_z)
    daily_mean_kw = model.population.in_kw(squeezed).reshape(meters, days, -1)
    noise = _noise(model, copula, customers, days, fleet_rng)
    padded = np.full((meters, days + 2, channels, model.steps), np.nan, np.float32)
    for chosen in (np.arange(first, days, 2) for first in range(min(2, days))):
        meter, day = np.arange(meters).repeat(len(chosen)), np.tile(chosen, meters)
        edges = np.stack([padded[meter, day, :, -1], padded[meter, day + 2, :, 0]], axis=2)
        who = customers.donor[meter], customers.static_features[meter]
        conditioning = Conditioning(dates[day], daily_mean_kw[meter, day], *who, edges)
        start = noise[meter, day]
        start[:, :, [0, -1]] *= np.where(np.isnan(edges), 1, JOIN_NOISE)
        rng = customers.rng[meter].at(day)
        padded[meter, day + 1] = model.sample_profiles([conditioning], start, rng, calibrate=False)
    # Calibrated last, so that both sides of a midnight are moved alike.
    kw = padded[:, 1:-1].reshape(-1, channels, model.steps)
    return model.calibrate(kw, customers.donor.repeat(days)).reshape(meters, days, channels, -1)


def _noise(
    model: Pipeline, copula: ResidualCopula, customers: Customers, days: int, fleet_rng: CounterRNG
) -> np.ndarray:
    """Standard normal [meter, day, channel, step].

    It is correlated between meters and days as the daily means are, but by the square of that.
    """
    shape = -1, days, len(model.channels), model.steps
    own, common = (
        rng.named("noise").normal(math.prod(shape[1:])).reshape(shape)
        for rng in (customers.rng, fleet_rng)
    )
    lasting = float(np.mean(copula.own @ copula.persistence)) ** 2
    own = autoregression(own.swapaxes(1, 3), lasting).swapaxes(1, 3)
    together = copula.shared.sum(axis=1).clip(max=1)[:, None] ** 2  # passing clouds, above all
    return np.asarray(np.sqrt(1 - together) * own + np.sqrt(together) * common)


def _scores(copula: ResidualCopula, own: CounterRNG, days: int, fleet: CounterRNG) -> np.ndarray:
    """Normal scores of the daily means' residuals [meter * day, channel]."""
    shape = len(copula.persistence), days, len(copula.mixing)
    private, common = (
        copula.series(rng.named("level").normal(math.prod(shape)).reshape(-1, *shape), variances)
        for rng, variances in ((own, copula.own), (fleet, copula.shared))
    )
    return np.asarray((private + common).reshape(len(own) * days, -1))

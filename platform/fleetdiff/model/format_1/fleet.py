"""Consecutive days from a model of format 1: first every day's mean power, then its profile."""

import math
from collections.abc import Callable

import numpy as np

from fleetdiff.data.calendar import DayCovariates
from fleetdiff.model.format_1.conditioning import Conditioning
from fleetdiff.model.format_1.population import Donors, ResidualCopula
from fleetdiff.rng import CounterRNG

JOIN_NOISE = 0.9  # of the starting noise, beside a known midnight
RESPONSE_JITTER = 0.25  # of the deviation between donors

Profiles = Callable[[Conditioning, np.ndarray, CounterRNG], np.ndarray]  # kW from noise


def consecutive_days(
    profiles: Profiles,
    donors: Donors,
    copula: ResidualCopula,
    donor: np.ndarray,
    dates: DayCovariates,
    streams: tuple[CounterRNG, CounterRNG],
    steps: int,
) -> np.ndarray:
    """Uncalibrated kW [meter, day, channel, step]. `streams` are each meter's, and the fleet's.

    Every second day is drawn freely, and each day between is told how its neighbours end and begin.
    """
    rng, meters, days, channels = streams[0], len(donor), len(dates), len(copula.mixing)
    meter, day = np.divmod(np.arange(meters * days), days)
    z = sum(map(_scores, [copula] * 2, (copula.own, copula.shared), streams, [days] * 2))
    response, z = responses(donors, donor, rng), np.reshape(z, (meters * days, -1))
    means = donors.daily_mean_kw(response[meter], donor[meter], dates[day], z)
    means, static = means.reshape(meters, days, -1), donors.static_features(donor, rng)
    noise = _noise(copula, streams, (days, channels, steps))
    padded = np.full((meters, days + 2, channels, steps), np.nan, np.float32)
    for chosen in (np.arange(first, days, 2) for first in range(min(2, days))):
        meter, day = np.arange(meters).repeat(len(chosen)), np.tile(chosen, meters)
        edges = np.stack([padded[meter, day, :, -1], padded[meter, day + 2, :, 0]], axis=2)
        told = Conditioning(dates[day], means[meter, day], donor[meter], static[meter], edges)
        start = noise[meter, day]
        start[:, :, [0, -1]] *= np.where(np.isnan(edges), 1, JOIN_NOISE)
        padded[meter, day + 1] = profiles(told, start, rng[meter].at(day))
    return padded[:, 1:-1]


def responses(donors: Donors, donor: np.ndarray, rng: CounterRNG) -> np.ndarray:
    """The jittered regression of each new customer."""
    everyone = donors.daily_means.response
    noise = rng.named("response").normal(everyone[0].size).reshape(-1, *everyone.shape[1:])
    mean, kept = everyone.mean(axis=0), np.sqrt(1 - RESPONSE_JITTER**2)
    response = mean + kept * (everyone[donor] - mean) + RESPONSE_JITTER * everyone.std(0) * noise
    response[:, :, 0] = everyone[donor, :, 0]  # the size is varied last, in kW
    return np.asarray(response)


def autoregression(noise: np.ndarray, persistence: float) -> np.ndarray:
    """Along the last axis, with unit variance from the first value on."""
    from scipy.signal import lfilter  # slow to import, and only fleets need it

    shocks = noise * np.sqrt(1 - persistence**2)
    shocks[..., 0] = noise[..., 0]
    return np.asarray(lfilter([1], [1, -persistence], shocks))


def _noise(
    copula: ResidualCopula, streams: tuple[CounterRNG, CounterRNG], shape: tuple[int, int, int]
) -> np.ndarray:
    """[meter, day, channel, step], correlated as the daily means are, but by the square of that."""
    own, common = (r.named("noise").normal(math.prod(shape)).reshape(-1, *shape) for r in streams)
    lasting = float(np.mean(copula.own @ copula.persistence)) ** 2
    own = autoregression(own.swapaxes(1, 3), lasting).swapaxes(1, 3)
    together = copula.shared.sum(axis=1).clip(max=1)[:, None] ** 2
    return np.asarray(np.sqrt(1 - together) * own + np.sqrt(together) * common)


def _scores(
    copula: ResidualCopula, variances: np.ndarray, rng: CounterRNG, days: int
) -> np.ndarray:
    """[row, day, channel]: a sum of autoregressions with these variances."""
    shape = len(copula.persistence), days, len(copula.mixing)
    noise = rng.named("level").normal(math.prod(shape)).reshape(-1, *shape)
    mixed = (noise[..., None] * copula.mixing).sum(axis=-2).swapaxes(2, 3)
    parts = [
        np.sqrt(variances[:, [process]]) * autoregression(mixed[:, process], persistence)
        for process, persistence in enumerate(copula.persistence)
    ]
    return np.asarray(np.sum(parts, axis=0).swapaxes(1, 2))

"""Consecutive days of some customers: first every day's level, then its shape."""

import math

import numpy as np

from fleetdiff.customers.copula import Memory, autoregression
from fleetdiff.data.calendar import Almanac
from fleetdiff.fleet.customers import Customers
from fleetdiff.model.conditioning import Brief
from fleetdiff.model.model import Model
from fleetdiff.rng import Streams

# Told a real neighbouring value, a network steps a little too far from it. With this much of the
# noise, London's training days are redrawn with their measured steps.
JOIN_NOISE = 0.9


def consecutive_days(
    model: Model, memory: Memory, customers: Customers, almanac: Almanac, shared: Streams
) -> np.ndarray:
    """kW [meter, day, channel, step]. `shared` is the stream of the whole fleet.

    Every second day is drawn freely, and each day between is told how its neighbours end and
    begin. So a year takes two large batches instead of 365 small ones.
    """
    meters, days, channels = len(customers), len(almanac), len(model.channels)
    level = _levels(model, memory, customers, almanac, shared)
    noise = _noise(model, memory, customers, days, shared)
    padded = np.full((meters, days + 2, channels, model.steps), np.nan, np.float32)
    for chosen in (np.arange(first, days, 2) for first in range(min(2, days))):
        meter, day = np.arange(meters).repeat(len(chosen)), np.tile(chosen, meters)
        edges = np.stack([padded[meter, day, :, -1], padded[meter, day + 2, :, 0]], axis=2)
        who = customers.parent[meter], customers.traits[meter]
        brief = Brief(almanac[day], level[meter, day], *who, edges)
        start = noise[meter, day]
        start[:, :, [0, -1]] *= np.where(np.isnan(edges), 1, JOIN_NOISE)
        padded[meter, day + 1] = model.shape([brief], start, customers.streams[meter].at(day))
    # Calibrated last, so that both sides of a midnight are moved alike.
    kw = padded[:, 1:-1].reshape(-1, channels, model.steps)
    return model.calibrated(kw, customers.parent.repeat(days)).reshape(meters, days, channels, -1)


def _noise(
    model: Model, memory: Memory, customers: Customers, days: int, shared: Streams
) -> np.ndarray:
    """Standard normal [meter, day, channel, step].

    A day's shape is shared and remembered as its level is, but by the square of the correlation.
    """
    shape = -1, days, len(model.channels), model.steps
    own, common = (
        streams.named("noise").normal(math.prod(shape[1:])).reshape(shape)
        for streams in (customers.streams, shared)
    )
    lasting = float(np.mean(memory.own @ memory.persistence)) ** 2
    own = autoregression(own.swapaxes(1, 3), lasting).swapaxes(1, 3)
    together = memory.shared.sum(axis=1).clip(max=1)[:, None] ** 2  # passing clouds, above all
    return np.asarray(np.sqrt(1 - together) * own + np.sqrt(together) * common)


def _levels(
    model: Model, memory: Memory, customers: Customers, almanac: Almanac, shared: Streams
) -> np.ndarray:
    """Mean kW [meter, day, channel]."""
    population, meters, days = model.learned.population, len(customers), len(almanac)
    shape = len(memory.persistence), days, len(model.channels)
    own, common = (
        memory.series(
            streams.named("level").normal(math.prod(shape)).reshape(-1, *shape), variances
        )
        for streams, variances in ((customers.streams, memory.own), (shared, memory.shared))
    )
    meter, day = np.arange(meters).repeat(days), np.tile(np.arange(days), meters)
    surprise = (own + common).reshape(len(day), -1)
    squeezed = customers.levels.at(meter, almanac[day], population.climate, surprise)
    return population.in_kw(squeezed).reshape(meters, days, -1)

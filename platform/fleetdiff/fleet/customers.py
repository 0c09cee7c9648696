"""New meters: the lasting habits, and the response to season and weather, of each."""

from dataclasses import dataclass

import numpy as np

from fleetdiff.customers.daily_mean import Levels
from fleetdiff.customers.population import Population
from fleetdiff.rng import Streams

RESPONSE_BLUR = 0.25  # of the spread between measured meters


@dataclass(frozen=True)
class Customers:
    streams: Streams
    parent: np.ndarray
    traits: np.ndarray
    levels: Levels

    def __len__(self) -> int:
        return len(self.streams)


def new_customers(population: Population, parent: np.ndarray, streams: Streams) -> Customers:
    inherited, everyone = population.levels[parent], population.levels.response
    noise = streams.named("response").normal(everyone[0].size).reshape(inherited.response.shape)
    mean, kept = everyone.mean(axis=0), np.sqrt(1 - RESPONSE_BLUR**2)
    response = mean + kept * (inherited.response - mean) + RESPONSE_BLUR * everyone.std(0) * noise
    response[:, :, 0] = inherited.response[:, :, 0]  # the size is blurred last, in kW
    levels = Levels(response, inherited.residuals)
    return Customers(streams, parent, population.traits(parent, streams), levels)

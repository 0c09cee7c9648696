"""New meters: the lasting size, habits and response to season and weather of each."""

from dataclasses import dataclass

import numpy as np

from fleetdiff.model.levels import Levels
from fleetdiff.model.population import Population
from fleetdiff.model.streams import Streams

SIZE_SPREAD = 0.1
RESPONSE_BLUR = 0.25  # of the spread between measured meters


@dataclass(frozen=True)
class Customers:
    streams: Streams
    parent: np.ndarray
    traits: np.ndarray
    levels: Levels
    size: np.ndarray  # a factor around 1

    def __len__(self) -> int:
        return len(self.parent)


def new_customers(population: Population, parent: np.ndarray, streams: Streams) -> Customers:
    inherited, everyone = population.levels[parent], population.levels.response
    noise = streams.named("response").normal(everyone[0].size).reshape(inherited.response.shape)
    mean, kept = everyone.mean(axis=0), np.sqrt(1 - RESPONSE_BLUR**2)
    response = mean + kept * (inherited.response - mean) + RESPONSE_BLUR * everyone.std(0) * noise
    response[:, :, 0] = inherited.response[:, :, 0]  # the size is blurred last, in kW
    size = np.exp(SIZE_SPREAD * streams.named("size").normal(1)[:, 0] - SIZE_SPREAD**2 / 2)
    levels = Levels(response, inherited.residuals)
    return Customers(streams, parent, population.traits(parent, streams), levels, size)

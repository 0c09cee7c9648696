"""New meters: the profile features, and the response to season and weather, of each."""

from dataclasses import dataclass

import numpy as np

from fleetdiff.customers.daily_mean import DailyMeanModel
from fleetdiff.customers.population import Population
from fleetdiff.rng import CounterRNG

RESPONSE_JITTER = 0.25  # of the deviation between measured meters


@dataclass(frozen=True)
class Customers:
    rng: CounterRNG
    donor: np.ndarray
    static_features: np.ndarray
    daily_means: DailyMeanModel


def new_customers(population: Population, donor: np.ndarray, rng: CounterRNG) -> Customers:
    inherited, everyone = population.daily_means[donor], population.daily_means.response
    noise = rng.named("response").normal(everyone[0].size).reshape(inherited.response.shape)
    mean, kept = everyone.mean(axis=0), np.sqrt(1 - RESPONSE_JITTER**2)
    response = mean + kept * (inherited.response - mean) + RESPONSE_JITTER * everyone.std(0) * noise
    response[:, :, 0] = inherited.response[:, :, 0]  # the size is varied last, in kW
    daily_means = DailyMeanModel(response, inherited.residuals)
    return Customers(rng, donor, population.static_features(donor, rng), daily_means)

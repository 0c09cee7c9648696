"""What a model could not learn from its data, in words for its user."""

from collections.abc import Iterator

import numpy as np

from fleetdiff.customers.conditions import MONTHS, Context
from fleetdiff.customers.population import Population
from fleetdiff.data.days import Days
from fleetdiff.training.checks import weather_coverage

FEW_METERS = 20
FEW_DAYS_EACH = 60


def data_notes(days: Days, population: Population, context: Context) -> Iterator[str]:
    if context.holidays is None:
        yield "Public holidays were not learned. Give --holidays a country, such as GB."
    else:
        yield f"Public holidays are those of {context.holidays}. --holidays changes that."
    if context.weather is not None and (covered := weather_coverage(days, context.weather)) < 1:
        yield f"{1 - covered:.1%} of the days had no weather, and were given their season's usual."
    if unknown := np.isnan(population.attributes.values).any(axis=1).mean():
        yield f"{unknown:.0%} of the meters lack an attribute, which is left unknown for them."
    yield from population.month_warnings(MONTHS)
    yield from fleet_notes(population)


def fleet_notes(population: Population) -> Iterator[str]:
    days_each = population.parent_days.sum(axis=0)
    if population.meters < FEW_METERS:
        meters = f"{population.meters} meter{'s' * (population.meters > 1)}"
        yield f"Learned from {meters}: real customers differ more than those of its fleets."
    elif np.median(days_each) < FEW_DAYS_EACH:
        yield "Most meters had few days, so their own seasons and rare peaks were not learned."
    if not population.memory.knows_sequence:
        yield "Few days followed one another, so a fleet's days will not remember or join the last."
    if not population.memory.knows_sharing:
        yield "Few meters had days in common, so what a fleet shares on a date was not learned."

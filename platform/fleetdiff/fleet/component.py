"""One component of a fleet: which meters have it, how large it is, and its days."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from fleetdiff.data.calendar import YEAR, DayCovariates
from fleetdiff.data.channels import PV, sign
from fleetdiff.errors import InputError
from fleetdiff.fleet.customers import new_customers
from fleetdiff.fleet.sequence import consecutive_days
from fleetdiff.fleet.settings import Component, FleetSettings
from fleetdiff.model.pipeline import Pipeline
from fleetdiff.rng import CounterRNG

SIZE_SPREAD = 0.1
PEAK_PER_KWP = 0.8  # what a rooftop gives on its brightest days, after losses and heat
ASSUMED_SHARED_SKY = 0.9
NIGHT_SHARE = 0.15  # of the day near zero all year marks a solar channel
SIZING_CUSTOMERS, SIZING_YEARS = 64, 8


class FleetComponent:
    def __init__(
        self, component: Component, model: Pipeline, fleet: FleetSettings, number: int
    ) -> None:
        self.component, self.model, self._fleet, self._number = component, model, fleet, number
        self.population = population = model.population
        self.channels = _channels(component, model)
        self.owners = max(1, round(component.share * fleet.meters))
        self._fixed = model.fixed(component.conditions)
        if dated := [name for name in component.conditions if name not in self._fixed.attributes]:
            raise InputError(f"In a fleet, the dates and the weather decide {dated[0]}. Remove it.")
        self._weights = population.donor_days.sum(axis=0) * population.likeness(self._fixed)
        dates = pd.date_range(fleet.start, fleet.end)
        self._calendar = DayCovariates.of(dates, model.card.holidays, np.empty((len(dates), 0)))
        ceiling = model.learned.calibrations["solver"].ceiling
        dark = np.mean(ceiling <= 0.01 * ceiling.max(axis=1, keepdims=True), axis=1) > NIGHT_SHARE
        solar = dark | np.array([sign(name) < 0 for name in self.channels])
        self._assumed_sharing = ASSUMED_SHARED_SKY * solar * (not population.copula.knows_sharing)
        self._copula = population.copula.sharing(self._assumed_sharing)
        self._scale = component.annual_kwh / self._usual_kwh() if component.annual_kwh else 1.0

    def draw(
        self, scenario: int, meters: np.ndarray, weather: pd.DataFrame
    ) -> tuple[np.ndarray, np.ndarray]:
        """Which of `meters` have this component, and their kW [meter, day, channel, step]."""
        fleet = self._fleet
        root = CounterRNG.seeded(fleet.seed).named("component").at(self._number)
        shared = root.at(scenario)
        rank = root.named("owners").shuffled(meters, fleet.meters)
        has = rank < self.owners
        if not has.any():
            return has, np.empty(0)
        # Sizes are stratified over all scenarios jointly; one scenario is a random subset.
        total, place = self.owners * fleet.scenarios, scenario * self.owners + rank[has]
        donor_share, size_share = (
            (deck.shuffled(place, total) + deck.uniform(1)[0]) / total
            for deck in (root.named("parents"), root.named("sizes"))
        )
        donor = self.population.donors_at(self._weights, donor_share)
        customers = new_customers(self.population, donor, shared.at(meters[has]))
        columns = list(self.population.climate.columns)
        covariates = replace(self._calendar, weather=weather[columns].to_numpy(float))
        kw = consecutive_days(self.model, self._copula, customers, covariates, shared)
        return has, kw * self._sizes(donor, size_share).astype("f4")[:, None, None, None]

    def warnings(self) -> Iterator[str]:
        component, population = self.component, self.population
        if not self.model.is_conditioned:
            yield "The paper preset draws independent days, which misstate a fleet's peaks."
            return
        yield from population.warnings(self._fixed)
        yield from population.month_warnings(self._calendar.month)
        yield from population.fleet_warnings()
        if self._assumed_sharing.any():
            yield f"Rooftops are assumed to share {ASSUMED_SHARED_SKY:.0%} of their swings."
        if component.kwp and not component.trained_kwp:
            yield (
                f"The measured rooftops are taken to average {self._trained_kwp():.1f} kWp, going "
                "by their peaks. Set trained_kwp if you know."
            )
        if not 0.5 < self._scale < 2:
            yield f"annual_kwh scales its power, and so its peaks, by {self._scale:.2g}."

    def _sizes(self, donor: np.ndarray, share: np.ndarray) -> np.ndarray:
        if not self.component.kwp:
            return np.asarray(self._scale * np.exp(SIZE_SPREAD * ndtri(share) - SIZE_SPREAD**2 / 2))
        peaks = self.population.peak_kw[:, 0]
        typical = np.average(peaks, weights=self._weights)
        relative = (peaks[donor] / typical).clip(min=0.05)  # a dead rooftop stays dead
        return np.asarray(self.component.kwp / (self._trained_kwp() * relative))

    def _trained_kwp(self) -> float:
        peak = np.average(self.population.peak_kw[:, 0], weights=self._weights)
        return self.component.trained_kwp or float(peak) / PEAK_PER_KWP

    def _usual_kwh(self) -> float:
        """The first channel's energy in a year of the model's own climate."""
        population, count = self.population, SIZING_CUSTOMERS * SIZING_YEARS
        year, climate, root = population.dates[-YEAR:], population.climate, CounterRNG.seeded(0)
        days = np.arange(SIZING_YEARS * YEAR)
        noise = root.named("weather").at(days).normal(len(climate.columns))
        covariates = year[days % YEAR]
        covariates = replace(covariates, weather=climate.simulated(covariates.day_of_year, noise))
        donor = population.donors_at(self._weights, (np.arange(count) + 0.5) / count)
        customers = new_customers(population, donor, root.at(np.arange(count)))
        rows = np.arange(count * YEAR)
        residual_z = root.named("level").at(rows).normal(len(self.channels))
        covariates = covariates[rows % len(covariates)]
        squeezed = customers.daily_means.at(rows // YEAR, covariates, climate, residual_z)
        kwh = float(population.in_kw(squeezed)[:, 0].mean()) * 24 * YEAR
        if kwh <= 0:
            raise InputError(
                f"{self.component.model} uses no energy on balance. Remove annual_kwh."
            )
        return kwh


def _channels(component: Component, model: Pipeline) -> tuple[str, ...]:
    if len(model.channels) > 1 and (component.name or component.kwp):
        raise InputError(
            f"{component.model} has several channels ({', '.join(model.channels)}), so it takes "
            "no name or kwp. Remove them."
        )
    channels = (component.name,) if component.name else model.channels
    if (component.kwp or sign(model.channels[0]) < 0) and sign(channels[0]) > 0:
        raise InputError(
            f"{component.model} is generation, but '{channels[0]}' would count as demand. "
            f"Set its name to {PV}."
        )
    return channels

"""From noise to kW, as a model of format 1 goes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtri

from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.attributes import AttributeTable
from fleetdiff.customers.conditions import Conditions, Fixed, parse_conditions
from fleetdiff.customers.dates import outside_range
from fleetdiff.customers.population import Coverage
from fleetdiff.customers.shared import ASSUMED_SHARED_SKY
from fleetdiff.customers.weather_generator import WeatherGenerator
from fleetdiff.data.calendar import YEAR, DayCovariates, day_of_year
from fleetdiff.data.channels import sign
from fleetdiff.data.scaling import Scaling
from fleetdiff.data.weather import on_dates
from fleetdiff.model.format_1.conditioning import Conditioning, draw_conditioning
from fleetdiff.model.format_1.fleet import autoregression, consecutive_days, responses
from fleetdiff.model.format_1.population import DailyMeans, Donors, ResidualCopula
from fleetdiff.model.generator import Generator, Learned, Members, SamplerSpec
from fleetdiff.model.paper import NO_SEQUENCE, no_conditions
from fleetdiff.model.request import Request
from fleetdiff.rng import CounterRNG

if TYPE_CHECKING:
    from fleetdiff.diffusion.denoiser import Network

SIZE_SPREAD = 0.1
NIGHT_SHARE = 0.15  # of the day near zero all year, from the evening on, marks a solar channel
SIZING_CUSTOMERS, SIZING_YEARS = 64, 8
COPIES = (
    "This model is of format 1, whose customers are copies of real ones. "
    "Train it again before you share it or its fleets."
)


@dataclass(frozen=True)
class ScaledSampler(SamplerSpec):
    noise_scale: float = 1  # of the starting noise


@dataclass(frozen=True)
class DonorMaps:
    maps: dict[str, Calibration]  # by the donor's number; one with few days has none


@dataclass(frozen=True)
class Learned1(Learned):
    samplers: dict[str, ScaledSampler]  # type: ignore[assignment]
    population: Donors
    donor_calibrations: dict[str, DonorMaps]
    calibrations: dict[str, Calibration]


KEYS: dict[type, str] = {
    Learned1: "population samplers weights own_marginals=donor_calibrations calibrations",
    Donors: "scaling climate southern meters dates=seen date_days=seen_days parent_days=donor_days "
    "habits=profile_features blur=jitter attributes attribute_features levels=daily_means "
    "level_calibration=daily_mean_calibration memory=copula mean_kw peak_kw",
    Scaling: "kind centre spread=scale knee least signed",
    WeatherGenerator: "columns low high centre spread=std normal swing persistence mixing",
    DayCovariates: "day_of_year weekday holiday weather",
    AttributeTable: "names labels values",
    DailyMeans: "response residuals",
    ResidualCopula: "persistence shared own mixing knows_sequence knows_sharing",
    ScaledSampler: "method sigmas network spread=noise_scale float32",
    DonorMaps: "maps",
    Calibration: "source target has_zeros ceiling",
}


class Pipeline1(Generator[Learned1]):
    @property
    def months(self) -> np.ndarray:
        return self.learned.population.dates.months

    @property
    def climate(self) -> WeatherGenerator:
        return self.learned.population.climate

    def fixed(self, conditions: Conditions) -> Fixed:
        if not self.is_conditioned:
            return no_conditions(conditions)
        donors = self.learned.population
        labels = dict(zip(donors.attributes.names, donors.attributes.labels, strict=True))
        return parse_conditions(conditions, donors.climate.columns, labels, donors.southern)

    def beyond_training(self, fixed: Fixed) -> list[str]:
        table, found = self.learned.population.attributes, []
        table.having(fixed.attributes)
        for name, value in fixed.attributes.items():
            seen = table.values[:, table.names.index(name)]
            found += outside_range(name, value, np.nanmin(seen), np.nanmax(seen))
        return self.learned.population.dates.warnings(fixed) + found

    def fleet_warnings(self) -> Iterator[str]:
        donors, copula = self.learned.population, self.learned.population.copula
        if not self.is_conditioned:
            yield NO_SEQUENCE
            return
        days_each = float(np.median(donors.donor_days.sum(axis=0)))
        known = copula.knows_sequence, copula.knows_sharing
        yield from Coverage(donors.meters, days_each, *known).warnings()
        if self._assumed_sharing().any():
            yield f"Rooftops are assumed to share {ASSUMED_SHARED_SKY:.0%} of their swings."
        yield COPIES

    def simulated_weather(self, dates: pd.DatetimeIndex, rng: CounterRNG) -> pd.DataFrame:
        weather = self._weather(day_of_year(dates), rng)
        return pd.DataFrame(weather, dates, self.climate.columns)

    def consecutive_days(
        self, members: Members, fixed: Fixed, dates: pd.DatetimeIndex, weather: pd.DataFrame
    ) -> tuple[np.ndarray, np.ndarray]:
        donors, copula = self.learned.population, self.learned.population.copula
        moved = copula.own * self._assumed_sharing()[:, None]
        copula = replace(copula, shared=copula.shared + moved, own=copula.own - moved)
        donor = donors.at(self._weights(fixed), members.shares("parents"))
        means = on_dates(weather, dates)[list(self.climate.columns)].to_numpy(float)
        days, streams = (
            DayCovariates.of(dates, self.card.holidays, means),
            (members.own, members.shared),
        )
        profiles = partial(self._profiles, None)
        kw = consecutive_days(profiles, donors, copula, donor, days, streams, self.steps)
        kw = self._calibrated(np.vstack(list(kw)), donor.repeat(len(dates)), None).reshape(kw.shape)
        sizes = np.exp(SIZE_SPREAD * ndtri(members.shares("sizes")) - SIZE_SPREAD**2 / 2)
        return kw * sizes.astype("f4")[:, None, None, None], donors.peak_kw[donor, 0] * sizes

    def usual_kw(self, fixed: Fixed) -> tuple[np.ndarray, float]:
        donors, count = self.learned.population, SIZING_CUSTOMERS * SIZING_YEARS
        root, weights, rows = CounterRNG.seeded(0), self._weights(fixed), np.arange(count * YEAR)
        days = donors.seen[-YEAR:][np.arange(SIZING_YEARS * YEAR) % YEAR]
        days = replace(days, weather=self._weather(days.day_of_year, root.named("weather")))
        donor = donors.at(weights, (np.arange(count) + 0.5) / count)
        response = responses(donors, donor, root.at(np.arange(count)))[rows // YEAR]
        z = root.named("level").at(rows).normal(len(self.channels))
        means = donors.daily_mean_kw(response, donor[rows // YEAR], days[rows % len(days)], z)
        return means.mean(axis=0), float(np.average(donors.peak_kw[:, 0], weights=weights))

    def _independent_days(
        self, requests: Sequence[Request], rng: CounterRNG, sampler: str | None, calibrate: bool
    ) -> tuple[np.ndarray, list[dict[str, np.ndarray]]]:
        donors, parts, described = self.learned.population, [], []
        noise = rng.normal(len(self.channels) * self.steps)
        for request in requests:
            fixed = self.fixed(request.conditions)
            parts.append(told := draw_conditioning(donors, request.seed, request.positions, fixed))
            own = replace(donors.attributes, values=donors.attributes.values[told.donor])
            words = donors.dates.described(told.covariates) | own.described()
            described.append(words if self.is_conditioned else {})
        covariates = parts[0].covariates.followed_by(*(each.covariates for each in parts[1:]))
        names = "daily_mean_kw", "donor", "static_features"
        arrays = [np.concatenate([getattr(each, name) for each in parts]) for name in names]
        kw = self._profiles(sampler, Conditioning(covariates, *arrays), noise, rng)
        return self._calibrated(kw, arrays[1], sampler) if calibrate else kw, described

    def attributes(self) -> AttributeTable:
        return self.learned.population.attributes

    def _new_network(self) -> "Network":
        import torch

        from fleetdiff.model.format_1.network import Transformer

        if not self.is_conditioned:
            return super()._new_network()
        donors, recipe = self.learned.population, self.card.settings
        features = draw_conditioning(donors, 0, np.arange(1), Fixed()).features(donors).shape[1]
        zero = torch.from_numpy(donors.scaling.forward(np.zeros_like(donors.scaling.centre))[:, 0])
        return Transformer(zero, self.steps, features, recipe.folding, recipe.width, recipe.depth)

    def _profiles(
        self, sampler: str | None, told: Conditioning, noise: np.ndarray, rng: CounterRNG
    ) -> np.ndarray:
        donors, spec = self.learned.population, self.learned.samplers[sampler or self.card.sampler]
        x = self.denoise(noise * spec.noise_scale, told.features(donors), rng, sampler)
        kw = donors.scaling.inverse(x)
        if self.is_conditioned:
            kw[told.daily_mean_kw == 0] = 0
        return kw

    def _calibrated(self, kw: np.ndarray, donor: np.ndarray, sampler: str | None) -> np.ndarray:
        """Each donor's own quantile map, over all its readings, and then those of everyone."""
        learned, network, kw = self.learned, self.spec(sampler).network, kw.copy()
        for each in np.unique(donor):
            if own := learned.donor_calibrations[network].maps.get(str(each)):
                days = kw[donor == each].swapaxes(1, 2)
                mapped = own(days.reshape(-1, kw.shape[1], 1))
                kw[donor == each] = mapped.reshape(days.shape).swapaxes(1, 2)
        return learned.calibrations[network](kw)

    def _weights(self, fixed: Fixed) -> np.ndarray:
        donors = self.learned.population
        return np.asarray(donors.donor_days.sum(axis=0) * donors.likeness(fixed))

    def _weather(self, season: np.ndarray, rng: CounterRNG) -> np.ndarray:
        climate = self.climate
        noise = rng.at(np.arange(len(season))).normal(len(climate.columns)) @ climate.mixing
        spells = list(map(autoregression, noise.T, climate.persistence))
        return climate.with_spells(season, np.reshape(spells, noise.shape[::-1]).T)

    def _assumed_sharing(self) -> np.ndarray:
        ceiling = self.learned.calibrations["solver"].ceiling
        dark = ceiling <= 0.01 * ceiling.max(axis=1, keepdims=True)
        nights = dark[:, 0] & dark[:, -self.steps // 8] & (dark.mean(axis=1) > NIGHT_SHARE)
        solar = nights | np.array([sign(name) < 0 for name in self.channels])
        knows = self.learned.population.copula.knows_sharing
        return np.asarray(ASSUMED_SHARED_SKY * solar * (not knows))

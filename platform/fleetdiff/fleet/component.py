"""One component of a fleet: which meters have it, how large it is, and its days."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from fleetdiff.customers.dates import month_warnings
from fleetdiff.data.calendar import YEAR
from fleetdiff.data.channels import IMPORT, PV, sign
from fleetdiff.data.customer_list import CustomerList
from fleetdiff.errors import InputError
from fleetdiff.fleet.ownership import Ownership
from fleetdiff.fleet.settings import Component, FleetSettings, in_years
from fleetdiff.fleet.timeline import Timeline
from fleetdiff.model.generator import AnyGenerator, Members
from fleetdiff.rng import CounterRNG

PEAK_PER_KWP = 0.8  # what a rooftop gives on its brightest days, after losses and heat
DEAD_ROOFTOP = 0.05  # of the usual peak; it is not scaled up to life


class FleetComponent:
    def __init__(
        self,
        component: Component,
        model: AnyGenerator,
        fleet: FleetSettings,
        number: int,
        customers: CustomerList | None = None,
    ) -> None:
        self.component, self.model, self.fleet = component, model, fleet
        self.channels = channels_of(component, model)
        # Energy is that of `import`, or else of the first channel of demand, if any.
        self.metered = self.channels.index(
            min(self.channels, key=lambda n: (n != IMPORT, sign(n) < 0))
        )
        self.known = customers.has.get(self.channels[0]) if customers else None
        self.ownership = Ownership(component.share, fleet.meters, fleet.years, self.known)
        self._root = CounterRNG.seeded(fleet.seed).named("component").at(number)
        self._is_listed, self.fixed = customers is not None, model.fixed(component.conditions)
        if dated := [name for name in component.conditions if name not in self.fixed.attributes]:
            raise InputError(f"In a fleet, the dates and the weather decide {dated[0]}. Remove it.")
        self.dates = pd.date_range(fleet.start, fleet.end)
        self.scale = self._scale_to_energy(component.annual_kwh) if component.annual_kwh else 1.0

    @property
    def share(self) -> float:
        """Of the meters, in the year in which most have it."""
        if self.known is None and not isinstance(share := self.component.share, dict):
            return share
        return max(1, self.ownership.owners) / self.fleet.meters

    @property
    def is_demand(self) -> bool:
        return sign(self.channels[self.metered]) > 0

    def owned(self, scenario: int, meters: np.ndarray) -> np.ndarray:
        """Whether each of `meters` has this component, on each day [meter, day]."""
        by_day = self.ownership.by_year[self.dates.year - self.fleet.start.year]
        return np.asarray(self._ranks(scenario, meters)[:, None] < by_day)

    def members(self, scenario: int, owners: np.ndarray) -> Members:
        """Dealt among all meters, so that no share changes who they are.

        Models of format 1 keep the values of their release, which dealt among the owners.
        """
        is_kept = self.model.card.format_version == 1 and not isinstance(self.component.share, dict)
        count = self.ownership.owners if is_kept else self.fleet.meters
        place = scenario * count + self._ranks(scenario, owners)
        return Members(self._root, scenario, owners, place, count * self.fleet.scenarios)

    def series(
        self, scenario: int, owners: np.ndarray, weather: pd.DataFrame, timeline: Timeline
    ) -> np.ndarray:
        """kW [meter, channel, time]."""
        sizes = np.full(len(owners), self.component.kwp or np.nan)
        kw = self.days(self.members(scenario, owners), self.dates, weather, sizes, self.scale)
        return timeline.series(kw)

    def days(
        self,
        members: Members,
        dates: pd.DatetimeIndex,
        weather: pd.DataFrame,
        kwp: np.ndarray,
        scale: np.ndarray | float,
    ) -> np.ndarray:
        """kW [meter, day, channel, step]. A meter has its `kwp`, or where that is NaN its scale."""
        kw, peaks = self.model.consecutive_days(members, self.fixed, dates, weather)
        sizes = self._sizes(peaks, kwp, scale)
        return kw * (sizes[:, None, None] * self.growth(dates))[..., None].astype("f4")

    def sizes(self, peaks: np.ndarray) -> np.ndarray:
        """The factor on each new customer, which has that high peak."""
        return self._sizes(peaks, np.full(len(peaks), self.component.kwp or np.nan), self.scale)

    def _sizes(self, peaks: np.ndarray, kwp: np.ndarray, scale: np.ndarray | float) -> np.ndarray:
        if np.isnan(kwp).all():
            return np.broadcast_to(scale, kwp.shape)
        own_kwp = self.trained_kwp * (peaks / self._usual[1]).clip(min=DEAD_ROOFTOP)
        return np.where(np.isnan(kwp), scale, kwp / own_kwp)

    def growth(self, dates: pd.DatetimeIndex) -> np.ndarray:
        """[day, channel]. The fleet's is that of demand alone."""
        own = self.component.growth
        grows = np.array([bool(own) or sign(name) > 0 for name in self.channels])
        factors = in_years(own or self.fleet.growth or 1, dates.year.to_numpy())
        return np.where(grows, factors[:, None], 1)

    def warnings(self, has_kwp: bool = False, months: np.ndarray | None = None) -> Iterator[str]:
        """`months` are those that are drawn, if not all of the fleet's."""
        component, model = self.component, self.model
        yield from model.warnings(self.fixed)
        if model.is_conditioned:
            drawn = self.dates.month.to_numpy() if months is None else months
            yield from month_warnings(drawn, model.months)
        yield from model.fleet_warnings()
        if (component.kwp or has_kwp) and not component.trained_kwp:
            yield (
                f"The measured rooftops are taken to average {self.trained_kwp:.1f} kWp, going "
                "by their peaks. Set trained_kwp if you know."
            )
        if not self.ownership.owners:
            yield "None of these meters has it."
        if not 0.5 < self.scale < 2:
            yield f"annual_kwh scales its power, and so its peaks, by {self.scale:.2g}."

    @property
    def trained_kwp(self) -> float:
        return self.component.trained_kwp or self._usual[1] / PEAK_PER_KWP

    @property
    def usual_kwh(self) -> float:
        """Of the model's average customer, in a year like those of training."""
        return float(self._usual[0][self.metered]) * 24 * YEAR

    @cached_property
    def _usual(self) -> tuple[np.ndarray, float]:
        return self.model.usual_kw(self.fixed)

    def _ranks(self, scenario: int, meters: np.ndarray) -> np.ndarray:
        """Who adopts among listed customers decides their transformer's fate, so it is luck too."""
        rng = self._root.named("owners")
        return self.ownership.ranks(meters, rng.at(scenario) if self._is_listed else rng)

    def _scale_to_energy(self, annual_kwh: float) -> float:
        if self.usual_kwh <= 0:
            raise InputError(
                f"{self.component.model} uses no energy on balance. Remove annual_kwh."
            )
        return annual_kwh / self.usual_kwh


def channels_of(component: Component, model: AnyGenerator) -> tuple[str, ...]:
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

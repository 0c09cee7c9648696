"""One component for a list of real customers, each drawn given its attributes and its energy."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fleetdiff.customers.candidates import Candidates, Periods
from fleetdiff.customers.conditions import Fixed
from fleetdiff.customers.customers import Customers
from fleetdiff.customers.peak_rule import PEAKS
from fleetdiff.customers.population import SHARES, Population
from fleetdiff.data.calendar import YEAR, days_since_1970, study_years
from fleetdiff.data.customer_list import Bills, CustomerList
from fleetdiff.data.days import MINUTES_PER_DAY
from fleetdiff.data.notes import listed, quoted
from fleetdiff.errors import InputError
from fleetdiff.fleet.bills import with_bills
from fleetdiff.fleet.component import FleetComponent
from fleetdiff.fleet.energy import Energy
from fleetdiff.fleet.timeline import Timeline
from fleetdiff.model.generator import Members
from fleetdiff.rng import addresses

LARGEST_ROOF = 30  # times the mean of the measured ones
HUGE_ROOFS = "Some roofs are far larger than any measured. Check the unit"
HUGE_BILLS = (
    "Some customers use more energy than any that the model knows, so they are its largest, "
    "scaled up. Check the unit, or train on such customers"
)
TINY_BILLS = (
    "Some customers use next to nothing, which makes their transformers look safe. Check the unit"
)


@dataclass(frozen=True)
class Listed:
    component: FleetComponent
    customers: CustomerList
    energy: Energy
    candidates: Candidates | None  # of a model that has a population
    zone: str
    meets_bills: bool  # not in the weather of other years, in which they were not run up

    def series(
        self, scenario: int, owners: np.ndarray, weather: pd.DataFrame, timeline: Timeline
    ) -> np.ndarray:
        """kW [meter, channel, time]. A bill that the fleet's dates cut is drawn whole."""
        component, met = self.component, [self.met(meter) for meter in owners]
        members = component.members(scenario, owners)
        members = replace(members, meters=addresses(self.customers.ids[owners]))
        if self.candidates:
            first, *others = (self._customer(meter, members, n) for n, meter in enumerate(owners))
            members = replace(members, customers=first.followed_by(*others))
        start, end = days_since_1970(component.dates[[0, -1]])
        spans = np.array([(b.first.min(initial=start), b.last.max(initial=end)) for b in met])
        scales = np.where(self._is_told[owners], 1, component.scale)
        kw = component.days(
            members, _dates(spans.min(), spans.max()), weather, self.kwp[owners], scales
        )
        timelines = {(start, end): timeline}
        for first_day, last_day in set(map(tuple, spans)) - timelines.keys():
            timelines[first_day, last_day] = _timeline(
                first_day, last_day, timeline.steps, self.zone
            )
        series = np.empty((len(owners), len(component.channels), len(timeline.seconds)), "f4")
        for number, (bills, (first_day, last_day)) in enumerate(zip(met, spans, strict=True)):
            own = timelines[first_day, last_day]
            days = kw[[number], first_day - spans.min() : last_day - spans.min() + 1]
            drawn, channel = own.series(days)[0], component.metered
            if len(bills):
                is_solar = self._population.traits.solar[channel]
                drawn[channel] = with_bills(drawn[channel], own, first_day, bills, is_solar)
            series[number] = drawn[:, np.searchsorted(own.seconds, timeline.seconds)]
        return series

    def met(self, meter: int) -> Bills:
        """The bills that touch the fleet's dates. Yearly energy is a bill for each whole year."""
        if not self.meets_bills:
            return Bills.none()
        if np.isfinite(annual := self.energy.annual_kwh[meter]):
            return replace(self._years, kwh=annual * self._years.kwh)
        start, end = days_since_1970(self.component.dates[[0, -1]])
        return self.energy.bills.of_meter(meter).touching(start, end)

    @cached_property
    def kwp(self) -> np.ndarray:
        """[meter], or NaN."""
        component = self.component
        usual = np.where(self._is_told, np.nan, component.component.kwp or np.nan)
        sizes = {} if component.is_demand else self.customers.sizes
        own = sizes.get(component.channels[0], usual)
        return np.where(np.isnan(own), usual, own)

    def warnings(self) -> Iterator[str]:
        yield from self.component.warnings(has_kwp=bool(np.isfinite(self.kwp).any()))
        for warning, meters in self.unit_doubts.items():
            if meters:
                yield f"{warning}: {listed(list(self.customers.ids[meters]), 5)}."
        if self.candidates:
            yield from self._attribute_warnings()

    @cached_property
    def unit_doubts(self) -> dict[str, list[int]]:
        """The meters whose size or energy looks like a wrong unit, under each warning."""
        largest = LARGEST_ROOF * self.component.trained_kwp if np.isfinite(self.kwp).any() else 0
        doubts = {HUGE_ROOFS: np.flatnonzero(self.kwp > largest).tolist()}
        if candidates := self.candidates:
            told = {meter: self._periods(meter) for meter in np.flatnonzero(self._is_told).tolist()}
            doubts[HUGE_BILLS] = [meter for meter in told if candidates.is_beyond(told[meter])]
            doubts[TINY_BILLS] = [meter for meter in told if candidates.is_tiny(told[meter])]
        return doubts

    def _attribute_warnings(self) -> list[str]:
        """Those of the lowest and the highest of each. A combination that it lacks is refused."""
        table, model = self._attributes, self._population.attributes
        numbers, labels = table.select_dtypes("number"), table.select_dtypes(exclude="number")
        for meter in labels.drop_duplicates().index if labels.size else ():
            try:
                model.combinations.having(self._fixed(meter).attributes)
            except InputError:
                raise InputError(
                    f"{self.customers.source}: no meter in training had the labels of "
                    f"{quoted(self.customers.ids[meter])} together. Leave one of them blank."
                ) from None
        ends = [{name: end} for name in numbers for end in numbers[name].agg(["min", "max"])]
        found = [*model.idle_warnings(tuple(table)), *(w for e in ends for w in model.warnings(e))]
        return list(dict.fromkeys(found))

    def _customer(self, meter: int, members: Members, row: int) -> Customers:
        """Over the scenarios, each customer goes evenly through what it may be."""
        own, fixed = members.own[row : row + 1].named("customer"), self._fixed(meter)
        shares, count = own.named("shares").uniform(SHARES), self.component.fleet.scenarios
        if not (self.candidates and self._is_told[meter]):
            return self._population.customers(shares, own, fixed)[0]
        deck = members.root.named("strata").at(members.meters[row])
        scenario = np.array([members.scenario])
        strata = np.concatenate([deck.at(peak).shuffled(scenario, count) for peak in range(PEAKS)])
        evenly = (strata + shares[0, :PEAKS]) / count
        return self.candidates.customer(self._periods(meter), fixed, evenly)

    def _periods(self, meter: int) -> Periods:
        assert self.candidates
        return self.candidates.periods(
            self.energy.bills.of_meter(meter), self.energy.annual_kwh[meter]
        )

    def _fixed(self, meter: int) -> Fixed:
        own = self._attributes.iloc[meter].dropna().to_dict() if self._attributes.size else {}
        return self.component.model.fixed(self.component.component.conditions | own)

    @property
    def _population(self) -> Population:
        assert self.candidates
        return self.candidates.population

    @cached_property
    def _attributes(self) -> pd.DataFrame:
        known = self.customers.attributes.columns.intersection(self._population.attributes.names)
        return self.customers.attributes[known].dropna(axis=1, how="all").infer_objects()

    @cached_property
    def _is_told(self) -> np.ndarray:
        """[meter]: whether its energy says who it is. Bills that are all zero do not."""
        bills, annual = self.energy.bills, self.energy.annual_kwh
        return np.asarray(
            np.isfinite(annual) | (np.bincount(bills.meter, bills.kwh, len(annual)) > 0)
        )

    @cached_property
    def _years(self) -> Bills:
        """The fleet's whole years, each with its growth for kWh."""
        dates = self.component.dates
        edges = days_since_1970(study_years(dates[0], dates[-1]))
        growth = self.component.growth(dates)[:, self.component.metered]
        means = np.add.reduceat(growth, edges[:-1] - edges[0]) / np.diff(edges)
        years = Bills(np.zeros(len(means), int), edges[:-1], edges[1:] - 1, means)
        return years[years.days >= YEAR]


def _dates(first: int, last: int) -> pd.DatetimeIndex:
    return pd.date_range(np.datetime64(int(first), "D"), periods=last - first + 1, unit="ns")


def _timeline(first: int, last: int, steps: int, zone: str) -> Timeline:
    return Timeline.of(_dates(first, last), MINUTES_PER_DAY // steps, zone)

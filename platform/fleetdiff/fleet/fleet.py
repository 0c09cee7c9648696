"""A fleet as a table that can be drawn part by part, in any order."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from fleetdiff.data.balance import Balance
from fleetdiff.data.channels import NET
from fleetdiff.data.customer_list import WHOLE_FLEET, CustomerList
from fleetdiff.data.readings import Readings
from fleetdiff.errors import InputError
from fleetdiff.fleet.component import FleetComponent
from fleetdiff.fleet.listed import Listed
from fleetdiff.fleet.listing import Listing
from fleetdiff.fleet.metered_group import meet_total
from fleetdiff.fleet.parts import Cut, long_table
from fleetdiff.fleet.roster import Roster
from fleetdiff.fleet.settings import FleetSettings
from fleetdiff.fleet.timeline import Timeline
from fleetdiff.fleet.total_checks import check_size, total_warnings
from fleetdiff.fleet.totals import Totals
from fleetdiff.fleet.weather import FleetWeather
from fleetdiff.model.generator import AnyGenerator
from fleetdiff.storage.manifest import Contents

PIECE_VALUES = 400_000  # drawn and held at once: a few seconds of work

Drawn = tuple[np.ndarray, np.ndarray]  # which meters have which channels; kW [meter, channel, time]


class Fleet:
    def __init__(
        self,
        settings: FleetSettings,
        models: Mapping[str, AnyGenerator],
        weather: pd.DataFrame | None,
        customers: CustomerList | None = None,
        total: Readings | None = None,
    ) -> None:
        self.settings, self._models, self._given = settings, models, (weather, customers, total)
        self.components = components = [
            FleetComponent(component, models[component.model], settings, number, customers)
            for number, component in enumerate(settings.components)
        ]
        cards = [each.model.card for each in components]
        self.zone = cards[0].zone
        self.resolution_minutes = math.lcm(*(card.resolution_minutes for card in cards))
        self._is_mixed = len(components) > 1
        self.channels = [name for each in components for name in each.channels]
        self.channels += [NET] * self._is_mixed
        self._check()

        self.dates = dates = pd.date_range(settings.start, settings.end)
        self._timeline = Timeline.of(dates, self.resolution_minutes, self.zone)
        by_years = settings.weather_years or (False if total else None)
        drawing = [each.model for each in components]
        self.weather = FleetWeather(dates, drawing, weather, settings.weather, by_years)
        self.roster = Roster(settings.meters, customers)
        self._listing = (
            Listing.of(customers, components, self.weather, self.zone) if customers else None
        )
        self._sources: Sequence[FleetComponent | Listed] = (
            self._listing.parts if self._listing else components
        )
        groups, source = list(self.roster.groups), str(settings.total)
        self.totals = Totals.of(total, source, groups, self._timeline) if total else None

        series = sum(each.ownership.owners * len(each.channels) for each in components)
        series += settings.meters * self._is_mixed
        self.rows = settings.scenarios * series * len(self._timeline.seconds)
        daily = sum(each.share * each.model.steps * len(each.channels) for each in components)
        self.days_drawn = len(dates) + max(each.model.extra_days for each in components)
        self.days_drawn += self._listing.extra_days if self._listing else 0
        piece = max(1, int(PIECE_VALUES / (daily * self.days_drawn)))
        self._piece = max(piece, max(each.model.days_at_once for each in components) // len(dates))
        values = self.rows // settings.scenarios
        self.cut = Cut(settings.meters, settings.scenarios, self._piece, values // settings.meters)
        if self.totals:  # a group is drawn whole, so parts are cut between groups
            check_size(self.totals, self.roster, len(self.channels) * len(self._timeline.seconds))
            is_whole = WHOLE_FLEET in self.totals.by_group
            self._groups = [WHOLE_FLEET] if is_whole else list(self.roster.groups)
            at_once = max(1, self._piece * len(self._groups) // settings.meters)
            self.cut = Cut(
                len(self._groups), settings.scenarios, at_once, values // len(self._groups)
            )
        self.parts = self.cut.parts

    def tables(self, part: int) -> Iterator[pa.Table]:
        scenario, pieces = self.cut.pieces(part)
        weather = self.weather.scenario(scenario, self.settings.seed)
        times = self._timeline.seconds, self.zone
        for piece in pieces:
            if self.totals:
                meters, (present, kw) = self._draw_groups(scenario, piece, weather, self.totals)
            else:
                present, kw = self._draw(scenario, meters := self.roster.at(piece), weather)
            self.add_net(kw)
            for rows in self._slices(len(meters)):
                ids = self.roster.ids(meters[rows])
                yield long_table(scenario, ids, self.channels, *times, present[rows], kw[rows])

    def add_net(self, kw: np.ndarray) -> None:
        """Fill in the last channel of [meter, channel, time], if there are several components."""
        if self._is_mixed:
            nets = (Balance.of(c.channels).net(kw[:, self.places(c)]) for c in self.components)
            kw[:, -1] = sum(nets)

    def places(self, component: FleetComponent) -> np.ndarray:
        """Of its channels among the fleet's."""
        return np.flatnonzero(np.isin(self.channels, component.channels))

    def contents(self) -> Contents:
        ids = self.roster.ids(self.roster.members(WHOLE_FLEET))
        each = (
            [len(self.roster.members(g)) for g in self._groups] if self.totals else [1] * len(ids)
        )
        return Contents(meter_ids=tuple(ids), part_meters=self.cut.sizes(each))

    def to(self, device: str) -> "Fleet":
        if all(model.device == device for model in self._models.values()):
            return self
        models = {name: model.to(device) for name, model in self._models.items()}
        return Fleet(self.settings, models, *self._given)

    @cached_property
    def warnings(self) -> list[str]:
        found, listing = list(self.weather.year_warnings(self.settings.scenarios)), self._listing
        found += self.labelled(
            [*part.warnings(), *self.weather.warnings(component.model)]
            for component, part in zip(self.components, self._sources, strict=True)
        )
        if listing:
            found += listing.warnings()
        if self.totals:
            found += total_warnings(
                self.totals, self.roster, self.components, listing, self._timeline
            )
        return found

    def doubted_meters(self) -> dict[str, int]:
        """How many in each group, and in the whole fleet, may be listed in a wrong unit."""
        is_doubted = np.zeros(self.settings.meters, bool)
        for part in self._listing.parts if self._listing else ():
            for meters in part.unit_doubts.values():
                is_doubted[meters] = True
        groups = WHOLE_FLEET, *self.roster.groups
        counts = {group: int(is_doubted[self.roster.members(group)].sum()) for group in groups}
        return {group: count for group, count in counts.items() if count}

    def labelled(self, warnings: Iterable[list[str]]) -> Iterator[str]:
        """Each component's own warnings, and those that come of mixing it with the others."""
        for component, own in zip(self.components, warnings, strict=True):
            card, label = component.model.card, f"{component.channels[0]}: " * self._is_mixed
            if card.zone != self.zone:
                own.append(f"Its days ran on {card.zone} time, and are put on {self.zone} time.")
            if card.resolution_minutes != self.resolution_minutes:
                own.append(f"It is averaged to {self.resolution_minutes} minutes, like the rest.")
            yield from (label + warning for warning in own)
        if self._is_mixed:
            yield "Components share the calendar and the weather they were trained with, no more."

    def _draw(self, scenario: int, meters: np.ndarray, weather: pd.DataFrame) -> Drawn:
        present = np.zeros((len(meters), len(self.channels)), bool)
        kw = np.zeros((*present.shape, len(self._timeline.seconds)), np.float32)
        for component, source in zip(self.components, self._sources, strict=True):
            owned = component.owned(scenario, meters)
            if (has := owned.any(axis=1)).any():
                series = source.series(scenario, meters[has], weather, self._timeline)
                cells = np.ix_(has, self.places(component))
                present[cells], kw[cells] = True, series * owned[has][:, None, self._timeline.day]
        present[:, -1] = True  # the net load, or the one component that every meter has
        return present, kw

    def _draw_groups(
        self, scenario: int, numbers: range, weather: pd.DataFrame, totals: Totals
    ) -> tuple[np.ndarray, Drawn]:
        groups = {self._groups[n]: self.roster.members(self._groups[n]) for n in numbers}
        meters = np.concatenate(list(groups.values()))
        drawn = (self._draw(scenario, meters[rows], weather) for rows in self._slices(len(meters)))
        present, kw = map(np.concatenate, zip(*drawn, strict=True))
        stops = np.cumsum([len(own) for own in groups.values()])
        for (name, own), stop in zip(groups.items(), stops, strict=True):
            if total := totals.by_group.get(name):
                rows = slice(stop - len(own), stop)
                series = present[rows], kw[rows]
                meet_total(total, self._sources, self._timeline, scenario, own, *series)
        return meters, (present, kw)

    def _slices(self, meters: int) -> Iterator[slice]:
        return (slice(first, first + self._piece) for first in range(0, meters, self._piece))

    def _check(self) -> None:
        if twice := [name for name in self.channels if self.channels.count(name) > 1]:
            raise InputError(
                f"The fleet would have two channels called '{twice[0]}'. "
                "Give a component another `name`, such as heat_pump or pv."
            )
        if not self._is_mixed and self.settings.components[0].share != 1:
            raise InputError("Every meter has a fleet's only component. Remove its `share`.")

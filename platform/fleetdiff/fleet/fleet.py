"""A fleet as a table that can be drawn part by part, in any order."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from fleetdiff.data.balance import Balance
from fleetdiff.data.channels import NET
from fleetdiff.errors import InputError
from fleetdiff.fleet.component import FleetComponent
from fleetdiff.fleet.parts import Cut, long_table
from fleetdiff.fleet.settings import FleetSettings
from fleetdiff.fleet.timeline import Timeline
from fleetdiff.fleet.weather import FleetWeather
from fleetdiff.model.generator import AnyGenerator
from fleetdiff.rng import CounterRNG

PIECE_VALUES = 400_000  # drawn and held at once: a few seconds of work


class Fleet:
    def __init__(
        self,
        settings: FleetSettings,
        models: Mapping[str, AnyGenerator],
        weather: pd.DataFrame | None,
    ) -> None:
        self._settings, self._arguments = settings, (settings, models, weather)
        self._components = components = [
            FleetComponent(component, models[component.model], settings, number)
            for number, component in enumerate(settings.components)
        ]
        cards = [each.model.card for each in components]
        self.zone = cards[0].zone
        self.resolution_minutes = math.lcm(*(card.resolution_minutes for card in cards))
        self._is_mixed = len(components) > 1
        self.channels = [name for each in components for name in each.channels]
        self.channels += [NET] * self._is_mixed
        self._check()

        dates = pd.date_range(settings.start, settings.end)
        self._timeline = Timeline.of(dates, self.resolution_minutes, self.zone)
        self._weather = FleetWeather(
            dates, [c.model for c in components], weather, settings.weather
        )
        self.warnings = list(self._warnings())

        series = sum(each.owners * len(each.channels) for each in components)
        series += settings.meters * self._is_mixed
        self.rows = settings.scenarios * series * len(self._timeline.seconds)
        daily = sum(
            each.component.share * each.model.steps * len(each.channels) for each in components
        )
        self.days_drawn = len(dates) + max(each.model.extra_days for each in components)
        piece = max(1, int(PIECE_VALUES / (daily * self.days_drawn)))
        fewest = max(each.model.days_at_once for each in components) // len(dates)
        self._cut = Cut(settings.meters, settings.scenarios, max(piece, fewest))
        self.parts = self._cut.parts

    def tables(self, part: int) -> Iterator[pa.Table]:
        digits, times = len(str(self._settings.meters)), (self._timeline.seconds, self.zone)
        scenario, pieces = self._cut.pieces(part)
        weather = self._weather.scenario(CounterRNG.seeded(self._settings.seed).at(scenario))
        for meters in pieces:
            ids = [f"synthetic-{number + 1:0{digits}}" for number in meters]
            drawn = self._draw(scenario, np.array(meters), weather)
            yield long_table(scenario, ids, self.channels, *times, *drawn)

    def to(self, device: str) -> "Fleet":
        settings, models, weather = self._arguments
        return Fleet(settings, {name: model.to(device) for name, model in models.items()}, weather)

    def _draw(
        self, scenario: int, meters: np.ndarray, weather: pd.DataFrame
    ) -> tuple[np.ndarray, np.ndarray]:
        """Which meters have which channels, and kW [meter, channel, time]."""
        present = np.zeros((len(meters), len(self.channels)), bool)
        kw = np.zeros((*present.shape, len(self._timeline.seconds)), np.float32)
        for component in self._components:
            has, days = component.draw(scenario, meters, weather)
            if has.any():
                series = self._timeline.series(days)
                cells = np.ix_(has, np.isin(self.channels, component.channels))
                present[cells], kw[cells] = True, series
                if self._is_mixed:
                    kw[has, -1] += Balance.of(component.channels).net(series)
        present[:, -1] = True  # the net load, or the one component that every meter has
        return present, kw

    def _check(self) -> None:
        if twice := [name for name in self.channels if self.channels.count(name) > 1]:
            raise InputError(
                f"The fleet would have two channels called '{twice[0]}'. "
                "Give a component another `name`, such as heat_pump or pv."
            )
        if not self._is_mixed and self._settings.components[0].share < 1:
            raise InputError("Every meter has a fleet's only component. Remove its `share`.")

    def _warnings(self) -> Iterator[str]:
        for component in self._components:
            card, label = component.model.card, f"{component.channels[0]}: " * self._is_mixed
            found = [*component.warnings(), *self._weather.warnings(component.model)]
            if card.zone != self.zone:
                found.append(f"Its days ran on {card.zone} time, and are put on {self.zone} time.")
            if card.resolution_minutes != self.resolution_minutes:
                found.append(f"It is averaged to {self.resolution_minutes} minutes, like the rest.")
            yield from (label + warning for warning in found)
        if self._is_mixed:
            yield "Components share the calendar and the weather they were trained with, no more."

"""Real meters made whole, as a table that can be drawn part by part, in any order."""

import copy
import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from fleetdiff.customers.climate import Covariates
from fleetdiff.data.calendar import days_since_1970
from fleetdiff.filling.drawing import Scenario, draw
from fleetdiff.filling.observed import Observations
from fleetdiff.filling.portraits import portray
from fleetdiff.filling.prior import Prior
from fleetdiff.fleet.fleet import MOST_PARTS
from fleetdiff.rng import CounterRNG

PIECE_VALUES = 2_000_000  # held at once. Most are measured, so a piece is larger than a fleet's.


class Filled:
    def __init__(
        self,
        prior: Prior,
        seen: Observations,
        weather: pd.DataFrame | None,
        scenarios: int,
        seed: int,
    ) -> None:
        self._pipeline, self._population = prior.pipeline, prior.population
        self.seen, self._weather, self._seed = seen, weather, seed
        covariates = self._population.climate.covariates(seen.dates, weather)
        self.portraits, self._factor = portray(seen, prior, covariates)
        self.days_drawn = scenarios * int(seen.unfinished.sum())
        series = sum(int(meter.channels.sum()) for meter in seen.meters)
        self.rows = scenarios * series * len(seen.timeline.seconds)
        self._piece = max(1, PIECE_VALUES // seen.meters[0].kw.size)
        pieces = math.ceil(len(seen.meters) / self._piece)
        self._scenario_parts = min(pieces, math.ceil(MOST_PARTS / scenarios))
        self.parts = scenarios * self._scenario_parts

    def to(self, device: str) -> "Filled":
        moved = copy.copy(self)
        moved._pipeline = self._pipeline.to(device)
        return moved

    def tables(self, part: int) -> Iterator[pa.Table]:
        scenario, index = divmod(part, self._scenario_parts)
        first, stop = (len(self.portraits) * n // self._scenario_parts for n in (index, index + 1))
        for start in range(first, stop, self._piece):
            meters = range(start, min(start + self._piece, stop))
            yield self._table(scenario, meters, self.draw(scenario, meters))

    def draw(self, scenario: int, meters: Sequence[int]) -> np.ndarray:
        """kW [meter, channel, time]."""
        rng, numbers = CounterRNG.seeded(self._seed).at(scenario), days_since_1970(self.seen.dates)
        unseen = self._population.shared.on(numbers, rng.named("factor"))
        factor = np.where(np.isnan(self._factor), unseen, self._factor)
        shared = Scenario(rng, self.seen.timeline, numbers, self._covariates(rng), factor)
        own = [self.seen.meters[n] for n in meters], [self.portraits[n] for n in meters]
        return draw(self._pipeline, *own, shared)

    def _covariates(self, rng: CounterRNG) -> Covariates:
        """The past that no weather is given for had the season's usual. The future has its own."""
        climate, dates = self._population.climate, self.seen.dates
        weather, future = self._weather, dates[dates > self.seen.last_read]
        if weather is None and len(future) and climate.daily.columns:
            weather = climate.simulated(future, rng.named("weather"))
        return climate.covariates(dates, weather)

    def _table(self, scenario: int, meters: Sequence[int], kw: np.ndarray) -> pa.Table:
        observed, seconds = [self.seen.meters[n] for n in meters], self.seen.timeline.seconds
        present = np.array([each.channels for each in observed])
        meter, channel = (each.repeat(len(seconds)) for each in np.nonzero(present))
        stamps = np.tile(seconds * 10**6, present.sum())
        return pa.table(
            {
                "scenario": np.full(len(stamps), scenario, np.int32),
                "meter_id": pa.array([each.meter_id for each in observed]).take(meter),
                "channel": pa.array(self.seen.channels).take(channel),
                "timestamp": pa.array(stamps, pa.timestamp("us", self.seen.zone)),
                "kw": kw[present].ravel(),
                "measured": np.array([each.measured for each in observed])[present].ravel(),
            }
        )

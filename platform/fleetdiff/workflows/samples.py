"""Requests cut into parts. The cut depends on the request alone, never on who does the work."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, Protocol, Self

import pandas as pd
import pyarrow as pa
from pydantic import Field

from fleetdiff.fleet.fleet import Fleet
from fleetdiff.fleet.settings import FleetSettings
from fleetdiff.model.model import Model, Request
from fleetdiff.settings import Settings
from fleetdiff.tracking.packed_model import PackedModel

BLOCK_DAYS = 256  # a model is slower on fewer days than this
PIECE_SECONDS = 2.0  # short, so that workers finish together and a crash loses little
MOST_PARTS = 2_000  # beyond this, parts grow instead of multiplying
CORE_FLOPS = 50e9
VALUE_SECONDS = 2e-6  # outside the network; this also bounds a piece at a million values


class Parts(Protocol):
    """A table that can be drawn part by part, in any order."""

    @property
    def parts(self) -> int: ...

    @property
    def rows(self) -> int: ...

    def tables(self, part: int) -> Iterator[pa.Table]: ...


class DrawSettings(Settings):
    """What decides day i of the endless series that a model can draw."""

    seed: int = Field(0, ge=0, lt=2**63)
    conditions: dict[str, bool | int | float | str] = Field(default_factory=dict)
    sampler: Literal["fast", "solver", "paper", "ancestral"] | None = None


class SampleSettings(DrawSettings):
    days: int = Field(ge=1, le=10**12)


@dataclass(frozen=True)
class Samples:
    """The `days` table of a sample request."""

    model: Model
    settings: SampleSettings
    piece_days: int  # drawn and held at once

    @classmethod
    def cut(cls, model: Model, settings: SampleSettings) -> Self:
        block_seconds = BLOCK_DAYS * seconds_per_day(model, settings.sampler)
        return cls(model, settings, BLOCK_DAYS * max(1, int(PIECE_SECONDS / block_seconds)))

    @property
    def rows(self) -> int:
        return self.settings.days * len(self.model.channels)

    @property
    def parts(self) -> int:
        return math.ceil(self.settings.days / self._part_days)

    def tables(self, part: int) -> Iterator[pa.Table]:
        settings = self.settings
        first = part * self._part_days
        stop = min(first + self._part_days, settings.days)
        for start in range(first, stop, self.piece_days):
            days = min(self.piece_days, stop - start)
            request = Request(days, settings.seed, start, settings.conditions)
            yield self.model.draw([request], sampler=settings.sampler)[0].table()

    @property
    def _part_days(self) -> int:
        return self.piece_days * math.ceil(self.settings.days / (self.piece_days * MOST_PARTS))


def seconds_per_day(model: Model, sampler: str | None = None) -> float:
    """A rough cost on one core. It reads no clock, so a request is always cut the same way."""
    tokens = model.steps / (model.card.settings.folding or 1)
    flops = 2 * model.card.parameters * tokens * model.passes(sampler)
    return flops / CORE_FLOPS + VALUE_SECONDS * model.steps * len(model.channels)


def load_samples(
    model: PackedModel, settings: SampleSettings, piece_days: int, device: str
) -> Samples:
    return Samples(model.load(device), settings, piece_days)


def load_fleet(
    models: Mapping[str, PackedModel],
    settings: FleetSettings,
    weather: pd.DataFrame | None,
    device: str,
) -> Fleet:
    return Fleet(settings, {name: model.load(device) for name, model in models.items()}, weather)

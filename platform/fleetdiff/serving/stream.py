"""Endless, seeded batches of days."""

from collections.abc import Iterator
from contextlib import closing
from itertools import count
from typing import Self

import numpy as np
import torch
from pydantic import Field
from torch.utils.data import IterableDataset, get_worker_info

from fleetdiff.serving.messages import ModelInfo
from fleetdiff.serving.sources import Arrays, DaySource, Span
from fleetdiff.workflows.samples import BLOCK_DAYS, DrawSettings


class StreamSettings(DrawSettings):
    batch_size: int = Field(BLOCK_DAYS, ge=1)
    position: int = Field(0, ge=0, le=10**15)
    prefetch: int = Field(2, ge=0)
    workers: int | None = Field(None, ge=1)
    server: str | None = None


class Stream(Iterator[np.ndarray]):
    """Yields float32 kW [day, channel, step]: the days of one seed in order, however batched.

    `position` counts the days handed out. A stream opened at that position carries on from there.
    """

    def __init__(self, source: DaySource, settings: StreamSettings, info: ModelInfo) -> None:
        self.version = info.version
        self.channels = tuple(info.channels)
        self.steps = info.steps
        self.seed = settings.seed
        self.position = settings.position
        self._source = source
        self._settings = settings
        self._batches: Arrays | None = None

    def __next__(self) -> np.ndarray:
        if self._batches is None:
            self._batches = _batches(self._source, self._from_here())
        try:
            batch = next(self._batches)
        except BaseException:
            self.close()  # the next call starts afresh from `position`
            raise
        self.position += len(batch)
        return batch

    def restart(self, seed: int) -> None:
        """Go to the first day of `seed`."""
        self.close()
        self.seed, self.position = seed, 0

    def dataset(self) -> IterableDataset[torch.Tensor]:
        """The batches from `position` on, for `DataLoader(dataset, batch_size=None)`."""
        return _Dataset(self._source, self._from_here())

    def close(self) -> None:
        """Stop drawing ahead, and release any actors."""
        if self._batches is not None:
            self._batches.close()
            self._batches = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _from_here(self) -> StreamSettings:
        return StreamSettings.parse(
            self._settings.model_dump() | {"seed": self.seed, "position": self.position}
        )


class _Dataset(IterableDataset[torch.Tensor]):
    """Ranks and loader workers take batches in turn, so together they yield the plain stream."""

    def __init__(self, source: DaySource, settings: StreamSettings) -> None:
        self._source = source
        self._settings = settings
        distributed = torch.distributed.is_available() and torch.distributed.is_initialized()
        self._rank = torch.distributed.get_rank() if distributed else 0
        self._ranks = torch.distributed.get_world_size() if distributed else 1

    def __iter__(self) -> Iterator[torch.Tensor]:
        worker = get_worker_info()
        turn = self._rank + self._ranks * (worker.id if worker else 0)
        turns = self._ranks * (worker.num_workers if worker else 1)
        with closing(_batches(self._source, self._settings, turn, turns)) as batches:
            yield from map(torch.from_numpy, batches)


def _batches(source: DaySource, settings: StreamSettings, turn: int = 0, turns: int = 1) -> Arrays:
    size = settings.batch_size
    # Small batches are drawn a block at a time, unless the days between belong to others.
    together = max(1, BLOCK_DAYS // size) if turns == 1 else 1
    starts = count(settings.position + turn * size, together * size * turns)
    spans = (Span(start, together * size) for start in starts)
    with closing(source(settings, spans, settings.prefetch)) as drawn:
        for kw in drawn:
            yield from np.split(kw, together)

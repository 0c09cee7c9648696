"""Where a stream's days come from: this process, Ray actors or a server."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np
from torch.utils.data import get_worker_info

from fleetdiff.errors import InputError
from fleetdiff.model.model import Model
from fleetdiff.serving.client import Client
from fleetdiff.serving.messages import ModelInfo, SampleQuery
from fleetdiff.tracking.packed_model import PackedModel
from fleetdiff.workflows.samples import DrawSettings


class Span(NamedTuple):
    start: int
    days: int


Arrays = Generator[np.ndarray, None, None]


class Source(Protocol):
    def draw(self, settings: DrawSettings, spans: Iterator[Span], prefetch: int) -> Arrays:
        """The kW of each span in order, with up to `prefetch` drawn ahead of the reader."""


@dataclass(frozen=True)
class InProcess:
    model: Model

    def draw(self, settings: DrawSettings, spans: Iterator[Span], prefetch: int) -> Arrays:
        return _ahead(partial(_draw, settings, self.model), spans, prefetch, threads=1)


@dataclass(frozen=True)
class OnActors:
    packed: PackedModel
    workers: int

    def draw(self, settings: DrawSettings, spans: Iterator[Span], prefetch: int) -> Arrays:
        from fleetdiff.distributed.actor_pool import Samplers
        from fleetdiff.distributed.lease import leased_cluster
        from fleetdiff.distributed.pool_spec import plan_crew

        if get_worker_info() is not None:
            raise InputError("A stream on Ray actors is parallel already. Use num_workers=0.")
        with leased_cluster():
            task = partial(_draw_numbered, settings)
            samplers = Samplers(self.packed.load, task, plan_crew(self.workers), max(1, prefetch))
            with closing(samplers.results(enumerate(spans))) as results:
                early: dict[int, np.ndarray] = {}
                due = 0
                for (number, _), kw in results:
                    early[number] = kw.copy()  # Ray's own array is read-only
                    while due in early:
                        yield early.pop(due)
                        due += 1


@dataclass(frozen=True)
class FromServer:
    """Stays on the version that was served when the stream was opened."""

    client: Client
    info: ModelInfo

    def draw(self, settings: DrawSettings, spans: Iterator[Span], prefetch: int) -> Arrays:
        return _ahead(partial(self._fetch, settings), spans, prefetch, threads=prefetch)

    def _fetch(self, settings: DrawSettings, span: Span) -> np.ndarray:
        asked = settings.model_dump(include={"seed", "conditions"})
        most, stop = self.info.most_days, span.start + span.days
        pages = (
            SampleQuery(
                start=start, days=min(most, stop - start), version=self.info.version, **asked
            )
            for start in range(span.start, stop, most)
        )
        return np.concatenate([self.client.sample(self.info.model, page)[0] for page in pages])


def _draw(settings: DrawSettings, model: Model, span: Span) -> np.ndarray:
    return model.sample(
        span.days,
        seed=settings.seed,
        start=span.start,
        conditions=settings.conditions,
        sampler=settings.sampler,
    )


def _draw_numbered(settings: DrawSettings, model: Model, item: tuple[int, Span]) -> np.ndarray:
    return _draw(settings, model, item[1])


def _ahead(
    fetch: Callable[[Span], np.ndarray], spans: Iterator[Span], prefetch: int, threads: int
) -> Arrays:
    if not prefetch:
        yield from map(fetch, spans)
        return
    pool = ThreadPoolExecutor(threads, "fleetdiff-prefetch")
    try:
        coming = deque(pool.submit(fetch, span) for span in islice(spans, prefetch))
        for span in spans:
            coming.append(pool.submit(fetch, span))
            yield coming.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)

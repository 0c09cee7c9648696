"""Where a stream's days come from: this process, Ray actors or a server."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import islice, tee
from typing import NamedTuple

import numpy as np
from torch.utils.data import get_worker_info

from fleetdiff.errors import InputError
from fleetdiff.model.model import Model
from fleetdiff.serving.client import Client
from fleetdiff.serving.messages import ModelInfo, SampleQuery
from fleetdiff.workflows.samples import DrawSettings


class Span(NamedTuple):
    start: int
    days: int


Arrays = Generator[np.ndarray, None, None]

# Gives the kW of each span in order, with up to so many drawn ahead of the reader.
DaySource = Callable[[DrawSettings, Iterator[Span], int], Arrays]


def in_process(model: Model, settings: DrawSettings, spans: Iterator[Span], ahead: int) -> Arrays:
    return _ahead(partial(_draw, settings, model), spans, ahead, threads=1)


def on_actors(
    model: Model, workers: int, settings: DrawSettings, spans: Iterator[Span], ahead: int
) -> Arrays:
    from fleetdiff.distributed.actor_pool import ActorPool
    from fleetdiff.distributed.demand import plan_pool
    from fleetdiff.distributed.session import ray_cluster

    if get_worker_info() is not None:
        raise InputError("A stream on Ray actors is parallel already. Use num_workers=0.")
    with ray_cluster():
        pool = ActorPool(model.to, partial(_draw, settings), plan_pool(workers), max(1, ahead))
        spans, order = tee(spans)
        early: dict[Span, np.ndarray] = {}
        due = next(order)
        with closing(pool.results(spans)) as results:
            for span, kw in results:
                early[span] = kw.copy()  # Ray's own array is read-only
                while due in early:
                    yield early.pop(due)
                    due = next(order)


def from_server(
    client: Client, info: ModelInfo, settings: DrawSettings, spans: Iterator[Span], ahead: int
) -> Arrays:
    """Stays on the version that was served when the stream was opened."""
    asked = settings.model_dump(include={"seed", "conditions"})
    asked["version"] = info.version

    def fetch(span: Span) -> np.ndarray:
        most, stop = info.most_days, span.start + span.days
        starts = range(span.start, stop, most)
        pages = (SampleQuery(start=at, days=min(most, stop - at), **asked) for at in starts)
        return np.concatenate([client.sample(info.model, page)[0] for page in pages])

    return _ahead(fetch, spans, ahead, threads=ahead)


def _draw(settings: DrawSettings, model: Model, span: Span) -> np.ndarray:
    asked = settings.model_dump(include={"seed", "conditions", "sampler"})
    return model.sample(span.days, start=span.start, **asked)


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

"""A bounded queue of work, in which small requests share one pass through the model.

Nothing waits for company: requests are batched only when they queued while the workers were busy.
"""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

from fleetdiff.model.model import Model
from fleetdiff.model.request import Drawn, Request

BATCH_DAYS = 256


class QueueFullError(Exception):
    """The caller should come back later."""


@dataclass(frozen=True)
class Draw:
    """Days to draw, and how to turn them into a reply."""

    model: Model
    request: Request
    encode: Callable[[Drawn], bytes]


@dataclass(frozen=True, eq=False)
class _Ticket:
    work: Draw | Callable[[], bytes]
    reply: Future[bytes] = field(default_factory=Future)


class WorkQueue:
    def __init__(self, workers: int, room: int, on_batch: Callable[[int], None]) -> None:
        self._room = room
        self._on_batch = on_batch
        self._tickets: deque[_Ticket] = deque()
        self._changed = threading.Condition()
        self._closed = False
        for _ in range(workers):
            threading.Thread(target=self._work, name="fleetdiff-draw", daemon=True).start()

    def __len__(self) -> int:
        return len(self._tickets)

    def submit(self, work: Draw | Callable[[], bytes]) -> Future[bytes]:
        ticket = _Ticket(work)
        with self._changed:
            if len(self._tickets) >= self._room:
                raise QueueFullError
            self._tickets.append(ticket)
            self._changed.notify()
        return ticket.reply

    def close(self) -> None:
        """Let the workers end once the queue is empty."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _work(self) -> None:
        while batch := self._take():
            wanted = [ticket for ticket in batch if ticket.reply.set_running_or_notify_cancel()]
            if wanted:
                self._on_batch(len(wanted))
                _answer(wanted)

    def _take(self) -> list[_Ticket]:
        """The oldest ticket, and later ones for the same model while they fit in one pass."""
        with self._changed:
            self._changed.wait_for(lambda: self._tickets or self._closed)
            if not self._tickets:
                return []
            batch = [self._tickets.popleft()]
            if not isinstance(first := batch[0].work, Draw):
                return batch
            days = first.request.days
            for ticket in list(self._tickets):
                work = ticket.work
                if not isinstance(work, Draw) or work.model is not first.model:
                    continue
                if days + work.request.days <= BATCH_DAYS:
                    days += work.request.days
                    batch.append(ticket)
                    self._tickets.remove(ticket)
            return batch


def _answer(batch: list[_Ticket]) -> None:
    try:
        replies = _replies([ticket.work for ticket in batch])
    except Exception as error:
        if len(batch) == 1:
            batch[0].reply.set_exception(error)
            return
        for ticket in batch:  # one bad request must not fail those it was batched with
            _answer([ticket])
        return
    for ticket, reply in zip(batch, replies, strict=True):
        ticket.reply.set_result(reply)


def _replies(batch: list[Draw | Callable[[], bytes]]) -> list[bytes]:
    if not isinstance(batch[0], Draw):
        return [batch[0]()]
    draws = [work for work in batch if isinstance(work, Draw)]
    drawn = draws[0].model.pipeline.draw([draw.request for draw in draws])
    return [draw.encode(days) for draw, days in zip(draws, drawn, strict=True)]

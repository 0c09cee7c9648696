"""Ray actors that each load a model once and then work through a queue of tasks."""

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from typing import Any, Generic, TypeVar

import ray
from ray.exceptions import ObjectLostError, OutOfMemoryError, RayActorError, RayTaskError

from fleetdiff.distributed.devices import assigned_device, use_threads
from fleetdiff.distributed.resources import ActorPoolSpec, Allocation
from fleetdiff.distributed.waiting import Waiting
from fleetdiff.errors import FleetdiffError, last_line

ATTEMPTS = 4

Item = TypeVar("Item")
Result = TypeVar("Result")


class SamplingActor:
    def __init__(self, load: Callable[[str], Any]) -> None:
        use_threads(1)
        self._loaded = load(assigned_device())

    def ready(self) -> None:
        """Answers once the actor has a place and a model."""

    def run(self, task: Callable[[Any, Any], Any], item: Any) -> Any:
        return task(self._loaded, item)


class ActorPool(Generic[Item, Result]):
    """Runs `task(loaded, item)` for every item, where each actor makes `loaded` by `load(device)`.

    Only an actor that has answered gets work, so one that waits for a node holds nothing up.
    A dead actor is replaced and its items are done again, so a task must be safe to repeat.
    """

    def __init__(
        self,
        load: Callable[[str], Any],
        task: Callable[[Any, Item], Result],
        pool_spec: ActorPoolSpec,
        depth: int = 1,
    ) -> None:
        self._load = ray.put(load)
        self._task = task
        self._spec = pool_spec
        self._depth = depth
        self._actors: set[Any] = set()
        self._calling: dict[ray.ObjectRef, Any] = {}
        self._running: dict[ray.ObjectRef, tuple[Any, Item]] = {}
        self._free_slots: deque[Any] = deque()
        self._again: deque[Item] = deque()
        self._losses: Counter[Item] = Counter()
        self._failed_starts = 0

    def results(self, items: Iterable[Item]) -> Generator[tuple[Item, Result], None, None]:
        """Each item with its result, as they finish. Closing the generator ends the actors."""
        waiting = iter(items)
        try:
            for _ in range(self._spec.size):
                self._start_actor()
            while self._hand_out(waiting):
                answer = self._next_answer()
                if answer in self._calling:
                    self._welcome(answer)
                else:
                    yield from self._collect(answer)
        finally:
            if ray.is_initialized():
                for actor in self._actors:
                    ray.kill(actor)

    def _start_actor(self) -> None:
        options = {"num_cpus": 1, "num_gpus": self._spec.gpu_share}
        actor: Any = ray.remote(SamplingActor).options(**options).remote(self._load)
        self._actors.add(actor)
        for _ in range(self._depth):
            self._call(actor)

    def _call(self, actor: Any) -> None:
        """Each answer earns the actor one slot for work."""
        self._calling[actor.ready.remote()] = actor

    def _hand_out(self, waiting: Iterable[Item]) -> bool:
        """Fill the free slots, and say whether any work is left."""
        while True:
            if not self._again:
                self._again.extend(islice(waiting, 1))
            if not (self._again and self._free_slots):
                return bool(self._again or self._running)
            actor, item = self._free_slots.popleft(), self._again.popleft()
            self._running[actor.run.remote(self._task, item)] = (actor, item)

    def _next_answer(self) -> ray.ObjectRef:
        waiting = Waiting(f"a sampler with {Allocation(1, 1, self._spec.gpu_share, 1)}")
        while True:
            answers, _ = ray.wait([*self._running, *self._calling], timeout=1)
            if answers:
                return answers[0]
            if not self._running:
                waiting.check()

    def _welcome(self, answer: ray.ObjectRef) -> None:
        actor = self._calling.pop(answer)
        try:
            ray.get(answer)
        except (RayActorError, OutOfMemoryError) as error:
            self._failed_starts += actor in self._actors
            if self._failed_starts >= ATTEMPTS * min(self._spec.size, ATTEMPTS):
                raise FleetdiffError(f"Samplers fail to start: {last_line(error)}") from error
            self._replace(actor)
        else:
            self._failed_starts = 0
            self._free(actor)

    def _collect(self, answer: ray.ObjectRef) -> list[tuple[Item, Result]]:
        actor, item = self._running.pop(answer)
        try:
            result = ray.get(answer)
        except RayTaskError as error:
            raise error.cause if isinstance(error.cause, FleetdiffError) else error from None
        except (RayActorError, OutOfMemoryError, ObjectLostError) as error:
            self._losses[item] += 1
            if self._losses[item] >= ATTEMPTS:
                raise FleetdiffError(
                    f"A sampler died on the same work {ATTEMPTS} times: {last_line(error)} "
                    "Check the nodes' memory, then run the command again."
                ) from error
            self._again.appendleft(item)
            self._replace(actor)
            return []
        self._free(actor)
        return [(item, result)]

    def _free(self, actor: Any) -> None:
        if actor in self._actors:
            self._free_slots.append(actor)

    def _replace(self, actor: Any) -> None:
        if actor not in self._actors:
            return
        ray.kill(actor)
        self._actors.remove(actor)
        self._start_actor()
        # Idle actors may have gone down with the same node, and would each lose the item again.
        while self._free_slots:
            self._call(self._free_slots.pop())

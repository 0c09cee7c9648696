"""The models that a server offers, each following its alias in the registry."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.model.model import Model
from fleetdiff.serving.messages import ModelInfo
from fleetdiff.tracking.resolve import ResolvedModel, resolve_model

POLL_SECONDS, RECHECK_SECONDS = 2.0, 60
VERSIONS_KEPT = 8  # in memory; any other is loaded when it is asked for
MOST_NEWS = 100

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Served:
    info: ModelInfo
    model: Model
    checked: float  # when the registry was last asked about it


class Offer:
    """One name. A new version replaces `current` only once it has loaded and drawn a day."""

    def __init__(self, reference: str, device: str, tell: Callable[[str], None]) -> None:
        self._reference, self._device, self._tell = reference, device, tell
        self._lock = threading.Lock()
        self._loaded: dict[int | None, Served] = {}
        self.current = self._served(resolve_model(reference))
        self.stale = False

    def refresh(self) -> None:
        if self.current.info.version is None:
            return
        with self._lock:
            try:
                self._follow(resolve_model(self._reference))
            except Exception as error:  # whatever ails the registry, the loaded model still serves
                if not self.stale:
                    self._tell(f"Cannot follow {self._reference}: {error}")
                self.stale = True
            else:
                self.stale = False

    def version(self, number: int) -> Served:
        """Any registered one. Its verdict is looked up again, but not for every request."""
        served = self._loaded.get(number)
        if served and time.monotonic() - served.checked < RECHECK_SECONDS:
            return served
        if self.current.info.version is None:
            raise InputError("A model folder has no versions.")
        with self._lock:
            try:
                return self._served(resolve_model(f"models:/{self.current.info.model}/{number}"))
            except FleetdiffError:
                if served is None:
                    raise
                self._loaded[number] = replace(served, checked=time.monotonic())
                return served

    def _follow(self, found: ResolvedModel) -> None:
        old, self.current = self.current.model, self._served(found)
        if (new := self.current.model).version != old.version:
            self._tell(f"Now serving {new.reference} in place of {old.reference}.")
            if earlier := self._loaded.get(old.version):  # it may have been rolled back
                self._loaded[old.version] = replace(earlier, checked=-math.inf)
        for caution in new.cautions:
            if caution not in old.cautions:
                self._tell(f"Warning: {caution}")

    def _served(self, found: ResolvedModel) -> Served:
        if known := self._loaded.get(found.version):
            model = Model(known.model.pipeline, found.name, found.version, found.cautions)
        else:
            model = found.load().to(self._device)
            model.sample(1)
        served = Served(ModelInfo.of(model), model, time.monotonic())
        others = [item for item in self._loaded.items() if item[0] != found.version]
        self._loaded = dict([*others, (found.version, served)][-VERSIONS_KEPT:])
        return served


class Catalog:
    def __init__(self, references: Sequence[str], device: str = "cpu") -> None:
        # For the command, which sees no replica's log.
        self.news: deque[str] = deque(maxlen=MOST_NEWS)
        offers = [Offer(reference, device, self._tell) for reference in references]
        check_distinct([offer.current.info.model for offer in offers])
        self.offers = {offer.current.info.model: offer for offer in offers}

    def follow(self, stop: threading.Event) -> None:
        """Poll the registry until told to stop."""
        while not stop.wait(POLL_SECONDS):
            for offer in self.offers.values():
                offer.refresh()

    def _tell(self, text: str) -> None:
        logger.warning(text)
        self.news.append(f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC {text}")


def check_distinct(names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"Two models would be served as {name!r}. Give each name once.")

"""The models that a server offers, each following its alias in the registry."""

import logging
import threading
from collections.abc import Sequence
from dataclasses import dataclass

from fleetdiff.errors import InputError
from fleetdiff.model.model import Model
from fleetdiff.serving.messages import ModelInfo
from fleetdiff.tracking.resolve import ResolvedModel, resolve_model

POLL_SECONDS = 2.0
VERSIONS_KEPT = 4  # so that a stream which began on one version can stay on it

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Served:
    info: ModelInfo
    model: Model


class Offer:
    """One name. A new version replaces `current` only once it has loaded and drawn a day."""

    def __init__(self, reference: str, device: str) -> None:
        self._reference = reference
        self._device = device
        self._lock = threading.Lock()
        self.current = self._load(resolve_model(reference))
        self.recent = {self.current.info.version: self.current}
        self.stale = False

    def refresh(self) -> None:
        if self.current.info.version is None:
            return
        with self._lock:
            try:
                self._follow(resolve_model(self._reference))
            except Exception as error:  # whatever ails the registry, the loaded model still serves
                if not self.stale:
                    logger.warning("Cannot follow %s: %s", self._reference, error)
                self.stale = True
            else:
                self.stale = False

    def _follow(self, found: ResolvedModel) -> None:
        if found.version == self.current.info.version:
            return
        served = self.recent.get(found.version) or self._load(found)
        older = [item for item in self.recent.items() if item[0] != found.version]
        self.recent = dict([*older, (found.version, served)][-VERSIONS_KEPT:])
        self.current = served

    def _load(self, found: ResolvedModel) -> Served:
        model = found.load().to(self._device)
        model.sample(1)
        return Served(ModelInfo.of(model), model)


class Catalog:
    def __init__(self, references: Sequence[str], device: str = "cpu") -> None:
        offers = [Offer(reference, device) for reference in references]
        check_distinct([offer.current.info.model for offer in offers])
        self.offers = {offer.current.info.model: offer for offer in offers}

    def follow(self, stop: threading.Event) -> None:
        """Poll the registry until told to stop."""
        while not stop.wait(POLL_SECONDS):
            for offer in self.offers.values():
                offer.refresh()


def check_distinct(names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"Two models would be served as {name!r}. Give each name once.")

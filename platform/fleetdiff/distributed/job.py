"""What a worker of Ray Train or Ray Tune is sent."""

import os
from dataclasses import dataclass, field
from typing import Any

from fleetdiff.customers.conditions import Context
from fleetdiff.data.split import Split
from fleetdiff.model.model import Model
from fleetdiff.model.settings import ModelSettings
from fleetdiff.storage.location import Files
from fleetdiff.training.groundwork import Groundwork
from fleetdiff.training.hooks import Hooks
from fleetdiff.training.presets import LIMIT_VARIABLE


@dataclass(frozen=True, repr=False)
class TrainJobSpec:
    split: Split
    settings: ModelSettings
    context: Context
    start_from: Model | None
    groundwork: Groundwork | None = None  # the worker lays that of a split which holds all days
    minutes_limit: str = field(default_factory=lambda: os.environ.get(LIMIT_VARIABLE, ""))

    def fit(self, hooks: Hooks, device: str, resume: Files | None = None) -> Model:
        from fleetdiff.training.fit import fit  # keeps torch out of the driver

        os.environ[LIMIT_VARIABLE] = self.minutes_limit  # the driver's, not this node's
        data = self.split, self.settings, self.context
        given: dict[str, Any] = {"start_from": self.start_from, "groundwork": self.groundwork}
        return fit(*data, hooks=hooks, device=device, resume=resume, **given)

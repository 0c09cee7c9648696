"""What a model's workers tell the driver."""

from dataclasses import dataclass, field

from fleetdiff.model.model import Model
from fleetdiff.storage.location import Files
from fleetdiff.training.hooks import StepReport


@dataclass(frozen=True)
class Heartbeat:
    """The workers have their room, and are at work."""


@dataclass(frozen=True)
class Checkpoint:
    files: Files = field(repr=False)


@dataclass(frozen=True)
class Finished:
    model: Model


@dataclass(frozen=True)
class Failed:
    reason: str
    resumable: bool  # False if the same training would fail the same way again


Event = Heartbeat | StepReport | Checkpoint | Finished | Failed

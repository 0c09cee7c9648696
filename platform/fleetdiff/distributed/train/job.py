"""What a training worker is sent."""

from dataclasses import dataclass

from fleetdiff.customers.conditions import Context
from fleetdiff.data.days import Split
from fleetdiff.model.settings import ModelSettings
from fleetdiff.storage.folder_bytes import Files


@dataclass(frozen=True, repr=False)
class Lesson:
    split: Split
    settings: ModelSettings
    context: Context
    start_from: Files | None
    checkpoint_seconds: float
    minutes_limit: str  # the driver's FLEETDIFF_MINUTES_LIMIT

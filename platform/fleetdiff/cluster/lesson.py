"""What a training worker is sent."""

from dataclasses import dataclass

from fleetdiff.cluster.folder_bytes import Files
from fleetdiff.customers.conditions import Context
from fleetdiff.data.days import Split
from fleetdiff.model.settings import ModelSettings


@dataclass(frozen=True, repr=False)
class Lesson:
    split: Split
    settings: ModelSettings
    context: Context
    start_from: Files | None
    checkpoint_seconds: float
    minutes_limit: str  # the driver's FLEETDIFF_MINUTES_LIMIT

"""Load a model into this process."""

from pathlib import Path

from fleetdiff.model.model import Model
from fleetdiff.tracking.resolve import resolve_model


def load_model(model: str | Path) -> Model:
    """Load `homes`, `homes@champion`, `homes/3` or a model folder. No cluster is started."""
    return Model.load(resolve_model(model).folder)

"""The `retrain:` section of a study file."""

from pydantic import Field

from fleetdiff.data.days import FEWEST_DAYS, MOST_HELD_OUT_DAYS
from fleetdiff.settings import Settings


class GateSettings(Settings):
    """What a challenger must show to become champion."""

    min_gain: float = Field(0, ge=-1, le=1, description="AUC by which it must beat the champion.")
    max_auc: float = Field(0.95, ge=0.5, le=1, description="Whatever the champion scores.")
    daily_peak: float = Field(0.05, ge=0, description="Relative error that always passes.")
    daily_energy: float = Field(0.05, ge=0, description="Relative error that always passes.")
    energy_spread: float = Field(0.10, ge=0, description="Relative error that always passes.")
    fleet_peak: float = Field(0.10, ge=0, description="Relative error that always passes.")
    max_error: float = Field(
        0.25, ge=0, description="Whatever the champion's. Twice for the spread."
    )
    keep_months: bool = Field(True, description="It must know every month the champion does.")
    min_novelty: float = Field(0.8, ge=0)


class RetrainSettings(Settings):
    minutes: float | None = Field(None, gt=0, description="Of a challenger. Default: the model's.")
    warm_start: bool = Field(True, description="Start from the champion's weights.")
    recent_dates: int = Field(28, ge=1, description="The latest dates, which judge both models.")
    min_days: int = Field(
        100,
        ge=FEWEST_DAYS,
        le=MOST_HELD_OUT_DAYS,
        description="Of all meters together. More dates are taken, or awaited, to reach it.",
    )
    gates: GateSettings = GateSettings()

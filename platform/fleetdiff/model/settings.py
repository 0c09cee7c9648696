"""What a user may choose about a model, and the presets that choose the rest."""

import os
from typing import Any, Literal

from pydantic import Field

from fleetdiff.errors import InputError
from fleetdiff.settings import Settings

LIMIT_VARIABLE = "FLEETDIFF_MINUTES_LIMIT"
PAPER_FOLDING = {1440: 8}
FOLDING = {24: 2, 48: 4, 96: 4, 144: 6, 288: 8, 720: 12, 1440: 16}  # for up to so many steps a day
VALUES_PER_BATCH = 24_000

PRESETS: dict[str, dict[str, Any]] = {
    "quick": {"minutes": 2, "width": 64, "depth": 3, "rate": 8e-3},
    "standard": {"minutes": 10, "width": 96, "depth": 4, "rate": 6e-3},
    "paper": {
        "iterations": 100_000,
        "width": 512,
        "depth": 12,
        "batch": 64,
        "rate": 1e-4,
        "tail": "empirical",
        "distil": False,
    },
}


class ModelSettings(Settings):
    """What is left unset is chosen by the preset and the data."""

    preset: Literal["quick", "standard", "paper"] = "standard"
    minutes: float | None = Field(None, gt=0, description="Wall-clock budget of the training loop.")
    iterations: int | None = Field(None, ge=1, description="A budget that repeats exactly.")
    folding: int | None = Field(None, ge=1, description="Steps per token. Must divide the day.")
    width: int | None = Field(None, ge=8, le=4096, multiple_of=8)
    depth: int | None = Field(None, ge=1, le=64)
    batch: int | None = Field(None, ge=4, le=65_536, description="Days per step and worker.")
    rate: float | None = Field(None, gt=0, description="Peak learning rate.")
    tail: Literal["fitted", "empirical"] | None = None
    distil: bool | None = Field(None, description="Also train the few-step sampler.")
    seed: int = Field(0, ge=0, lt=2**63)

    @property
    def budget_seconds(self) -> float | None:
        minutes = [self._chosen().get("minutes"), _minutes_limit()]
        return min((60 * value for value in minutes if value), default=None)

    def resolved(self, steps: int, days: int | None = None) -> "Recipe":
        """Every choice made, for so many training days of so many steps."""
        paper = self.preset == "paper"
        folding = PAPER_FOLDING.get(steps, 1) if paper else _folding(steps)
        batch = min(256, VALUES_PER_BATCH // steps // 16 * 16)
        if days is not None:  # a small set gains more from many steps than from large ones
            batch = min(batch, max(64, days // 16 // 32 * 32))
        defaults = {"folding": folding, "batch": batch, "tail": "fitted", "distil": True}
        recipe = Recipe.model_validate(defaults | self._chosen())
        if steps % recipe.folding:
            divisors = ", ".join(str(n) for n in range(1, min(steps, 32) + 1) if steps % n == 0)
            raise InputError(
                f"A folding of {recipe.folding} does not divide a day of {steps} steps. "
                f"Use one of {divisors}."
            )
        if paper and recipe.distil:
            raise InputError("The paper preset is not distilled. Remove `distil`.")
        return recipe

    def _chosen(self) -> dict[str, Any]:
        preset = dict(PRESETS[self.preset])
        if self.minutes or self.iterations:
            preset |= {"minutes": None, "iterations": None}
        return preset | self.model_dump(exclude_none=True)


class Recipe(ModelSettings):
    """Settings with nothing left open."""

    folding: int = Field(ge=1)
    width: int = Field(ge=8, le=4096, multiple_of=8)
    depth: int = Field(ge=1, le=64)
    batch: int
    rate: float
    tail: Literal["fitted", "empirical"]
    distil: bool


def _folding(steps: int) -> int:
    wanted = next(folding for most, folding in FOLDING.items() if steps <= most)
    wanted = min(wanted, max(1, steps // 12))
    return max(folding for folding in range(1, wanted + 1) if steps % folding == 0)


def _minutes_limit() -> float | None:
    text = os.environ.get(LIMIT_VARIABLE)
    try:
        limit = float(text) if text else None
    except ValueError:
        limit = 0
    if limit is not None and not limit > 0:
        raise InputError(f"{LIMIT_VARIABLE} is {text!r}. Set it to a number above 0, or unset it.")
    return limit

"""What a user may choose about a model. training/presets.py chooses the rest."""

from typing import Literal

from pydantic import Field

from fleetdiff.data.steps import largest_divisor
from fleetdiff.settings import Settings

MOST_STEPS, COARSE_STEPS = 96, 48  # a longer day is drawn in at most so many, and then refined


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


class Recipe(ModelSettings):
    """Settings with nothing left open."""

    folding: int = Field(ge=1)
    width: int = Field(ge=8, le=4096, multiple_of=8)
    depth: int = Field(ge=1, le=64)
    batch: int
    rate: float
    tail: Literal["fitted", "empirical"]
    distil: bool


def block_of(settings: ModelSettings, steps: int) -> int:
    """How many of a day's steps the diffusion network draws as one, for the refiner to fill in."""
    if settings.preset == "paper" or steps <= MOST_STEPS:
        return 1
    return steps // largest_divisor(steps, COARSE_STEPS)


def coarse_recipe(recipe: Recipe, steps: int) -> Recipe:
    """Of the diffusion network. A token spans the same time, as far as whole blocks allow."""
    block = block_of(recipe, steps)
    folding = largest_divisor(steps // block, recipe.folding // block)
    return recipe.model_copy(update={"folding": folding})

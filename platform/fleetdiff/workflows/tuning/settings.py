"""The `tune:` section of a study file."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from fleetdiff.settings import Settings, as_list

Folding = Annotated[int, Field(ge=1)]
Depth = Annotated[int, Field(ge=1, le=64)]
Width = Annotated[int, Field(ge=8, le=4096, multiple_of=8)]
Rate = Annotated[float, Field(gt=0)]


class TuneSettings(Settings):
    """Every combination is a trial. An empty list keeps the study's own value."""

    folding: Annotated[tuple[Folding, ...] | None, BeforeValidator(as_list)] = Field(
        None, description="Default: the model's own, about half of it, and double or a quarter."
    )
    depth: Annotated[tuple[Depth, ...], BeforeValidator(as_list)] = (2, 4)
    width: Annotated[tuple[Width, ...], BeforeValidator(as_list)] = ()
    rate: Annotated[tuple[Rate, ...], BeforeValidator(as_list)] = ()
    trials: int | None = Field(None, ge=1, description="Try only so many of the combinations.")
    minutes: float | None = Field(None, gt=0, description="Of each trial. Default: the model's.")
    stop_early: bool = Field(True, description="Stop trials that lag behind the others.")
    tolerance: float = Field(
        0, ge=0, le=0.5, description="The cheapest trial within this much of the best AUC wins."
    )

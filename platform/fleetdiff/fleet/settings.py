"""The fleet file: how many meters, over which dates, and what each of them has."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from fleetdiff.settings import Settings

FIRST_DATE, LAST_DATE = date(1900, 1, 1), date(2200, 12, 31)
MOST_YEARS = 50


class Component(Settings):
    """One model's part in a fleet, such as the heat pumps."""

    model: str = Field(min_length=1)
    name: str | None = Field(None, min_length=1, description="Its channel. Default: the model's.")
    share: float = Field(1, gt=0, le=1, description="Of the meters that have it.")
    annual_kwh: float | None = Field(None, gt=0, description="Mean of those, in a usual year.")
    kwp: float | None = Field(None, gt=0, description="Installed PV of each.")
    trained_kwp: float | None = Field(None, gt=0, description="Mean of the measured rooftops.")
    conditions: dict[str, bool | int | float | str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.annual_kwh and self.kwp:
            raise ValueError("annual_kwh and kwp both set the size. Keep one")
        if self.trained_kwp and not self.kwp:
            raise ValueError("trained_kwp only serves kwp. Add that, or remove it")
        return self


class FleetSettings(Settings):
    version: Literal[1] = 1
    meters: int = Field(ge=1, le=10**8)
    start: date = Field(ge=FIRST_DATE)
    end: date = Field(le=LAST_DATE, description="The last day, included.")
    scenarios: int = Field(1, ge=1, le=10**5)
    seed: int = Field(0, ge=0, lt=2**63)
    weather: str | None = None
    components: list[Component] = Field(min_length=1)

    @property
    def years(self) -> range:
        return range(self.start.year, self.end.year + 1)

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"the end, {self.end}, is before the start, {self.start}. Swap them")
        if (self.end - self.start).days > 366 * MOST_YEARS:
            raise ValueError(
                f"a fleet spans {MOST_YEARS} years at most. Use more scenarios instead"
            )
        return self

"""A reason not to train on some readings."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

Cause = Literal["scale", "clock", "meters", "days", "future", "ends_early"]


@dataclass(frozen=True)
class Hold:
    cause: Cause
    since: date
    evidence: str


def times(factor: float) -> str:
    return f"{float(f'{factor:.2g}'):,g} times"

"""A figure, and how far chance alone would move it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float  # one standard error

"""The clock that every baseline trains against."""

import time
from collections.abc import Iterator


def fractions_spent(seconds: float) -> Iterator[float]:
    """The share of the budget used, before each step, until none is left. Always one step."""
    started = time.monotonic()
    spent = 0.0
    while spent < 1:
        yield spent
        spent = (time.monotonic() - started) / seconds

"""Progress on standard error."""

import sys

from tqdm import tqdm

LOG_INTERVAL_SECONDS = 30


def say(text: str) -> None:
    """A line that leaves any bar whole."""
    tqdm.write(text, sys.stderr)


def progress_bar(label: str, total: float | None, unit: str = "it") -> tqdm:
    """A bar that redraws smoothly on a terminal, and seldom in a log."""
    interval = 0.2 if sys.stderr.isatty() else LOG_INTERVAL_SECONDS
    return tqdm(
        desc=label,
        total=total,
        unit=unit,
        unit_scale=True,
        mininterval=interval,
        maxinterval=LOG_INTERVAL_SECONDS,
        delay=1,
    )


def budget_bar(label: str, models: int = 1) -> tqdm:
    """For shares of a training budget, which have no unit and no rate."""
    bar = progress_bar(label, models)
    bar.bar_format = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    return bar

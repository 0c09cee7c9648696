"""`inspect`: what meter files hold, and each thing assumed or dropped in reading them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fleetdiff.data.complete import usable_days
from fleetdiff.data.days import FEWEST_DAYS
from fleetdiff.data.notes import counted
from fleetdiff.data.options import ReadOptions
from fleetdiff.readers.overview import Overview, overview
from fleetdiff.readers.read import read_readings


@dataclass(frozen=True)
class Inspected(Overview):
    complete_days: int  # those that training would use

    def summary(self) -> str:
        verdict = f"{counted(self.complete_days, 'complete day')} to learn from"
        shortfall = f", but training needs {FEWEST_DAYS}" * (self.complete_days < FEWEST_DAYS)
        return f"{super().summary()}\n\n{verdict}{shortfall}."


def inspect(files: Sequence[str | Path] | str | Path, **read: Any) -> Inspected:
    """Read files, folders or patterns, and write nothing. `read` holds the reading options."""
    readings = read_readings(files, ReadOptions.parse(read, "Options"))
    days, left_out = usable_days(readings)
    found = overview(replace(readings, notes=(*readings.notes, *left_out)))
    return Inspected(**vars(found), complete_days=len(days))

"""`inspect`: what meter files hold, and each thing assumed or dropped in reading them."""

from dataclasses import dataclass, replace
from typing import Any

from fleetdiff.data.complete import usable_days
from fleetdiff.data.days import FEWEST_DAYS
from fleetdiff.data.notes import counted
from fleetdiff.data.options import ReadOptions
from fleetdiff.readers.frames import Tables
from fleetdiff.readers.overview import Overview, overview
from fleetdiff.readers.read import read_readings


@dataclass(frozen=True)
class Inspected(Overview):
    complete_days: int  # those that training would use

    def summary(self) -> str:
        verdict = f"{counted(self.complete_days, 'complete day')} to learn from"
        shortfall = f", but training needs {FEWEST_DAYS}" * (self.complete_days < FEWEST_DAYS)
        return f"{super().summary()}\n\n{verdict}{shortfall}."


def inspect(files: Tables, **read: Any) -> Inspected:
    """Read meter data and say what it holds, and what was assumed or dropped. Nothing is written.

    Parameters
    ----------
    files : frame or path
        Meter readings: a file, folder or pattern (local or s3://), a pandas DataFrame, an Arrow
        table, or a list of those.
    **read
        The reading options of docs/your-data.md, such as `unit="kWh"` and
        `timezone="Europe/London"`. By default each is worked out from the data.

    Returns
    -------
    Inspected
        `meters`, `resolution`, `zone`, `complete_days`, `notes`, and for each of the `series` its
        energy in kWh and peak in kW.
    """
    readings = read_readings(files, ReadOptions.parse(read, "Options"))
    days, left_out = usable_days(readings)
    found = overview(replace(readings, notes=(*readings.notes, *left_out)))
    return Inspected(**vars(found), complete_days=len(days))

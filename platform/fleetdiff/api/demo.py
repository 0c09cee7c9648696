"""`demo`: the whole job on a simulated fleet, with nothing to download."""

import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fleetdiff.api.evaluate import Evaluated, evaluate
from fleetdiff.api.generate import generate
from fleetdiff.api.run import StudyResult, run
from fleetdiff.data.simulate import simulated_fleet
from fleetdiff.evaluation.metrics.diversity import HOURS_PER_YEAR
from fleetdiff.evaluation.reports.fleet import ranking_lines
from fleetdiff.progress import say
from fleetdiff.storage.location import Location, output_folder
from fleetdiff.tracking.resolve import load_model
from fleetdiff.workflows.plans import plan_study
from fleetdiff.workflows.study import Study

STUDY: dict[str, Any] = {  # conf/demo.yaml is this, with comments
    "name": "demo",
    "datasets": [{"name": "demo", "simulated": True, "resolutions": ["30min", "1h"]}],
    "model": {"preset": "quick", "minutes": 1.25},
    "evaluate": {"baselines": False},
    "sample": {"days": 2000},
    "out": "fleetdiff-demo",
}
RATINGS = {"Ash Lane": 15, "Brook Road": 25, "Cedar Close": 10, "Dock Street": 16}  # kVA
WINTER = {"start": "2030-01-01", "end": "2030-02-28"}
SCENARIOS = 30


@dataclass(frozen=True)
class Demo:
    study: StudyResult
    readings: str
    picture: str | None
    fleet: str | None = None
    transformers: Evaluated | None = None

    @property
    def failed(self) -> bool:
        return self.study.failed

    def summary(self) -> str:
        if self.failed or not (self.transformers and self.transformers.planning):
            return self.study.summary()
        ranking = "\n".join(ranking_lines(self.transformers.planning))
        return (
            f"{self.study.summary()}\n\n"
            f"A winter of the same homes, from their bills, on four transformers.\n{ranking}\n\n"
            "The meters were simulated: none of this is measured data.\n"
            f"  Readings: {self.readings}\n"
            f"  Picture:  {self.picture}\n"
            f"  Fleet:    {self.fleet}\n"
            f"  Ranking:  {self.transformers.report}\n\n"
            "To do the same with a file of your own in place of the simulated one:\n"
            f"  fleetdiff inspect {shlex.quote(self.readings)}\n"
            f"  fleetdiff train {shlex.quote(self.readings)} --name homes --minutes 2\n"
            "  fleetdiff generate homes --meters 50 --start 2030-01-01 --end 2030-01-31 --out fleet"
        )


def demo(
    *, out: str | Path = "fleetdiff-demo", minutes: float | None = None, overwrite: bool = False
) -> Demo:
    """Train on a simulated fleet, and go on to days, a fleet and a ranking of its transformers.

    Parameters
    ----------
    out : path, default "fleetdiff-demo"
        The folder for all of it.
    minutes : float, optional
        Training budget of each model, in minutes. By default 1.25.
    overwrite : bool, default False
        Replace the days and the fleet of an earlier demo.

    Returns
    -------
    Demo
        The `study` that ran, where the `readings`, the `picture` and the `fleet` are, and the
        evaluation of its `transformers`.
    """
    values = STUDY | {"out": out}
    if minutes is not None:
        values["model"] = STUDY["model"] | {"minutes": minutes}
    study, folder = Study.parse(values, "Options"), output_folder(out)
    say("Simulating a year of 40 homes, and learning from it.")
    readings, table = folder / "simulated-meters.csv", simulated_fleet()[0]
    if not readings.exists():
        with readings.writing() as draft:
            table.to_csv(draft, index=False)
    result = run(values, promote=True, overwrite=overwrite)
    first = result.models[0]
    if not first.model:
        return Demo(result, str(readings), None)
    picture = _draw(study, first.model, folder / "simulated-and-synthetic.png")
    own = folder / first.name / f"v{first.version}"
    customers, ratings = _write_lists(table, folder)
    asked: dict[str, Any] = {"customers": customers, "scenarios": SCENARIOS, **WINTER}
    fleet = generate(first.model, out=str(own / "fleet"), overwrite=overwrite, **asked).folder
    ranked = evaluate(fleet, table, ratings=ratings, out=str(own / "transformers.html"))
    return Demo(result, str(readings), picture, fleet, ranked)


def _write_lists(readings: pd.DataFrame, folder: Location) -> tuple[str, str]:
    """As files, for a planner to copy the layout from."""
    kwh = (HOURS_PER_YEAR * readings.groupby("meter_id")["kw"].mean()).round().astype(int)
    customers = pd.DataFrame({"group": np.resize(list(RATINGS), len(kwh)), "annual_kwh": kwh})
    ratings = pd.Series(RATINGS, name="kva").rename_axis("group")
    files = folder / "customers.csv", folder / "ratings.csv"
    for file, table in zip(files, (customers, ratings), strict=True):
        file.write_bytes(table.to_csv().encode())
    return str(files[0]), str(files[1])


def _draw(study: Study, model: str, picture: Location) -> str:
    from fleetdiff.evaluation.reports.pictures import write_days_picture

    held_out = plan_study(study)[0].split.test.kw
    with picture.writing() as draft:
        write_days_picture(held_out, load_model(model).sample(len(held_out)), draft, "Simulated")
    return str(picture)

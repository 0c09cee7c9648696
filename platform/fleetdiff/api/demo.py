"""`demo`: the whole job on a simulated fleet, with nothing to download."""

import shlex
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fleetdiff.api.run import StudyResult, run
from fleetdiff.data.simulate import simulated_fleet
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


@dataclass(frozen=True)
class Demo:
    study: StudyResult
    readings: str
    picture: str | None

    @property
    def failed(self) -> bool:
        return self.study.failed

    def summary(self) -> str:
        if self.failed:
            return self.study.summary()
        return (
            f"{self.study.summary()}\n\n"
            "The meters were simulated: none of this is measured data.\n"
            f"  Readings: {self.readings}\n"
            f"  Picture:  {self.picture}\n\n"
            "To do the same with a file of your own in place of the simulated one:\n"
            f"  fleetdiff inspect {shlex.quote(self.readings)}\n"
            f"  fleetdiff train {shlex.quote(self.readings)} --name homes --minutes 2\n"
            "  fleetdiff sample homes --days 1000 --out homes-days"
        )


def demo(
    *, out: str | Path = "fleetdiff-demo", minutes: float | None = None, overwrite: bool = False
) -> Demo:
    """Train two resolutions on a simulated fleet, judge them, and write days and a picture.

    Parameters
    ----------
    out : path, default "fleetdiff-demo"
        The folder for all of it.
    minutes : float, optional
        Training budget of each model, in minutes. By default 1.25.
    overwrite : bool, default False
        Replace the days of an earlier demo.

    Returns
    -------
    Demo
        The `study` that ran, and where the `readings` and the `picture` are.
    """
    values = STUDY | {"out": out}
    if minutes is not None:
        values["model"] = STUDY["model"] | {"minutes": minutes}
    study, folder = Study.parse(values, "Options"), output_folder(out)
    print("Simulating a year of 40 homes, and learning from it.", file=sys.stderr)
    readings = folder / "simulated-meters.csv"
    if not readings.exists():
        with readings.writing() as draft:
            simulated_fleet()[0].to_csv(draft, index=False)
    result = run(values, promote=True, overwrite=overwrite)
    model = result.models[0].model
    picture = _draw(study, model, folder / "simulated-and-synthetic.png") if model else None
    return Demo(result, str(readings), picture)


def _draw(study: Study, model: str, picture: Location) -> str:
    from fleetdiff.evaluation.reports.pictures import write_days_picture

    held_out = plan_study(study)[0].split.test.kw
    with picture.writing() as draft:
        write_days_picture(held_out, load_model(model).sample(len(held_out)), draft, "Simulated")
    return str(picture)

"""Score `fill` on meters that a model never saw, and time it against `generate`.

    python $FLEETDIFF_SHARED/tools/blind.py hide READINGS hidden
    fleetdiff train hidden/train.parquet --weather WEATHER --name homes --minutes 10
    python benchmarks/fill.py homes hidden --weather WEATHER

Times are of whole calls, with reading and writing, in one process. Pin it to one core.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

import fleetdiff
from fleetdiff.workflows import writing

SCENARIOS = 10
TASKS = {"gaps": "gappy.parquet", "coarse": "coarse.parquet"}


def timed(function, *arguments, **options) -> float:
    began = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("hidden", type=Path, help="the folder that `blind.py hide` wrote")
    parser.add_argument("--weather")
    given = parser.parse_args()
    blind = Path(os.environ["FLEETDIFF_SHARED"], "tools", "blind.py")
    writing.SMALL_WORK = float("inf")  # no actors, whose start would count against both
    model, truth = (
        fleetdiff.load_model(given.model),
        pd.read_parquet(given.hidden / "truth.parquet"),
    )
    meters, dates = truth["meter_id"].nunique(), truth["timestamp"].dt.date
    days = meters * ((dates.max() - dates.min()).days + 1)
    shared = {"scenarios": SCENARIOS, "weather": given.weather}
    model.sample(1)  # loads torch
    with tempfile.TemporaryDirectory() as work:
        fleet = {"meters": meters, "start": dates.min(), "end": dates.max()}
        seconds = timed(fleetdiff.generate, model, out=f"{work}/fleet", **fleet, **shared)
        figures = {"generate_ms_a_day": 1e3 * seconds / (SCENARIOS * days)}
        for task, file in TASKS.items():
            out = f"{work}/{task}"
            seconds = timed(fleetdiff.fill, model, given.hidden / file, out=out, **shared)
            drawn = pd.read_parquet(out, filters=[("scenario", "=", 0), ("measured", "=", False)])
            count = drawn.groupby(["meter_id", drawn["timestamp"].dt.date]).ngroups
            scores = subprocess.check_output([sys.executable, blind, task, given.hidden, out])
            figures[task] = json.loads(scores) | {
                "share_of_days_drawn": count / days,
                "ms_a_drawn_day": 1e3 * seconds / (SCENARIOS * count),
            }
    print(json.dumps(figures, indent=2))


if __name__ == "__main__":
    main()

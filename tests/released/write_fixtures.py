"""Have a release write the fixtures that every later one must open.

With that release installed: PYTHONPATH=tests python tests/released/write_fixtures.py NEW_FOLDER
All data is simulated. Use a processor without bfloat16, as the tests compare in float32.
A folder that is committed is never written again.
"""

import json
import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import chdir, closing
from pathlib import Path

import numpy as np
import pandas as pd
from processes import FLEETDIFF, started, wait_for
from public_surface import surface

import fleetdiff
from fleetdiff.data.simulate import simulated_fleet

HOME_MARK = "${FLEETDIFF_HOME}"
STUDY = """\
version: 1
name: released
datasets:
  - name: quick
    files: [readings.parquet]
    read: {channels: [import], spike_factor: 6, flat_hours: 24, dead_days: 30}
    weather: weather.csv
    holidays: GB
    model: {preset: quick, tail: fitted, distil: true, rate: 0.008}
  - name: standard
    files: readings.parquet
    attributes: attributes.csv
  - name: paper
    files: readings.parquet
    read: {channels: import}
    resolutions: [2h]
    model: {preset: paper, iterations: 200, rate: 0.003}
model: {iterations: 600, width: 16, depth: 1, folding: 2, batch: 64, seed: 1}
split: {validation: 0.08, test: 0.08, unseen_meters: 0.04, seed: 0}
resources: {workers: 1, cpus: 1, gpus: 0}
evaluate: {baselines: false, baseline_minutes: 1}
sample: {days: 0, seed: 0}
out: reports
checkpoint_seconds: 30
tune:
  {folding: [2, 4], depth: [1], width: [16], rate: [0.01], trials: 2, minutes: 1,
   stop_early: true, tolerance: 0}
retrain:
  minutes: 1
  warm_start: true
  recent_dates: 28
  min_days: 100
  gates:
    {min_gain: 0, max_auc: 1, daily_peak: 0.05, daily_energy: 0.05, energy_spread: 0.1,
     keep_months: true, min_novelty: 0.8}
"""
INTERRUPTED = """\
name: interrupted
datasets: [{name: interrupted, files: readings.parquet, resolutions: 2h}]
model: {iterations: 300, width: 8, depth: 1, batch: 16, distil: false}
resources: {cpus: 1}
evaluate: {baselines: false}
sample: {days: 0}
checkpoint_seconds: 0
"""
FLEET = """\
version: 1
meters: 4
start: 2013-03-30
end: 2013-04-01
scenarios: 2
seed: 5
weather: weather.csv
components:
  - {model: models/quick, name: household, annual_kwh: 3500}
  - {model: models/standard, share: 0.5, conditions: {tariff: night}}
"""
CONDITIONS = {
    "quick": {"temperature": 2, "weekday": "weekend"},
    "standard": {"tariff": "night", "floor_area": 90},
    "paper": {},
}


def write_inputs():
    homes, weather = simulated_fleet(meters=4, days=120, resolution="1h")
    homes["timestamp"] = homes["timestamp"].dt.tz_localize("UTC")
    sun = (-np.cos(homes["timestamp"].dt.hour * np.pi / 12) - 0.1).clip(0)
    sky = np.random.default_rng(0).uniform(0.2, 1, 120)[homes["timestamp"].dt.day_of_year - 1]
    roofs = homes.assign(channel="pv", kw=(3 * sun * sky).round(2))
    pd.concat([homes.assign(channel="import"), roofs]).to_parquet("meters.parquet", index=False)
    fleetdiff.ingest("meters.parquet", out="readings.parquet", timezone="Europe/London")
    Path("meters.parquet").unlink()
    weather.to_csv("weather.csv")
    facts = {"tariff": ["flat", "night"] * 2, "floor_area": [60, 85, 110, 140]}
    pd.DataFrame({"meter_id": homes["meter_id"].unique()} | facts).to_csv(
        "attributes.csv", index=False
    )
    for name, text in {"study": STUDY, "interrupted": INTERRUPTED, "fleet": FLEET}.items():
        Path(f"{name}.yaml").write_text(text)


def write_models():
    assert not fleetdiff.run("study.yaml").failed
    fleetdiff.train(
        "readings.parquet",
        name="quick",
        channels="import",
        weather="weather.csv",
        iterations=5,
        start_from="quick",
        promote=True,
    )
    draws = []
    for name, conditions in CONDITIONS.items():
        model = fleetdiff.load_model(f"{name}/1")
        model.save(f"models/{name}")
        samplers = [None, "solver", "paper", "ancestral"]
        for sampler, fixed in [(None, {}), *((each, conditions) for each in samplers)]:
            asked = {"seed": 7, "conditions": fixed, "sampler": sampler}
            kw = model.sample(3, **asked).astype(float).round(5).tolist()
            draws.append({"model": name, "asked": asked, "kw": kw})
    Path("draws.json").write_text("[\n" + ",\n".join(map(json.dumps, draws)) + "\n]\n")


def write_outputs():
    fleetdiff.sample("models/standard", days=20, seed=3, conditions={"month": 2}, out="days")
    fleetdiff.generate("fleet.yaml", out="fleet")


def leave_a_checkpoint(home):
    with started([*FLEETDIFF, "run", "interrupted.yaml"]):
        wait_for(lambda: any(home.glob("checkpoints/*/checkpoint.zip")), "a checkpoint")


def make_portable(home):
    """The store becomes SQL text with a mark for the home's path. The reports are left out."""
    with closing(sqlite3.connect(home / "mlflow.db")) as store:
        script = "\n".join(store.iterdump()).replace(str(home), HOME_MARK)
    (home / "mlflow.sql").write_text(script + "\n")
    for file in [home / "mlflow.db", *home.rglob("report.html")]:
        file.unlink()
    for folder in (home / "locks", home / "logs", "reports"):
        shutil.rmtree(folder)


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        home = Path("home").resolve()
        os.environ["FLEETDIFF_HOME"] = str(home)
        write_inputs()
        write_models()
        write_outputs()
        leave_a_checkpoint(home)
        make_portable(home)
        Path("surface.txt").write_text("\n".join(sorted(surface())) + "\n")
        shutil.copytree(scratch, target)

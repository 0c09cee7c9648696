"""Fleets from the `generate` command, against measured meters."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from fleetdiff.errors import FleetdiffError
from fleetdiff.readers.weather import read_weather

from .work import RECIPES, Figures, Recipe, Work

YEARS = {  # each is a year that the most meters cover
    "london_30min": {"start": "2012-10-20", "end": "2013-10-19"},
    "sydney_30min": {"start": "2012-07-01", "end": "2013-06-30"},
    "cambridge_buildings_1h": {"start": "2019-01-01", "end": "2019-12-31"},
    "norway_ev_1h": {"start": "2019-02-01", "end": "2020-01-31"},
}
FLEETS = ("london", "sydney", "cambridge", "norway", "sydney_early")
HIDDEN = ("london_hidden", "sydney_hidden")
SCENARIOS, NEW_CUSTOMERS = 4, 300
WINTER = {"start": "2012-12-01", "end": "2013-02-28"}
ROOFTOP_YEAR = {"start": "2016-01-01", "end": "2016-12-31"}
FEW_DAYS = {"start": "2013-01-14", "end": "2013-01-22"}  # 1,000 meters fill a whole piece
DEGREES_COLDER = 5


def measure_fleets(work: Work, name: str) -> None:
    """Run the studies that use this model."""
    studies = [
        *((each, each, partial(_against_measured, RECIPES[each])) for each in FLEETS),
        *((each, each, partial(_members, RECIPES[each])) for each in HIDDEN),
        ("colder", "london", _colder_winter),
        ("rooftops", "konstanz_pv_1h", _rooftops),
        ("memory", "london", _memory),
    ]
    for title, model, study in studies:
        if model == name:
            trained = work.default_model(name)
            work.measure(f"fleet-{title}", trained.facts, partial(study, work, trained.folder))


def _against_measured(recipe: Recipe, work: Work, model: Path) -> Figures:
    """As many customers as there are meters that cover the year."""
    readings, year = work.readings(recipe.dataset), YEARS[recipe.dataset]
    yardstick, dates = work.yardstick, pd.date_range(**year)
    real = yardstick.cube(work.measured_days(readings), dates)
    options = year | {"meters": len(real), "scenarios": SCENARIOS}
    with _generated(work, model, weather=work.weather_file(recipe), **options) as (fleet, _):
        days = (yardstick.complete_days(rows) for rows in yardstick.read_fleet(fleet)[:3])
        widened = [yardstick.week_auc(real, yardstick.cube(d, dates).astype(float)) for d in days]
        return options | yardstick.fleet(readings, fleet) | {"week_auc_float64": np.mean(widened)}


def _members(recipe: Recipe, work: Work, model: Path) -> Figures:
    folder = work.training_file(recipe).parent
    dates = work.blind.Case(folder).dates.date
    options = {"start": dates[0], "end": dates[-1], "weather": work.weather_file(recipe)}
    with _generated(work, model, meters=NEW_CUSTOMERS, **options) as (fleet, _):
        return work.blind.members(folder, fleet)


def _colder_winter(work: Work, model: Path) -> Figures:
    """The same homes and seed in the winter as it was, and in one that is colder every day."""
    file, colder = work.weather_file(RECIPES["london"]), work.folder / "colder.csv"
    weather = read_weather(file)
    (weather - DEGREES_COLDER).to_csv(colder)

    def mean_kw(file: Path) -> float:
        with _generated(work, model, meters=50, weather=file, **WINTER) as (fleet, _):
            return float(pd.read_parquet(fleet)["kw"].mean())

    days = work.measured_days(work.readings("london_30min"))
    daily = days.mean(axis=1).groupby("date").mean()[WINTER["start"] : WINTER["end"]]
    slope = np.polyfit(weather["temperature"][daily.index], daily, 1)[0]
    return {
        "degrees": DEGREES_COLDER,
        "synthetic": mean_kw(colder) / mean_kw(file) - 1,
        "measured": -DEGREES_COLDER * slope / daily.mean(),
    }


def _rooftops(work: Work, model: Path) -> Figures:
    with _generated(work, model, meters=4, scenarios=10, **ROOFTOP_YEAR) as (fleet, _):
        scenarios = pd.read_parquet(fleet).groupby("scenario", observed=True)
    synthetic = [_correlations(work.yardstick.complete_days(rows)) for _, rows in scenarios]
    return {
        "synthetic": pd.DataFrame(synthetic).mean().to_dict(),
        "measured": _correlations(work.measured_days(work.readings("konstanz_pv_1h"))),
    }


def _correlations(days: pd.DataFrame) -> dict[str, float]:
    """The mean correlation of daily energy between two meters, with and without the season."""
    energy = days.sum(axis=1).unstack("meter_id").asfreq("D")
    anomaly = energy - energy.rolling(31, center=True, min_periods=10).mean()
    pairs = np.triu_indices(energy.shape[1], 1)
    return {
        name: float(np.nanmean(table.corr(min_periods=90).to_numpy()[pairs]))
        for name, table in (("energy", energy), ("anomaly", anomaly))
    }


def _memory(work: Work, model: Path) -> Figures:
    def peak_mib(meters: int) -> float:
        with _generated(work, model, meters=meters, workers=1, **FEW_DAYS) as (_, peak_bytes):
            return peak_bytes / 2**20

    return FEW_DAYS | {"mib": {f"{meters:,}": peak_mib(meters) for meters in (1000, 10_000)}}


@contextmanager
def _generated(work: Work, model: Path, **options: object) -> Iterator[tuple[Path, int]]:
    """A fleet that lasts for the block, and the most memory that any one process held for it."""
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    environment = os.environ | {"FLEETDIFF_HOME": str(work.folder / "home")}
    with tempfile.TemporaryDirectory(dir=work.folder) as scratch:
        fleet, peak = Path(scratch, "fleet"), 0
        command = [sys.executable, "-m", "fleetdiff", "generate", model, "--out", fleet, *flags]
        with psutil.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                with suppress(psutil.Error):  # processes come and go
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, *(member.memory_info().rss for member in family))
                time.sleep(0.25)
        if process.returncode:
            raise FleetdiffError(f"generate {' '.join(flags)} failed.")
        yield fleet, peak

"""Whole commands, start-up included, as a user runs them."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from .in_process import Row

FLEETDIFF = (sys.executable, "-m", "fleetdiff")
YEAR = ("--start", "2013-01-01", "--end", "2013-12-31")


@dataclass(frozen=True)
class Run:
    seconds: float
    largest_bytes: int  # of any one process
    steady_seconds: float  # the whole output, at the pace of the middle parts


def large_requests(half_hourly: Path, minutely: Path, days: int, gflops: float) -> list[Row]:
    requests = [
        ("sample", "30 min", half_hourly, days, 2),
        ("generate", "30 min", half_hourly, days, 2),
        ("sample", "30 min", half_hourly, days // 4, 1),
        ("sample", "1 min", minutely, days // 20, 2),
        ("generate", "1 min", minutely, days // 20, 2),
    ]
    rows = []
    for command, resolution, model, count, workers in requests:
        size: tuple[object, ...] = ("--days", count)
        if command == "generate":
            count = 365 * max(2, count // 365)
            size = ("--meters", count // 365, *YEAR)
        run = timed(*FLEETDIFF, command, model, *size, "--workers", workers, "--out", "out")
        rows.append(
            {
                "Command": command,
                "Resolution": resolution,
                "Days": f"{count:,}",
                "Workers": str(workers),
                "Seconds": f"{run.seconds:.0f}",
                "Days a second": f"{count / run.seconds:,.0f}",
                "Per GFLOPS": f"{count / run.seconds / gflops:.1f}",
                "Once started": f"{count / run.steady_seconds:,.0f}",
                "Largest process, GB": f"{run.largest_bytes / 1e9:.2f}",
            }
        )
    return rows


def start_up(model: Path) -> list[Row]:
    commands = {
        "`fleetdiff --help`": (*FLEETDIFF, "--help"),
        "Importing torch and MLflow": (sys.executable, "-c", "import torch, mlflow"),
        "`sample --days 1000`": (*FLEETDIFF, "sample", model, "--days", 1000, "--out", "out"),
    }
    return [
        {"Task": name, "Seconds": f"{min(timed(*command).seconds for _ in range(3)):.2f}"}
        for name, command in commands.items()
    ]


def timed(*command: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"FLEETDIFF_HOME": folder, "MLFLOW_DISABLE_TELEMETRY": "true"}
        began, largest = time.perf_counter(), 0
        arguments = [str(part) for part in command]
        process = psutil.Popen(arguments, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
        while (status := _status(process)) is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                largest = max(largest, *(each.memory_info().rss for each in family))
        seconds = time.perf_counter() - began
        if status:
            sys.exit(f"{' '.join(arguments)} failed.")
        return Run(seconds, largest, _steady_seconds(Path(folder, "out")) or seconds)


def _status(process: psutil.Popen) -> int | None:
    with contextlib.suppress(psutil.TimeoutExpired):
        return int(process.wait(0.5))
    return None


def _steady_seconds(out: Path) -> float | None:
    """An even number of parts, after the first two, so that two workers are timed fairly."""
    times = sorted(part.stat().st_mtime for part in out.glob("*.parquet"))
    counted = (len(times) - 3) // 2 * 2
    return (times[1 + counted] - times[1]) / counted * len(times) if counted > 0 else None

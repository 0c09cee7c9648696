"""CSV files with a row per time step and a column per meter, written a few rows at a time."""

import csv
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from fleetdiff.exports.names import spreadsheet_text
from fleetdiff.exports.scenario import Scenario, Window

KW, MW = 1.0, 1000.0  # in kW
VALUES_AT_A_TIME = 2_000_000
KW_DECIMALS = 5  # finer than any meter, and coarser than the rounding in `net`


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(rows)


def write_wide(
    path: Path,
    header: Sequence[str],
    labels: Sequence[object],
    kw: Callable[[Window], np.ndarray],
    unit: float,
) -> None:
    """`header` names the column of `labels`, then each meter."""
    write_rows(path, header, [])
    line = "%s" + ",%.9g" * (len(header) - 1) + "\r\n"
    stride = max(1, VALUES_AT_A_TIME // len(header))
    with path.open("a", newline="", encoding="utf-8") as file:
        for start in range(0, len(labels), stride):
            steps = slice(start, start + stride)
            values = tidy(kw((slice(None), steps))).T / unit
            for label, row in zip(labels[steps], values, strict=True):
                file.write(line % (label, *row.tolist()))


def tidy(kw: np.ndarray) -> np.ndarray:
    return kw.astype(float).round(KW_DECIMALS) + 0.0  # adding zero turns -0 into 0


def write_meter_names(scenario: Scenario, folder: Path) -> None:
    ids = map(spreadsheet_text, scenario.meter_ids)
    write_rows(folder / "meters.csv", ["name", "meter_id"], zip(scenario.names, ids, strict=True))


def write_time_steps(scenario: Scenario, folder: Path) -> None:
    rows = enumerate(local_times(scenario))
    write_rows(folder / "time_steps.csv", ["time_step", "timestamp"], rows)


def local_times(scenario: Scenario) -> list[str]:
    """With the UTC offset, which tells the two passes of a repeated hour apart."""
    return [stamp.isoformat() for stamp in scenario.timestamps]

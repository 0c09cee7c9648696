"""Time `ingest` on a CSV in the Low Carbon London layout, against pyarrow reading the same file.

python benchmarks/ingest.py [--rows 5000000 50000000] [--folder DIR]

Each measurement runs in a fresh process, after its imports, and the best of --repeats counts.
50 million rows need 3.3 GB of disk.
"""

import argparse
import json
import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from fleetdiff.api.ingest import ingest

HEADER = b"LCLid,stdorToU,DateTime,KWH/hh (per half hour) \r\n"
ROWS_PER_HOME = 30_000


def write_london(file: Path, rows: int) -> float:
    """With the published faults: padding, repeated rows and `Null` off the grid. Returns kWh."""
    random = np.random.default_rng(0)
    stamps = pd.date_range("2012-03-01", periods=ROWS_PER_HOME, freq="30min")
    times = pa.array([*stamps.strftime("%Y-%m-%d %H:%M:%S.0000000"), "2012-12-18 15:13:41.0000000"])
    values = pa.array([*(f" {wh / 1000:g} " for wh in range(10_000)), "Null"])
    total = 0.0
    with file.open("wb") as out:
        out.write(HEADER)
        for home, first in enumerate(range(0, rows, ROWS_PER_HOME)):
            count = min(ROWS_PER_HOME, rows - first)
            wh = random.lognormal(5, 0.9, count).astype(int).clip(max=9999)
            total += wh.sum() / 1000
            slots = np.sort(np.r_[np.arange(count), np.arange(0, count, 1488)])
            odd = min(len(slots), 14_000)
            time_text = times.take(np.insert(slots, odd, ROWS_PER_HOME))
            value_text = values.take(np.insert(wh[slots], odd, 10_000))
            start = f"MAC{home:06},{'ToU' if home % 5 == 4 else 'Std'}"
            lines = pc.binary_join_element_wise(start, time_text, value_text, ",")
            out.write("\r\n".join(lines.to_pylist()).encode() + b"\r\n")
    return total


def with_pyarrow(file: Path) -> float:
    kinds = (pa.string(), pa.string(), pa.timestamp("ns"), pa.float64())
    types = dict(zip(HEADER.decode().removesuffix("\r\n").split(","), kinds, strict=True))
    csv.read_csv(file, convert_options=csv.ConvertOptions(column_types=types, null_values=["Null"]))
    return 0


def with_fleetdiff(file: Path) -> float:
    result = ingest(file, out=file.with_suffix(".parquet"), overwrite=True)
    return sum(series.energy_kwh for series in result.series)


def measure(work, file: Path) -> dict[str, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    kwh = work(file)
    return {
        "seconds": time.perf_counter() - wall,
        "cpu_seconds": time.process_time() - cpu,
        "peak_gb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6,
        "kwh": kwh,
    }


def best(work, file: Path, repeats: int) -> dict[str, float]:
    runs = []
    for _ in range(repeats):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            runs.append(pool.apply(measure, (work, file)))
    return min(runs, key=lambda run: run["seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[5_000_000, 50_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", help="Where the files are made. Default: the temporary folder.")
    arguments = parser.parse_args()
    for rows in arguments.rows:
        with tempfile.TemporaryDirectory(dir=arguments.folder) as folder:
            file = Path(folder, "london.csv")
            kwh = write_london(file, rows)
            arrow, ours = (best(w, file, arguments.repeats) for w in (with_pyarrow, with_fleetdiff))
        np.testing.assert_allclose(ours["kwh"], kwh, rtol=1e-9)
        figures = {
            "pyarrow_seconds": arrow["seconds"],
            "ingest_seconds": ours["seconds"],
            "ratio": ours["seconds"] / arrow["seconds"],
            "pyarrow_cpu_seconds": arrow["cpu_seconds"],
            "ingest_cpu_seconds": ours["cpu_seconds"],
            "ingest_peak_gb": ours["peak_gb"],
        }
        print(json.dumps({"rows": rows} | {name: round(x, 2) for name, x in figures.items()}))


if __name__ == "__main__":
    main()

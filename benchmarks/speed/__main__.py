"""Print the tables of docs/performance.md. Run it on an idle machine.

    FLEETDIFF_SHARED=/path/to/shared python -m benchmarks.speed --work results-work

It uses the default models of `benchmarks.results`, and trains them if the work folder has none.
ATEN_CPU_CAPABILITY=avx2 keeps a processor that has bfloat16 to float32.
"""

import argparse
import os
from pathlib import Path

import torch
from benchmarks.results.work import Work

from . import commands, in_process

HALF_HOURLY, MINUTELY = "london_30min", "uk_homes_1min"


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.speed", description=__doc__)
    parser.add_argument("--work", type=Path, required=True, help="as for benchmarks.results")
    parser.add_argument("--model", action="append", default=[], metavar="NAME=FOLDER")
    parser.add_argument("--days", type=int, default=1_000_000, help="of the largest request")
    arguments = parser.parse_args()
    if "FLEETDIFF_SHARED" not in os.environ:
        parser.error("set FLEETDIFF_SHARED to the folder that holds data/ and tools/")
    given = dict(pair.partition("=")[::2] for pair in arguments.model)
    work = Work(
        folder=arguments.work.resolve(),
        shared=Path(os.environ["FLEETDIFF_SHARED"]).resolve(),
        given={name: Path(folder).resolve() for name, folder in given.items()},
        given_cores=torch.get_num_threads(),
        budget_scale=1,
        default_scale=1,
    )
    models = {name: work.default_model(name) for name in (HALF_HOURLY, MINUTELY)}
    folders = [trained.folder for trained in models.values()]
    gflops = in_process.gflops(torch.float32, torch.get_num_threads())
    show(in_process.machine())
    show(in_process.samplers(work, HALF_HOURLY, models[HALF_HOURLY].model))
    show(commands.large_requests(*folders, days=arguments.days, gflops=gflops))
    show(commands.start_up(folders[0]))
    show([in_process.shares(name, trained.model) for name, trained in models.items()])


def show(rows: list[dict[str, str]]) -> None:
    lines = [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    print(*(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)


if __name__ == "__main__":
    main()

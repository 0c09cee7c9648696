"""Rebuild docs/results.md: quality against the baselines, the paper's recipe, folding, fleets.

    FLEETDIFF_SHARED=/path/to/shared python -m benchmarks.results --work results-work

Each finished figure is kept in the work folder, and used again unless its model or budget changed.
"""

import argparse
import os
import sys
from functools import partial
from pathlib import Path

from fleetdiff.errors import FleetdiffError

from .days import measure_comparisons, measure_default
from .fleets import measure_fleets
from .folding import measure_folding
from .page import write_page
from .work import DATASETS, RECIPES, Work

SECTIONS = ("defaults", "fleets", "folding", "comparisons")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.results", description=__doc__)
    add = parser.add_argument
    add("--work", type=Path, required=True, help="folder for the finished pieces")
    add("--out", type=Path, default=Path(__file__).parents[2] / "docs" / "results.md")
    add("--sections", nargs="*", choices=SECTIONS, default=SECTIONS, help="none: only the page")
    add("--only", nargs="+", choices=RECIPES, default=list(RECIPES), help="just these models")
    add("--budget-scale", type=float, default=1.0, help="share of the time for comparison runs")
    add("--default-scale", type=float, default=1.0, help="the same for the default models")
    add(
        "--model",
        action="append",
        default=[],
        metavar="NAME=FOLDER",
        help=f"use a model that is already trained; NAME is one of {', '.join(RECIPES)}",
    )
    add("--model-cores", type=int, help="how many cores those models were trained on")
    arguments = parser.parse_args()
    arguments.model = dict(pair.partition("=")[::2] for pair in arguments.model)
    if "FLEETDIFF_SHARED" not in os.environ:
        parser.error("set FLEETDIFF_SHARED to the folder that holds data/ and tools/")
    if min(arguments.budget_scale, arguments.default_scale) <= 0:
        parser.error("a scale must be above 0")
    if not all(name in RECIPES and folder for name, folder in arguments.model.items()):
        parser.error(f"--model takes NAME=FOLDER, where NAME is one of {', '.join(RECIPES)}")
    if arguments.model and not arguments.model_cores:
        parser.error("--model needs --model-cores, which the page states")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    work = Work(
        folder=arguments.work.resolve(),
        shared=Path(os.environ["FLEETDIFF_SHARED"]).resolve(),
        given={name: Path(folder).resolve() for name, folder in arguments.model.items()},
        given_cores=arguments.model_cores,
        budget_scale=arguments.budget_scale,
        default_scale=arguments.default_scale,
    )
    names = arguments.only
    steps = {
        "defaults": [partial(measure_default, work, n) for n in names if n in DATASETS],
        "fleets": [partial(measure_fleets, work, name) for name in names],
        "folding": [partial(measure_folding, work)],
        "comparisons": [partial(measure_comparisons, work, n) for n in names if n in DATASETS],
    }
    try:
        for section in arguments.sections:
            for step in steps[section]:
                step()
    except FleetdiffError as error:
        sys.exit(str(error))
    finally:
        write_page(work, arguments.out)
        print(f"Wrote {arguments.out}")


if __name__ == "__main__":
    main()

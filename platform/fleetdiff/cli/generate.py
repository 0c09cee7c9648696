"""`fleetdiff generate`."""

from typing import Any

import click

from fleetdiff.cli.output import Result, reports
from fleetdiff.cli.output_options import output_options


@click.command("generate")
@click.argument("model")
@click.option("--meters", type=int, help="How many meters the fleet has.")
@click.option("--start", metavar="DATE", help="First day, as 2030-01-01.")
@click.option("--end", metavar="DATE", help="Last day, included.")
@click.option("--scenarios", type=int, help="How many times to draw the fleet.  [default: 1]")
@click.option("--weather", metavar="FILE", help="Dated table of the weather that the fleet sees.")
@click.option("--seed", type=int, help="Same seed, same values.  [default: 0]")
@output_options
@reports
def command(model: str, **options: Any) -> Result:
    """Generate a fleet of meters over a calendar.

    MODEL is a registered name, a model folder, or a fleet file (.yaml) that mixes models and
    whose values the options override. If a run is cut short, the same command resumes it.

    \b
      fleetdiff generate homes --meters 100 --start 2030-01-01 --end 2030-12-31 --out fleet
    """
    from fleetdiff.api.generate import generate

    return generate(model, **options)

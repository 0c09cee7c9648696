"""`fleetdiff sample`."""

from typing import Any

import click

from fleetdiff.cli.output import Result, reports
from fleetdiff.cli.output_options import output_options


@click.command("sample")
@click.argument("model")
@click.option("--days", type=int, required=True, help="How many days to draw.")
@click.option("--seed", type=int, default=0, show_default=True, help="Same seed, same values.")
@click.option(
    "--sampler",
    type=click.Choice(["fast", "solver", "paper", "ancestral"]),
    help="Default: the fastest that passed the model's own check.",
)
@output_options
@reports
def command(model: str, **options: Any) -> Result:
    """Draw independent days into Parquet.

    MODEL is a registered name (homes, homes@champion, homes/3) or a model folder. For the same
    meters through a year, use `generate`. If a run is cut short, the same command resumes it.

    \b
      fleetdiff sample homes --days 10000 --condition season=winter --out winter
    """
    from fleetdiff.api.sample import sample

    return sample(model, **options)

from typing import Any

import click

from fleetdiff.cli.output import Result, reports
from fleetdiff.cli.read_options import read_options


@click.command("train")
@click.argument("files", nargs=-1, required=True)
@click.option("--name", required=True, help="The name to register the model under.")
@click.option("--resolution", help="Such as 30min or 1h. Default: the data's own.")
@click.option(
    "--preset",
    type=click.Choice(["quick", "standard", "paper"]),
    help="Size and budget: 2 minutes, 10 minutes (the default), or as published.",
)
@click.option("--minutes", type=float, help="Wall-clock budget of the training loop.")
@click.option("--iterations", type=int, help="A budget that repeats exactly.")
@click.option("--seed", default=0, show_default=True)
@click.option("--weather", metavar="FILE", help="Dated weather for the model to respond to.")
@click.option("--attributes", metavar="FILE", help="Facts about each meter, such as its tariff.")
@click.option("--holidays", metavar="REGION", help="Public holidays, such as GB or DE-BW.")
@click.option("--from", "start_from", metavar="MODEL", help="Fine-tune this model.")
@click.option("--workers", default=1, show_default=True, help="Workers that share the model.")
@click.option("--promote", is_flag=True, help="Make it the champion even if there is one.")
@reports
@read_options
def command(files: tuple[str, ...], read: dict[str, Any], **options: Any) -> Result:
    """Train a model on meter files, and register it.

    FILES are files, folders or patterns. If training is cut short, the same command resumes it.

    \b
      fleetdiff train meters.csv --name homes --minutes 2
    """
    from fleetdiff.api.train import train

    return train(files, **options, **read)

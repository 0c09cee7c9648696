from typing import Any

import click

from fleetdiff.cli.output import Result, reports


@click.command("demo")
@click.option("--out", default="fleetdiff-demo", show_default=True, metavar="DIR")
@click.option("--minutes", type=float, help="Training budget of each model. Default: 1.25.")
@click.option("--overwrite", is_flag=True, help="Replace the days of an earlier demo.")
@reports
def command(**options: Any) -> Result:
    """See the whole job on a simulated fleet, in about three minutes."""
    from fleetdiff.api.demo import demo

    return demo(**options)

import click

from fleetdiff.cli.output import Result, reports


@click.command("retrain")
@click.argument("study", metavar="STUDY.yaml")
@click.option("--force", is_flag=True, help="Train even if these readings were tried before.")
@reports
def command(study: str, force: bool) -> Result:
    """Train on new readings, and replace the champion if the result is better.

    Safe to run from cron: it trains nothing while the data is unchanged or another run is at
    work. Keeping the champion is no failure, and ends with status 0.
    """
    from fleetdiff.api.retrain import retrain

    return retrain(study, force=force)

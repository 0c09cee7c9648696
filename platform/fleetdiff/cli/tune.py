import click

from fleetdiff.cli.output import Result, reports


@click.command("tune")
@click.argument("study", metavar="STUDY.yaml")
@click.option("--out", metavar="FILE.yaml", help="The winning study.  [default: STUDY-tuned.yaml]")
@reports
def command(study: str, out: str | None) -> Result:
    """Search for the best folding and depth, and write them to a study file.

    The `tune` section of the study says what to try. Run the command again to resume a sweep:
    trials that have ended are not repeated.
    """
    from fleetdiff.api.tune import tune

    return tune(study, out=out)

import click

from fleetdiff.cli.output import Result, reports


@click.command("rollback")
@click.argument("name")
@click.option("--to", type=int, metavar="VERSION", help="Make this version the champion instead.")
@reports
def command(name: str, to: int | None) -> Result:
    """Give the champion alias back to the version that had it before."""
    from fleetdiff.api.rollback import rollback

    return rollback(name, to=to)

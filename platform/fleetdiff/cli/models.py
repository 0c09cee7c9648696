import click

from fleetdiff.cli.output import Result, reports


@click.command("models")
@click.argument("name", required=False)
@click.option("--promote", metavar="NAME/VERSION", help="Make this version the champion.")
@reports
def command(name: str | None, promote: str | None) -> Result:
    """List the registered models, or the versions of one.

    In other commands, a plain NAME means its champion, and NAME@latest its newest version.
    """
    from fleetdiff.api.models import models

    return models(name, promote=promote)

from typing import Any

import click

from fleetdiff.cli.output import Result, reports
from fleetdiff.cli.read_options import read_options


@click.command("inspect")
@click.argument("files", nargs=-1, required=True)
@reports
@read_options
def command(files: tuple[str, ...], read: dict[str, Any]) -> Result:
    """Show what meter files hold, and what was assumed or dropped.

    FILES are files, folders or patterns. Check the energy against a bill before you train.
    """
    from fleetdiff.api.inspect import inspect

    return inspect(files, **read)

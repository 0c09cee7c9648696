"""The commands that read meter files."""

from typing import Any

import click

import fleetdiff
from fleetdiff.cli.output import Result, reports
from fleetdiff.cli.read_options import read_options


@click.command()
@click.argument("files", nargs=-1, required=True)
@reports
@read_options
def inspect(files: tuple[str, ...], read: dict[str, Any]) -> Result:
    """Show what meter files hold, and what was assumed or dropped.

    FILES are files, folders or patterns. Check the energy against a bill before you train.
    """
    return fleetdiff.inspect(files, **read)


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option("--out", required=True, metavar="FILE.parquet", help="Where the readings go.")
@click.option("--overwrite", is_flag=True, help="Replace that file if it exists.")
@click.option(
    "--ray/--no-ray", default=None, help="Read on Ray Data. Default: if the files outgrow memory."
)
@reports
@read_options
def ingest(files: tuple[str, ...], read: dict[str, Any], **options: Any) -> Result:
    """Turn meter files into one Parquet table of kW in UTC.

    FILES are files, folders or patterns. The table needs no options when it is read again.
    """
    return fleetdiff.ingest(files, **options, **read)

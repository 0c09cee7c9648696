from typing import Any

import click

from fleetdiff.cli.output import Result, reports
from fleetdiff.cli.read_options import read_options


@click.command("ingest")
@click.argument("files", nargs=-1, required=True)
@click.option("--out", required=True, metavar="FILE.parquet", help="Where the readings go.")
@click.option("--overwrite", is_flag=True, help="Replace that file if it exists.")
@click.option(
    "--ray/--no-ray", default=None, help="Read on Ray Data. Default: if the files outgrow memory."
)
@reports
@read_options
def command(files: tuple[str, ...], read: dict[str, Any], **options: Any) -> Result:
    """Turn meter files into one Parquet table of kW in UTC.

    FILES are files, folders or patterns. The table needs no options when it is read again.
    """
    from fleetdiff.api.ingest import ingest

    return ingest(files, **options, **read)

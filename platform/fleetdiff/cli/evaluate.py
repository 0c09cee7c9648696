from typing import Any

import click

from fleetdiff.cli.output import Result, reports
from fleetdiff.cli.read_options import read_options


@click.command("evaluate")
@click.argument("subject")
@click.argument("files", nargs=-1)
@click.option("--out", default="report.html", show_default=True, help="Where the report goes.")
@click.option(
    "--baseline-minutes", default=0.0, help="Also train four baselines, each for this long."
)
@click.option("--held-out", is_flag=True, help="The model trained on none of the days in FILES.")
@click.option(
    "--generation", multiple=True, metavar="CHANNEL", help="Count a fleet's channel as generation."
)
@click.option("--umap", is_flag=True, help="Map the days with UMAP, not principal components.")
@click.option("--seed", default=0, show_default=True)
@reports
@read_options
def command(subject: str, files: tuple[str, ...], read: dict[str, Any], **options: Any) -> Result:
    """Judge a model, synthetic data or a fleet against real readings.

    SUBJECT is a model, a folder from `sample`, or anyone's file of synthetic readings. A folder
    from `generate` gets planning figures, and FILES are then optional.
    """
    from fleetdiff.api.evaluate import evaluate

    return evaluate(subject, files, **options, **read)

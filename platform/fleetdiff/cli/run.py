from typing import Any

import click

from fleetdiff.cli.output import Result, reports


@click.command("run")
@click.argument("study")
@click.option("--out", metavar="DIR", help="Where reports and days go. Default: the study's.")
@click.option("--promote", is_flag=True, help="Make each model its name's champion.")
@click.option("--overwrite", is_flag=True, help="Replace days drawn with other settings.")
@reports
def command(study: str, **options: Any) -> Result:
    """Train, evaluate, register and sample every model of a study.

    STUDY is a YAML file. Run again, it resumes what was cut short and skips what is done.
    """
    from fleetdiff.api.run import run

    return run(study, **options)

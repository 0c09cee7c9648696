"""Thin commands over the Python API."""

import importlib
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from fleetdiff.errors import FleetdiffError, InputError

SECTIONS = {
    "Start here": ("demo",),
    "Read meter files": ("inspect", "ingest"),
    "Learn from them": ("train", "run", "tune", "evaluate"),
    "Make scenarios": ("sample", "generate", "export", "serve"),
    "Manage models": ("models", "retrain", "rollback", "ui"),
}
COMMANDS = [name for names in SECTIONS.values() for name in names]


class Commands(click.Group):
    """Imports a command only when it is used, and lists them in the order of the work."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(cmd_name) if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for title, names in SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl(
                    [(name.ljust(width), _load(name).get_short_help_str(90)) for name in names]
                )


@click.group("fleetdiff", cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fleetdiff", message="%(package)s %(version)s")
def group() -> None:
    """Learn from electricity meter data, and generate load, heat-pump and PV scenarios.

    Runs and models are kept in FLEETDIFF_HOME (default ./fleetdiff-home). With RAY_ADDRESS or
    MLFLOW_TRACKING_URI set, the same commands use that cluster or server.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Exit with 0 when done, 1 when the work failed, 2 on bad input and 130 on Ctrl-C."""
    try:
        status = group.main(arguments, prog_name="fleetdiff", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = error.exit_code
    except (FleetdiffError, OSError) as error:
        click.echo(f"Error: {error}", err=True)
        status = 2 if isinstance(error, InputError) else 1
    except (click.Abort, KeyboardInterrupt):
        click.echo("Stopped.", err=True)
        status = 128 + signal.SIGINT
    sys.exit(status)


def _load(name: str) -> click.Command:
    command: click.Command = importlib.import_module(f"fleetdiff.cli.{name}").command
    command.name = name
    return command

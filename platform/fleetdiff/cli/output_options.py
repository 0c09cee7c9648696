"""The options that `sample` and `generate` share."""

from collections.abc import Callable

import click


def _conditions(_context: object, _option: object, pairs: tuple[str, ...]) -> dict[str, str]:
    conditions: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise click.BadParameter(f"{pair!r} is not NAME=VALUE, such as season=winter.")
        if conditions.setdefault(name, value) != value:
            raise click.BadParameter(f"{name!r} is given twice. Keep one value.")
    return conditions


_OPTIONS = (
    click.option("--out", required=True, metavar="DIR", help="Folder or s3:// URI to write."),
    click.option(
        "--condition",
        "conditions",
        multiple=True,
        metavar="NAME=VALUE",
        callback=_conditions,
        help="Fix something that the model was trained on. Repeatable.",
    ),
    click.option(
        "--workers",
        type=int,
        help="Ray actors to use. Default: none for a small request, else all that fit.",
    ),
    click.option("--overwrite", is_flag=True, help="Replace what fleetdiff wrote in the folder."),
)


def output_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command

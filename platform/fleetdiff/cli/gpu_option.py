"""The one option that every command which computes shares."""

import click

gpu_option = click.option(
    "--gpus",
    type=click.FloatRange(0, 1),
    metavar="0|1",
    help="0 keeps off GPUs; 1 asks for them. Default: any that are up, if torch can use them.",
)

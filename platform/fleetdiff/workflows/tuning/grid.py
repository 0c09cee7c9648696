"""The combinations that a sweep tries."""

import itertools
import random

from fleetdiff.distributed.tune.trials import Choice
from fleetdiff.errors import InputError
from fleetdiff.model.settings import Recipe
from fleetdiff.workflows.tuning.settings import TuneSettings

SWEPT = ("folding", "depth", "width", "rate")


def grid(tune: TuneSettings, recipe: Recipe, steps: int) -> tuple[list[Choice], list[int]]:
    """The choices for days of so many steps, and the foldings left out for not dividing them."""
    divisors = [folding for folding in range(1, steps + 1) if steps % folding == 0]
    asked = _around(recipe.folding, divisors) if tune.folding is None else list(tune.folding)
    fitting = [folding for folding in asked if folding in divisors]
    if asked and not fitting:
        raise InputError(
            f"No folding in `tune.folding` divides a day of {steps} steps. "
            f"Use some of {', '.join(str(n) for n in divisors if n <= 32)}."
        )
    wanted = tune.model_dump() | {"folding": fitting}
    axes = [sorted(set(wanted[name])) or [getattr(recipe, name)] for name in SWEPT]
    choices = [dict(zip(SWEPT, values, strict=True)) for values in itertools.product(*axes)]
    # Early stopping compares with the trials before, which must not all be from one corner.
    random.Random(recipe.seed).shuffle(choices)
    return choices[: tune.trials], sorted(set(asked) - set(fitting))


def described(choice: Choice) -> str:
    return ", ".join(f"{name} {value:g}" for name, value in choice.items())


def differing(choices: list[Choice]) -> list[str]:
    """The settings that tell these choices apart."""
    return [name for name in SWEPT if len({choice[name] for choice in choices}) > 1]


def _around(folding: int, divisors: list[int]) -> list[int]:
    """Neighbouring divisors of a long day hardly differ, so go to half, and double or a quarter."""
    finer = [n for n in divisors if 2 * n <= folding][-1:]
    coarser = [n for n in divisors if n >= 2 * folding][:1]
    finest = [] if coarser else [n for n in divisors if 4 * n <= folding][-1:]
    return [*finest, *finer, folding, *coarser]

"""The combinations that a sweep tries."""

import itertools
import random
from typing import Any

from fleetdiff.cluster.tuning.settings import TuneSettings
from fleetdiff.errors import InputError
from fleetdiff.model.settings import ModelSettings

Choice = dict[str, Any]  # the settings in which trials differ
SWEPT = ("folding", "depth", "width", "rate")


def grid(tune: TuneSettings, model: ModelSettings, steps: int) -> tuple[list[Choice], list[int]]:
    """The choices for days of so many steps, and the foldings left out for not dividing them."""
    divisors = [folding for folding in range(1, steps + 1) if steps % folding == 0]
    asked = tune.folding
    if not asked:
        own = model.resolved(steps).folding
        asked = [own] if asked == [] else _around(own, divisors)
    fitting = [folding for folding in asked if folding in divisors]
    if not fitting:
        raise InputError(
            f"No folding in `tune.folding` divides a day of {steps} steps. "
            f"Use some of {', '.join(str(n) for n in divisors if n <= 32)}."
        )
    recipe = model.model_copy(update={"folding": fitting[0]}).resolved(steps)
    wanted = tune.model_dump() | {"folding": fitting}
    axes = [sorted(set(wanted[name])) or [getattr(recipe, name)] for name in SWEPT]
    choices = [dict(zip(SWEPT, values, strict=True)) for values in itertools.product(*axes)]
    # Early stopping compares with the trials before, which must not all be from one corner.
    random.Random(model.seed).shuffle(choices)
    return choices[: tune.trials], sorted(set(asked) - set(fitting))


def described(choice: Choice) -> str:
    return ", ".join(f"{name} {value:g}" for name, value in choice.items())


def differing(choices: list[Choice]) -> list[str]:
    """The settings that tell these choices apart."""
    return [name for name in SWEPT if len({choice[name] for choice in choices}) > 1]


def _around(folding: int, divisors: list[int]) -> list[int]:
    """Neighbouring divisors of a long day hardly differ, so go to half and double."""
    finer = [n for n in divisors if 2 * n <= folding][-1:]
    coarser = [n for n in divisors if n >= 2 * folding][:1]
    return [*finer, folding, *coarser]

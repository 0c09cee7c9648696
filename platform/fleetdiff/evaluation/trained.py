"""Judge a finished model, on days that it did not train on and no others."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from fleetdiff.errors import InputError
from fleetdiff.evaluation.evaluate import Evaluation, evaluate_generator, evaluate_on_new_days
from fleetdiff.meters.days import FEWEST_DAYS, Days, split_days
from fleetdiff.model.model import Model


def evaluate_model(
    model: Model,
    days: Days,
    *,
    name: str,
    held_out: bool = False,
    baselines_seconds: float = 0,
    seed: int = 0,
) -> Evaluation:
    """Its own training data is split as it was then. Of other data, only new days are used."""
    card = model.card
    if days.fingerprint() == card.fingerprint:
        split = split_days(days, card.split)
        evaluation = evaluate_generator(
            model, split, name=name, baselines_seconds=baselines_seconds, seed=seed
        )
        note = f"Judged on the {len(split.test):,} days that were set aside before training."
        return replace(evaluation, notes=(note,))

    period = f"{card.first_date} to {card.last_date}"
    different = (
        f"These are not the readings that {name} was trained on ({period}, {card.zone}). "
        "Give the same files and reading options as for training"
    )
    if baselines_seconds:
        raise InputError(f"{different}: baselines must learn from the same days as the model.")
    if held_out:
        note = "Judged on days that were declared not to have been used in training."
    else:
        first, last = np.datetime64(card.first_date), np.datetime64(card.last_date)
        days = days[(days.date < first) | (days.date > last)]
        if len(days) < FEWEST_DAYS:
            raise InputError(
                f"{different}, or {FEWEST_DAYS} days or more from outside those dates. "
                "If it trained on none of these days, say so with --held-out."
            )
        note = f"Judged on readings from outside the training period, {period}."
    notes = (note, *_cautions(model, days))
    return replace(evaluate_on_new_days(model, days, name=name, seed=seed), notes=notes)


def _cautions(model: Model, days: Days) -> Iterator[str]:
    """Differences between the readings and the training data that are no fault of the model."""
    learned = pd.date_range(model.card.first_date, model.card.last_date)
    if set(pd.DatetimeIndex(days.date).month) != set(learned.month):
        yield "These readings are of other months than the model's days, so the two may differ."
    if days.zone != model.card.zone:
        yield (
            f"The model's days run on {model.card.zone} time and these on {days.zone}. "
            "If that is not meant, give --timezone as for training."
        )

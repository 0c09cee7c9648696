"""The tests that stand between a challenger and the champion alias."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fleetdiff.customers.conditions import month_names
from fleetdiff.data.days import Days, Split
from fleetdiff.evaluation.metrics.classifier import two_sample_test
from fleetdiff.evaluation.metrics.statistics import STATISTICS, Statistic, compare_statistics
from fleetdiff.evaluation.privacy.customers import CustomerAttack
from fleetdiff.evaluation.privacy.leak import check_copying, check_membership
from fleetdiff.evaluation.verdict import in_words
from fleetdiff.workflows.retraining.drift import WATCHED
from fleetdiff.workflows.retraining.settings import GateSettings


@dataclass(frozen=True)
class Gate:
    name: str
    passed: bool
    challenger: float
    champion: float | None
    reason: str


def quality_gates(
    real: Days,
    challenger: np.ndarray,
    champion: np.ndarray | None,
    settings: GateSettings,
    champion_copies: bool = False,
) -> list[Gate]:
    """Each model's days are kW [draw, day, channel, step]: each draw stands in for `real`.

    A champion that copies its customers is no bar for realism, which copies have for nothing.
    """
    return [
        _realism(real, challenger, None if champion_copies else champion, settings),
        *_statistics(real, challenger, champion, settings),
    ]


def months_gate(challenger: np.ndarray, champion: np.ndarray) -> Gate:
    """Of the months, 1 to 12, that each trained on. Recent days cannot show a forgotten winter."""
    lost = np.setdiff1d(champion, challenger)
    reason = "It has seen every month of the year that the champion has."
    if len(lost):
        reason = (
            f"It has seen no day in {month_names(lost)}, unlike the champion. "
            "Keep the old readings in `files`, or set `retrain.gates.keep_months: false`."
        )
    return Gate("months", not len(lost), len(challenger), len(champion), reason)


def leak_gates(
    synthetic: np.ndarray,
    split: Split,
    settings: GateSettings,
    customers: CustomerAttack | None = None,
) -> list[Gate]:
    """Of the challenger's days, kW [day, channel, step]. Membership needs meters kept out."""
    held_out = np.concatenate([split.test.kw, split.validation.kw])
    copying = check_copying(synthetic, split.train.kw, held_out)
    reason = (
        f"Novelty is {copying.novelty:.2f}, and must reach {settings.min_novelty:g}; "
        f"{copying.near_copies:.1%} of its days are near copies, as are "
        f"{copying.real_near_copies:.1%} of real ones."
    )
    passed = not copying.flagged and copying.novelty >= settings.min_novelty
    gates = [Gate("copying", passed, copying.novelty, None, reason)]
    if membership := check_membership(synthetic, split.train, split.unseen):
        reason = (
            f"Guessing which meters it was trained on scores {membership.auc:.2f}, "
            f"which is {'beyond' if membership.flagged else 'within'} chance."
        )
        gates.append(Gate("membership", not membership.flagged, membership.auc, None, reason))
    if customers:
        auc = customers.singling_out.auc
        outcome = "give away" if customers.flagged else "do not give away"
        reason = f"Its customers {outcome} real meters: matching each to one scores {auc:.2f}."
        gates.append(Gate("customers", not customers.flagged, auc, None, reason))
    return gates


def _realism(
    real: Days, challenger: np.ndarray, champion: np.ndarray | None, settings: GateSettings
) -> Gate:
    def auc(draws: np.ndarray) -> float:
        tests = (
            two_sample_test(real.kw, kw, seed, (real.meter_id,)) for seed, kw in enumerate(draws)
        )
        return float(np.mean([test.value for test in tests]))

    new, old = auc(challenger), None if champion is None else auc(champion)
    limit = settings.max_auc if old is None else min(settings.max_auc, old - settings.min_gain)
    beside = "" if old is None else f" (champion: {old:.3f})"
    reason = f"AUC is {new:.3f}{beside}, and may be {limit:.3f} at most."
    return Gate("realism", new <= limit, new, old, reason)


def _statistics(
    real: Days, challenger: np.ndarray, champion: np.ndarray | None, settings: GateSettings
) -> Iterator[Gate]:
    """A first model has no gate here: any error is better than having no model."""
    if champion is None:
        return
    for index, channel in enumerate(real.channels):
        new, old = (
            compare_statistics(real.kw[:, index], np.concatenate(draws)[:, index])
            for draws in (challenger, champion)
        )
        for name in WATCHED:
            yield Gate(
                name=f"{name}_{channel}" if len(real.channels) > 1 else name,
                passed=_close_enough(new[name], old[name], getattr(settings, name)),
                challenger=new[name].ratio,
                champion=old[name].ratio,
                reason=f"{STATISTICS[name].label} is {in_words(new[name].ratio)} the real one "
                f"(champion: {in_words(old[name].ratio)} it).",
            )


def _close_enough(new: Statistic, old: Statistic, tolerance: float) -> bool:
    """Within the tolerance, or no further off than the champion, give or take chance."""
    no_worse = abs(new.value - new.real) <= abs(old.value - old.real) + new.error
    return no_worse or abs(new.ratio - 1) <= tolerance

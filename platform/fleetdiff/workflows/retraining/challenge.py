"""Whether there is reason to train a challenger, and on which days."""

import hashlib
from dataclasses import dataclass, replace
from datetime import date

from fleetdiff.data.days import FEWEST_DAYS, Days
from fleetdiff.errors import InputError
from fleetdiff.tracking import registry
from fleetdiff.workflows.plans import Plan, split_for
from fleetdiff.workflows.retraining.champion import Champion
from fleetdiff.workflows.retraining.decision import Decision
from fleetdiff.workflows.retraining.drift import Drift, measure_drift
from fleetdiff.workflows.retraining.recent import cut_recent, thinned
from fleetdiff.workflows.retraining.settings import RetrainSettings

TRIED = "retrain.key"  # a tag: the readings and settings on which the version was judged


@dataclass(frozen=True)
class Challenge:
    plan: Plan
    champion: Champion | None
    judges: Days  # neither model trains on them
    key: str
    drift: Drift | None = None

    @property
    def learned_until(self) -> date:
        own: date = self.plan.days.date.max().item()
        return max(own, self.champion.learned_until) if self.champion else own


def challenge_for(
    plan: Plan, champion: Champion | None, settings: RetrainSettings, force: bool
) -> Challenge | Decision:
    """A decision, when none needs training. `plan` holds all the days."""
    if champion:
        champion.check_successor(plan)
    number = champion.version.version if champion else None
    key = _key(plan, settings)
    if not force and (reason := _unchanged(plan, champion, key)):
        return Decision(plan.name, "unchanged", reason, number)
    if settings.minutes:
        plan = replace(
            plan, settings=plan.settings.model_copy(update={"minutes": settings.minutes})
        )
    if champion is None:
        return Challenge(plan, None, plan.split.test, key)

    drift = measure_drift(plan.days, champion.learned_until)
    earlier, recent = cut_recent(plan.days, champion.learned_until, settings)
    if len(recent) < settings.min_days or len(earlier) < FEWEST_DAYS:
        reason = (
            f"{champion.version} has seen the readings up to {champion.learned_until}. Later "
            f"dates leave {len(recent):,} days to judge by, and `retrain.min_days` asks for "
            f"{settings.min_days}."
        )
        return Decision(plan.name, "waiting", reason, number, drift=drift, notes=plan.notes)
    plan = replace(plan, days=earlier, split=split_for(earlier, plan.split.settings, plan.context))
    if settings.warm_start:
        plan = replace(plan, start_from=champion.model)
    try:
        plan.check()
    except InputError as error:
        advice = " `retrain.warm_start: false` trains from scratch." * settings.warm_start
        raise InputError(f"{error}{advice}") from None
    return Challenge(plan, champion, thinned(recent), key, drift)


def _key(plan: Plan, settings: RetrainSettings) -> str:
    """Not of the champion: a promotion or a rollback is no reason to train again."""
    parts = (part.model_dump_json() for part in (plan.settings, plan.split.settings, settings))
    return hashlib.sha256("".join([plan.split.fingerprint, *parts]).encode()).hexdigest()[:16]


def _unchanged(plan: Plan, champion: Champion | None, key: str) -> str | None:
    if champion and champion.model.card.fingerprint == plan.split.fingerprint:
        return f"{champion.version} was trained on these very readings."
    for version in reversed(registry.versions(plan.name)):
        if version.tags.get(TRIED) == key:
            return f"{version} was judged on these readings and settings. --force trains again."
    return None

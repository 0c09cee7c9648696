"""Judge the readings before any model: what holds a retraining, and what has been accepted."""

from dataclasses import replace
from datetime import date

import numpy as np

from fleetdiff.data.complete import usable_days
from fleetdiff.data.days import Days
from fleetdiff.data.readings import Readings
from fleetdiff.tracking import registry
from fleetdiff.tracking.tags import ACCEPTED_UNTIL, LEARNED_UNTIL, MONTHS
from fleetdiff.workflows.plans import Plan
from fleetdiff.workflows.retraining.champion import Champion
from fleetdiff.workflows.retraining.feed import changes, dated_ahead
from fleetdiff.workflows.retraining.history import monthly_digest, rewritten
from fleetdiff.workflows.retraining.hold import Hold


def screen(
    plan: Plan, readings: Readings, champion: Champion | None, force: bool
) -> tuple[Hold, ...]:
    """What is wrong with the readings, and has not been accepted."""
    days, accepted = _with_spikes(plan, readings), _accepted_until(plan.name)
    if champion is None:  # meters come and go in any history
        found = changes(days, days.date.min().item(), accepted)
        ahead = dated_ahead(days, date.today(), accepted)
        return *ahead, *(hold for hold in found if hold.cause in ("scale", "clock"))
    until, last = champion.learned_until, days.date.max().item()
    holds = rewritten(plan.days, champion.version.tags.get(MONTHS, "{}"), until)
    if last > until:
        holds += [*dated_ahead(days, date.today(), accepted), *changes(days, until, accepted)]
    elif last < until and not force:
        evidence = f"The readings end on {last}, and {champion.version} has seen them to {until}."
        holds.append(Hold("ends_early", last, f"{evidence} Check that no file is missing."))
    return tuple(holds)


def accept(version: registry.Version, days: Days, learned_until: date) -> None:
    """Take these readings for the version's own history, so that later runs are not held again."""
    last = days.date.max().item()
    until = min(learned_until, last)
    digest = monthly_digest(days[days.date <= np.datetime64(until)])
    dates = {ACCEPTED_UNTIL: last.isoformat(), LEARNED_UNTIL: until.isoformat()}
    registry.tag(version, dates | {MONTHS: digest})


def _accepted_until(name: str) -> date:
    dates = (version.tags.get(ACCEPTED_UNTIL) for version in registry.versions(name))
    return max(map(date.fromisoformat, filter(None, dates)), default=date.min)


def _with_spikes(plan: Plan, readings: Readings) -> Days:
    options = readings.options.model_copy(update={"spike_factor": 0, "max_kw": None})
    return usable_days(replace(readings, options=options), f"{plan.days.resolution_minutes}min")[0]

"""Judge a trained challenger, and move the alias if it passes every gate."""

from dataclasses import replace

from fleetdiff.errors import FleetdiffError
from fleetdiff.evaluation.evaluate import FEWEST_DRAWS
from fleetdiff.evaluation.privacy.customers import attack_model
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import Reference
from fleetdiff.tracking.registry import Version
from fleetdiff.tracking.resolve import load_model
from fleetdiff.workflows.model_record import Trained
from fleetdiff.workflows.retraining.challenge import TRIED, Challenge
from fleetdiff.workflows.retraining.champion import LEARNED_UNTIL, ROLLED_BACK
from fleetdiff.workflows.retraining.decision import Decision
from fleetdiff.workflows.retraining.gates import Gate, leak_gates, months_gate, quality_gates
from fleetdiff.workflows.retraining.matching_dates import sample_matching_dates
from fleetdiff.workflows.retraining.recent import Period
from fleetdiff.workflows.retraining.settings import GateSettings


def decide(challenge: Challenge, trained: Trained, settings: GateSettings) -> Decision:
    """A failure is a decision too, so that it costs the study's other models nothing."""
    champion, version = challenge.champion, trained.version
    decision = Decision(
        name=challenge.plan.name,
        outcome="failed",
        reason=trained.failure or "",
        champion=champion.version.version if champion else None,
        challenger=version.version if version else None,
        drift=challenge.drift,
        notes=trained.notes,
    )
    if version is None:
        return decision
    try:
        registry.tag(version, _lineage(challenge))
        gates = _gates(challenge, version, settings)
        decision = replace(decision, judged_on=Period.of(challenge.judges), gates=gates)
        decision = _settle(decision, version, champion.version if champion else None)
        # Last, and not after a lost race: whatever is cut short before this is taken up again.
        done = {} if decision.outcome == "superseded" else {TRIED: challenge.key}
        verdict = {"retrain.outcome": decision.outcome, "retrain.reason": decision.reason[:5000]}
        registry.tag(version, verdict | done)
    except FleetdiffError as error:
        return replace(decision, outcome="failed", reason=f"{decision.reason} {error}".strip())
    return decision


def _lineage(challenge: Challenge) -> dict[str, str]:
    start_from, champion = challenge.plan.start_from, challenge.champion
    return {
        LEARNED_UNTIL: challenge.learned_until.isoformat(),
        **({"started_from": start_from.reference} if start_from else {}),
        **({"retrain.against": str(champion.version)} if champion else {}),
    }


def _gates(challenge: Challenge, version: Version, settings: GateSettings) -> tuple[Gate, ...]:
    real, weather = challenge.judges, challenge.plan.context.weather
    challenger = load_model(str(version))
    champion = challenge.champion.model if challenge.champion else None
    old = sample_matching_dates(champion, real, weather) if champion else None
    copies = bool(
        champion and champion.card.format_version == 1 and champion.pipeline.is_conditioned
    )
    new = sample_matching_dates(challenger, real, weather)
    gates = quality_gates(real, new, old, settings, copies)
    if champion and settings.keep_months:
        gates.append(months_gate(challenger.pipeline.months, champion.pipeline.months))
    days, split = challenger.sample(FEWEST_DRAWS), challenge.plan.split
    return (*gates, *leak_gates(days, split, settings, attack_model(challenger.pipeline, split)))


def _settle(decision: Decision, version: Version, champion: Version | None) -> Decision:
    stays = f"{champion} stays champion" if champion else "There is no champion yet"
    if failed := [gate for gate in decision.gates if not gate.passed]:
        reasons = " ".join(gate.reason for gate in failed)
        return replace(decision, outcome="rejected", reason=f"{stays}. {version} failed: {reasons}")
    if ROLLED_BACK in version.tags:  # a new date can leave the training days as they were
        reason = f"{stays}. The same days gave {version} before, and it was rolled back."
        return replace(decision, outcome="rejected", reason=reason)
    try:
        registry.promote(version, instead_of=champion)
    except FleetdiffError as error:
        if str(registry.find_version(Reference(version.name))) == str(champion):
            raise
        return replace(decision, outcome="superseded", reason=str(error))
    role = f"replaces {champion} as champion" if champion else "is the first champion"
    return replace(decision, outcome="promoted", reason=f"{version} passed every gate, and {role}.")

"""The scores in plain words: what a planner can rely on, and what not."""

from dataclasses import dataclass
from typing import Literal

from fleetdiff.evaluation.metrics.scores import Scores
from fleetdiff.evaluation.metrics.statistics import STATISTICS, Statistic
from fleetdiff.evaluation.privacy.customers import FEWEST_METERS, CustomerAttack
from fleetdiff.evaluation.privacy.leak import Copying, Membership

Grade = Literal["good", "fair", "poor", "unknown"]

FEWEST_DAYS_TO_JUDGE = 25  # one meter's year has a few more test days than this
GOOD_AUC, FAIR_AUC = 0.65, 0.9
GOOD_NOVELTY = 0.85
GOOD_ATTACK = 0.7  # an attack is ruled out when its score lies two standard errors below this
CHANCE_ERRORS = 3  # standard errors; six figures are tested at once, so two would often cry wolf
# Topic, and the relative gaps up to which it is good and fair.
TOLERANCES = {
    "daily_peak": ("Peaks", 0.05, 0.15),
    "rare_peak": ("Rare peaks", 0.10, 0.25),
    "daily_energy": ("Energy", 0.05, 0.15),
    "energy_spread": ("Variety", 0.10, 0.30),
    "ramp": ("Ramps", 0.10, 0.30),
}
REALISM: dict[Grade, str] = {
    "good": "can hardly tell synthetic days from real ones",
    "fair": "can often tell synthetic days from real ones by their fine detail",
    "poor": "can nearly always tell synthetic days from real ones",
    "unknown": "has too few days to show whether synthetic ones differ",
}


@dataclass(frozen=True)
class Finding:
    topic: str
    grade: Grade
    text: str


@dataclass(frozen=True)
class Verdict:
    grade: Grade
    headline: str
    findings: tuple[Finding, ...]


def grade_gap(gap: float, good: float, fair: float) -> Grade:
    return "good" if gap <= good else "fair" if gap <= fair else "poor"


def in_words(ratio: float) -> str:
    """1.07 is '7% above'."""
    if abs(ratio - 1) < 0.005:
        return "level with"
    return f"{abs(ratio - 1):.0%} {'above' if ratio > 1 else 'below'}"


def amount(value: float, unit: str = "") -> str:
    """Three significant digits, and never an exponent."""
    digits = sum(abs(value) < limit for limit in (1, 10, 100)) if value else 0
    return f"{value + 0.0:,.{digits}f} {unit}".strip()


def topics(findings: tuple[Finding, ...], grade: Grade) -> str:
    """'peaks, energy and ramps', or '' when no finding has that grade."""
    names = list(dict.fromkeys(f.topic.lower() for f in findings if f.grade == grade))
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def judge_days(
    scores: Scores,
    measured: Scores,
    real_days: int,
    copying: Copying | None,
    membership: Membership | None,
    customers: CustomerAttack | None,
) -> Verdict:
    several = len(scores.statistics) > 1
    likeness = (
        _realism(scores, measured),
        *(
            _trait(
                name,
                statistics[name],
                measured.statistics[channel][name],
                channel if several else "",
            )
            for name in TOLERANCES
            for channel, statistics in scores.statistics.items()
        ),
    )
    findings = (*likeness, _copying(copying), _membership(membership, customers))
    if copying and copying.flagged:
        return Verdict("poor", "Do not share these days: some are copies of real ones.", findings)
    if customers and customers.flagged:
        headline = "Do not share this model or its fleets: its customers are copies of real ones."
        return Verdict("poor", headline, findings)
    if real_days < FEWEST_DAYS_TO_JUDGE:
        headline = f"Too little to go on: only {real_days} days could be compared."
        return Verdict("unknown", headline, findings)
    if poor := topics(findings, "poor"):
        return Verdict("poor", f"Do not rely on these days for {poor}.", findings)
    if fair := topics(findings, "fair"):
        return Verdict("fair", f"Usable, with care over {fair}.", findings)
    if unsure := topics(likeness, "unknown"):
        return Verdict("fair", f"No fault found, but too few days to judge {unsure}.", findings)
    return Verdict("good", "These days can stand in for real ones.", findings)


def _realism(scores: Scores, measured: Scores) -> Finding:
    auc = scores.auc
    grade = grade_gap(auc.value, GOOD_AUC, FAIR_AUC)
    if grade == "fair" and auc.value - 0.5 <= CHANCE_ERRORS * auc.error:
        grade = "unknown"
    return Finding(
        "Realism",
        grade,
        f"A classifier {REALISM[grade]}. It scores {auc.value:.2f}, where 0.5 is guessing "
        f"and 1 is always right; on real against real it scores {measured.auc.value:.2f}.",
    )


def _trait(name: str, statistic: Statistic, other_real: Statistic, channel: str) -> Finding:
    topic, good, fair = TOLERANCES[name]
    label, unit = STATISTICS[name].label, STATISTICS[name].unit
    text = (
        f"{label}{f' of {channel}' if channel else ''} is {amount(statistic.value, unit)}, "
        f"{in_words(statistic.ratio)} the real {amount(statistic.real, unit)}."
    )
    grade = grade_gap(abs(statistic.ratio - 1), good, fair)
    if grade != "good" and abs(statistic.ratio - other_real.ratio) <= good:
        other = f"Other real days give {amount(other_real.value, unit)}, which is close."
        return Finding(topic, "good", f"{text} {other}")
    if grade != "good" and abs(statistic.value - statistic.real) <= CHANCE_ERRORS * statistic.error:
        return Finding(topic, "unknown", f"{text} A gap of that size may be chance.")
    return Finding(topic, grade, text)


def _copying(copying: Copying | None) -> Finding:
    if copying is None:
        return Finding("Copying", "unknown", "Not checked: it needs the training readings.")
    grade: Grade = "good" if copying.novelty >= GOOD_NOVELTY else "fair"
    return Finding(
        "Copying",
        "poor" if copying.flagged else grade,
        f"{copying.near_copies:.1%} of synthetic days are near copies of a real one, as are "
        f"{copying.real_near_copies:.1%} of real days by chance. They keep "
        f"{copying.novelty:.0%} of the usual distance from their nearest real day.",
    )


def _membership(days: Membership | None, customers: CustomerAttack | None) -> Finding:
    singling_out, held_out = (
        (customers.singling_out, customers.held_out) if customers else (None, None)
    )
    attacks = {
        "matching each customer to one real meter": singling_out,
        "telling training meters from {} kept out, by customers": held_out,
        "telling them from {} kept out, by days": days,
    }
    scores = "; ".join(
        f"{name.format(attack.unseen_meters)}, {attack.auc:.2f} ± {2 * attack.error:.2f}"
        for name, attack in attacks.items()
        if attack
    )
    scores = f" Attacks score 0.5 by chance and 1 at most: {scores}." if scores else ""
    if (customers and customers.flagged) or (days and days.flagged):
        grade: Grade = "poor" if customers and customers.flagged else "fair"
        return Finding("Membership", grade, f"It gives away which meters were trained on.{scores}")
    if singling_out and singling_out.auc + 2 * singling_out.error < GOOD_ATTACK:
        return Finding("Membership", "good", f"No customer was traced to a real meter.{scores}")
    return Finding(
        "Membership",
        "unknown",
        "Cannot tell whether it gives away which meters were trained on. That takes the model, "
        f"and its training readings from at least {FEWEST_METERS} meters at once.{scores}",
    )

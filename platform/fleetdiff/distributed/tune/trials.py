"""What each trial came to, and which of them wins."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Choice = dict[str, Any]  # the settings in which trials differ
TrialOutcome = Literal["finished", "copies", "stopped", "failed"]


@dataclass(frozen=True)
class Trial:
    choice: Choice
    outcome: TrialOutcome  # "copies" finished too, but its samples copy training days
    run_id: str
    metrics: dict[str, float]  # `auc`, `ms_per_day` and more; empty unless it ran to the end
    previews: dict[int, float]  # AUC by percent of the budget
    error: str | None = None
    reused: bool = field(default=False, compare=False)  # from an earlier attempt

    @property
    def auc(self) -> float:
        """At the end, or else at the last preview."""
        return self.metrics.get("auc", self.previews.get(max(self.previews, default=0), 1.0))

    @property
    def cost(self) -> float:
        return self.metrics["ms_per_day"]


def ranked(trials: Sequence[Trial]) -> list[Trial]:
    order = ("finished", "copies", "stopped", "failed")
    return sorted(trials, key=lambda trial: (order.index(trial.outcome), trial.auc))


def frontier(trials: Sequence[Trial]) -> list[Trial]:
    """The finished trials that none beats in both quality and cost, cheapest first."""
    finished = [trial for trial in trials if trial.outcome == "finished"]
    best: list[Trial] = []
    for trial in sorted(finished, key=lambda trial: (trial.cost, trial.auc)):
        if not best or trial.auc < best[-1].auc:
            best.append(trial)
    return best


def winner(trials: Sequence[Trial], tolerance: float) -> Trial | None:
    """The cheapest within `tolerance` of the best AUC."""
    best = frontier(trials)
    return next((trial for trial in best if trial.auc <= best[-1].auc + tolerance), None)

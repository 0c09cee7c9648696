"""What a retraining decided about one model, and why."""

import json
from dataclasses import asdict, dataclass
from typing import Literal

from fleetdiff.data.notes import without_names
from fleetdiff.tracking.runs import Run
from fleetdiff.workflows.retraining.drift import Drift
from fleetdiff.workflows.retraining.gates import Gate
from fleetdiff.workflows.retraining.hold import Hold
from fleetdiff.workflows.retraining.recent import Period

Outcome = Literal[
    "promoted", "rejected", "unchanged", "waiting", "held", "busy", "superseded", "failed"
]


@dataclass(frozen=True)
class Decision:
    name: str
    outcome: Outcome
    reason: str
    champion: int | None = None  # the version that had the alias when the run began
    challenger: int | None = None
    judged_on: Period | None = None
    gates: tuple[Gate, ...] = ()
    drift: Drift | None = None
    notes: tuple[str, ...] = ()
    holds: tuple[Hold, ...] = ()  # what is wrong with the readings, or was accepted

    def summary(self) -> str:
        lines = [f"{self.name}: {self.outcome}. {self.reason}", *self.notes]
        if self.outcome != "held":
            lines += [f"Accepted: {hold.evidence}" for hold in self.holds]
        if self.drift:
            lines.append(self.drift.summary())
        if self.judged_on:
            lines.append(f"Judged on {self.judged_on}:")
        width = max((len(gate.name) for gate in self.gates), default=0)
        for gate in self.gates:
            lines.append(
                f"{'pass' if gate.passed else 'FAIL'}  {gate.name:<{width}}  {gate.reason}"
            )
        return "\n  ".join(lines)

    def log(self, run: Run) -> None:
        """Everything is under the model's name, since one run decides on all of a study's."""
        figures = {f"drift/{k}": v for k, v in (self.drift.metrics() if self.drift else {}).items()}
        for gate in self.gates:
            figures[f"{gate.name}/passed"] = gate.passed
            figures[f"{gate.name}/challenger"] = gate.challenger
            if gate.limit is not None:
                figures[f"{gate.name}/limit"] = gate.limit
            if gate.champion is not None:
                figures[f"{gate.name}/champion"] = gate.champion
        run.log_metrics((0, {f"{self.name}/{name}": value for name, value in figures.items()}))
        run.tag(**{f"{self.name}.outcome": self.outcome, f"{self.name}.reason": self.reason})
        notes = [without_names(note, ()) for note in self.notes]
        record = json.dumps(asdict(self) | {"notes": notes}, indent=2, default=str)
        run.log_files({f"{self.name}.json": record.encode()})

"""One model's MLflow run and work folder, kept in step with what its workers report."""

import time
from contextlib import suppress
from dataclasses import dataclass, field

from fleetdiff.errors import FleetdiffError
from fleetdiff.model.card import Card
from fleetdiff.model.model import Model
from fleetdiff.progress import say
from fleetdiff.storage.location import Files
from fleetdiff.tracking import registry
from fleetdiff.tracking.runs import Run, Status
from fleetdiff.tracking.store import TrackingError
from fleetdiff.tracking.tags import LEARNED_UNTIL, MONTHS, STARTED_FROM
from fleetdiff.training.hooks import StepReport
from fleetdiff.workflows.plans import Plan
from fleetdiff.workflows.work_folder import WorkFolder

FLUSH_SECONDS = 5
RETRY_SECONDS = 60


@dataclass(frozen=True)
class Trained:
    """It has either a version and a card, or a failure."""

    name: str
    run: Run
    version: registry.Version | None = None
    card: Card | None = None
    failure: str | None = None
    skipped: bool = False  # an earlier command had finished it
    resumed: bool = False
    notes: tuple[str, ...] = ()


@dataclass
class ModelRecord:
    """Once training has begun, nothing here raises: an outage must not cost the model."""

    plan: Plan
    run: Run
    work: WorkFolder
    checkpoint: Files | None = field(repr=False)
    resumed: bool
    months: str  # taken first, since other models may later hold the CPUs that shards need
    _curve: list[tuple[int, dict[str, float]]] = field(default_factory=list)
    _next_flush: float = 0

    def log(self, report: StepReport) -> None:
        prefix = "" if report.stage == "training" else f"{report.stage}/"
        figures = {prefix + name: value for name, value in report.metrics.items()}
        self._curve.append((report.iteration, figures))
        if time.monotonic() >= self._next_flush:
            try:
                self._flush()
                self._next_flush = time.monotonic() + FLUSH_SECONDS
            except TrackingError:
                self._next_flush = time.monotonic() + RETRY_SECONDS

    def keep(self, checkpoint: Files) -> None:
        self.checkpoint = checkpoint
        try:
            self.work.save_checkpoint(checkpoint)
        except FleetdiffError as error:
            say(f"Warning: {error} Training goes on.")

    def finish(self, model: Model, first_is_champion: bool) -> Trained:
        try:
            model.save(self.work.model.uri)
            fallback = (
                f"The trained model is safe in {self.work.model}, and can be used from there. "
                "The same command again registers it without training."
            )
        except FleetdiffError as error:
            fallback = str(error)
        try:
            version, card = self._register(model, first_is_champion), model.card
        except (FleetdiffError, OSError) as error:
            return Trained(self.plan.name, self.run, failure=f"{error} {fallback}")
        with suppress(FleetdiffError):
            self.work.clear()
        notes = (*self.plan.notes, *card.notes)
        return Trained(self.plan.name, self.run, version, card, resumed=self.resumed, notes=notes)

    def fail(self, reason: str, resumable: bool) -> Trained:
        if not resumable:
            with suppress(FleetdiffError):
                self.work.clear()
        elif self.checkpoint:
            reason += " The same command again resumes from the last checkpoint."
        with suppress(TrackingError):
            self.run.tag(failure=reason)
        self.end("FAILED")
        return Trained(self.plan.name, self.run, failure=reason)

    def end(self, status: Status) -> None:
        with suppress(TrackingError):
            self._flush()
            self.run.set_status(status)

    def _register(self, model: Model, first_is_champion: bool) -> registry.Version:
        self._flush()
        if self.checkpoint:
            self.run.log_files(self.checkpoint, "checkpoint")
        card = model.card
        totals = card.model_dump(include={"iterations", "seconds", "parameters"})
        figures = {f"final/{name}": value for name, value in (card.metrics | totals).items()}
        self.run.log_metrics((card.iterations, figures))
        tags = {"fingerprint": card.fingerprint, "key": self.plan.key(), MONTHS: self.months}
        tags |= _facts(card, self.plan)
        version = registry.register(self.plan.name, model, self.run.id, tags, first_is_champion)
        self.run.tag(model=version, device=card.device)
        self.run.set_status("FINISHED")
        return version

    def _flush(self) -> None:
        if self._curve:
            self.run.log_metrics(*self._curve)
            self._curve.clear()


def _facts(card: Card, plan: Plan) -> dict[str, str]:
    """What `models` and `retrain` need to know, so that they need not fetch each model."""
    return {
        "resolution_minutes": str(card.resolution_minutes),
        "channels": ", ".join(card.channels)[:200],
        "days": str(card.days),
        LEARNED_UNTIL: card.last_date.isoformat(),
        **({STARTED_FROM: plan.start_from.reference} if plan.start_from else {}),
    }

"""The steps of `run`. A model that fails one drops out, and the others go on."""

import json
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace

from fleetdiff.baselines.fit import BASELINES
from fleetdiff.distributed.demand import allocation_for
from fleetdiff.distributed.evaluation import Candidate, judge
from fleetdiff.distributed.session import kept_cluster, ray_cluster
from fleetdiff.errors import FleetdiffError
from fleetdiff.evaluation.evaluate import Evaluation
from fleetdiff.evaluation.reports.days import write_report
from fleetdiff.model.settings import ModelSettings
from fleetdiff.storage.location import Location
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import CHAMPION
from fleetdiff.tracking.resolve import load_model
from fleetdiff.tracking.runs import Run
from fleetdiff.tracking.store import TrackingError
from fleetdiff.training.presets import budget_seconds
from fleetdiff.workflows.model_record import Trained
from fleetdiff.workflows.outcome import Outcome
from fleetdiff.workflows.plans import Plan, short_digest
from fleetdiff.workflows.samples import SampleSettings, write_samples
from fleetdiff.workflows.study import Study
from fleetdiff.workflows.training import study_run, train_models
from fleetdiff.workflows.verdicts import log_evaluation, logged_scores
from fleetdiff.workflows.writing import WriteSettings


@dataclass
class _Member:
    plan: Plan
    trained: Trained
    folder: Location
    outcome: Outcome

    @property
    def report(self) -> Location:
        return self.folder / "report.html"

    def record(self, **fields: object) -> None:
        self.outcome = replace(self.outcome, **fields)  # type: ignore[arg-type]

    @contextmanager
    def attempt(self) -> Iterator[None]:
        try:
            yield
        except FleetdiffError as error:
            self.record(failure=str(error))


def run_plans(
    plans: Sequence[Plan], study: Study, out: Location, *, promote: bool, overwrite: bool
) -> tuple[Run, list[Outcome]]:
    _check_writable(out)
    key = short_digest(" ".join([study.name, *(plan.key() for plan in plans)]).encode())
    with study_run("run", study, key) as parent, kept_cluster():
        trained = train_models(plans, study, parent)
        members = [_member(plan, each, out) for plan, each in zip(plans, trained, strict=True)]
        _evaluate(_sound(members), study)
        for member in _sound(members):
            with member.attempt():
                _deliver(member, study, promote, overwrite)
        if any(member.outcome.failure for member in members):
            with suppress(TrackingError):
                parent.set_status("FAILED")
    return parent, [member.outcome for member in members]


def _check_writable(out: Location) -> None:
    probe = out / ".writable"
    probe.write_bytes(b"")
    probe.delete()


def _sound(members: Sequence[_Member]) -> list[_Member]:
    return [member for member in members if not member.outcome.failure]


def _member(plan: Plan, trained: Trained, out: Location) -> _Member:
    version = trained.version
    outcome = Outcome(
        name=plan.name,
        run_id=trained.run.id,
        model=str(version) if version else None,
        version=version.version if version else None,
        champion=bool(version and CHAMPION in version.aliases),
        skipped=trained.skipped,
        resumed=trained.resumed,
        notes=trained.notes,
        failure=trained.failure,
    )
    return _Member(plan, trained, out / plan.name / f"v{outcome.version}", outcome)


def _evaluate(members: Sequence[_Member], study: Study) -> None:
    asked = json.dumps(study.evaluate.model_dump())
    candidates = {}
    for member in members:
        with member.attempt():
            if not _recall(member, asked):
                model = load_model(str(member.outcome.model))
                seconds = _baseline_seconds(member, study)
                candidates[member.plan.name] = Candidate(model, member.plan.split, seconds)
    if not candidates:
        return
    by_name = {member.plan.name: member for member in members}
    with ray_cluster():
        share = allocation_for(study.resources.of_one_worker(), len(candidates))
        with closing(judge(candidates, share)) as judged:
            for name, evaluation in judged:
                with by_name[name].attempt():
                    if isinstance(evaluation, FleetdiffError):
                        raise evaluation
                    _publish(by_name[name], evaluation, asked)


def _recall(member: _Member, asked: str) -> bool:
    """Take the evaluation that an earlier command made, if it was asked for the same."""
    past = member.trained.run.so_far()
    if past.tags.get("evaluated") != asked or not member.report.exists():
        return False
    scores = logged_scores(past.metrics)
    member.record(verdict=past.tags["verdict"], metrics=scores, report=str(member.report))
    return True


def _baseline_seconds(member: _Member, study: Study) -> float:
    if not (study.evaluate.baselines and member.trained.card):
        return 0
    if minutes := study.evaluate.baseline_minutes:
        return budget_seconds(ModelSettings(minutes=minutes)) or 0
    seconds = budget_seconds(member.plan.settings) or member.trained.card.seconds
    return max(seconds / len(BASELINES), 1)


def _publish(member: _Member, evaluation: Evaluation, asked: str) -> None:
    failures = [f"{b.name} failed: {b.failure}" for b in evaluation.baselines if b.failure]
    evaluation = replace(evaluation, notes=(*evaluation.notes, *member.outcome.notes))
    page = write_report(evaluation, str(member.report))
    metrics, verdict = evaluation.metrics(), evaluation.verdict.headline
    notes = (*member.outcome.notes, *failures)
    member.record(verdict=verdict, metrics=metrics, report=str(member.report), notes=notes)
    if member.trained.version:
        log_evaluation(member.trained.version, evaluation, page)
    member.trained.run.tag(evaluated=asked)


def _deliver(member: _Member, study: Study, promote: bool, overwrite: bool) -> None:
    if promote and member.trained.version:
        registry.crown(member.trained.version)
        member.record(champion=True)
    if study.sample.days:
        model = load_model(str(member.outcome.model))
        asked = SampleSettings.parse(dict(study.sample))
        writing = WriteSettings(overwrite=overwrite, gpus=0 if study.resources.gpus == 0 else None)
        written = write_samples(model, asked, str(member.folder / "days"), writing)
        notes = dict.fromkeys((*member.outcome.notes, *written.warnings))
        member.record(days=written.folder, notes=tuple(notes))

"""Train and register a study's models, resuming or skipping what an earlier command began."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress

from filelock import Timeout

from fleetdiff.devices import NO_USABLE_GPU
from fleetdiff.distributed.demand import allocation_for
from fleetdiff.distributed.resources import Allocation
from fleetdiff.distributed.session import ray_cluster
from fleetdiff.distributed.stored import Stored
from fleetdiff.distributed.train.events import Checkpoint, Failed, Finished
from fleetdiff.distributed.train.launcher import launch
from fleetdiff.progress import budget_bar, say
from fleetdiff.storage.location import Location
from fleetdiff.tracking import registry
from fleetdiff.tracking.home import home, home_lock
from fleetdiff.tracking.resolve import load_model
from fleetdiff.tracking.runs import Run, past_runs, start_run
from fleetdiff.tracking.store import TrackingError
from fleetdiff.training.hooks import StepReport
from fleetdiff.workflows.model_record import ModelRecord, Trained
from fleetdiff.workflows.plans import Plan
from fleetdiff.workflows.retraining.history import monthly_digest
from fleetdiff.workflows.study import Study
from fleetdiff.workflows.work_folder import WorkFolder


@contextmanager
def study_run(command: str, study: Study, key: str = "") -> Iterator[Run]:
    """The parent run. A study that was run before under the same key gets its run back."""
    earlier = past_runs(key) if key else []
    parent = earlier[0].run if earlier else start_run(f"{command} {study.name}", key=key)
    parent.set_status("RUNNING")
    parent.log_files({"study.yaml": study.to_yaml().encode()})
    try:
        yield parent
    except BaseException as error:
        with suppress(TrackingError):
            parent.set_status("FAILED" if isinstance(error, Exception) else "KILLED")
        raise
    with suppress(TrackingError):
        if parent.status() == "RUNNING":
            parent.set_status("FINISHED")


def train_models(
    plans: Sequence[Plan],
    study: Study,
    parent: Run,
    *,
    skip_finished: bool = True,
    first_is_champion: bool = True,
) -> list[Trained]:
    """One result for each plan. A model that fails is reported, and costs no other."""
    results: dict[str, Trained] = {}
    records: dict[str, ModelRecord] = {}
    with _exclusive(plans):
        try:
            for plan in plans:
                if skip_finished and (found := _finished_earlier(plan)):
                    results[plan.name] = found
                    continue
                records[plan.name] = record = _open_record(plan, study, parent)
                if model := record.work.saved_model():
                    results[plan.name] = record.finish(model, first_is_champion)
            if waiting := {name: each for name, each in records.items() if name not in results}:
                with ray_cluster(), closing(_train(waiting, study, first_is_champion)) as trained:
                    for result in trained:
                        results[result.name] = result
        except BaseException as error:
            for name in records.keys() - results.keys():
                records[name].end("FAILED" if isinstance(error, Exception) else "KILLED")
            raise
    if any(result.failure for result in results.values()):
        with suppress(TrackingError):
            parent.set_status("FAILED")
    return [results[plan.name] for plan in plans]


@contextmanager
def _exclusive(plans: Sequence[Plan]) -> Iterator[None]:
    """Two commands that want the very same model would share one run and one checkpoint."""
    with ExitStack() as stack:
        for key, name in sorted((plan.key(), plan.name) for plan in plans):
            lock = home_lock(f"model-{key}")
            try:
                stack.enter_context(lock.acquire(timeout=0))
            except Timeout:
                say(f"Waiting for another command that is training {name}.")
                stack.enter_context(lock)
        yield


def _finished_earlier(plan: Plan) -> Trained | None:
    finished = {past.run.id for past in past_runs(plan.key()) if past.finished}
    for version in reversed(registry.versions(plan.name)):
        if version.run_id in finished:
            card = load_model(str(version)).card
            notes = (*plan.notes, *card.notes)
            return Trained(plan.name, Run(version.run_id), version, card, skipped=True, notes=notes)
    return None


def _open_record(plan: Plan, study: Study, parent: Run) -> ModelRecord:
    key = plan.key()
    root = Location.of(study.checkpoints or home() / "checkpoints")
    work = WorkFolder(root / f"{plan.name}-{key}")
    work.check_writable()
    earlier = past_runs(key)
    if earlier and not earlier[0].finished:
        run = earlier[0].run
        run.reopen(parent)
    else:
        run = start_run(plan.name, key=key, parent=parent)
    files, described = ", ".join(map(str, plan.dataset.files)) or "simulated", plan.describe()
    start = {
        "from": plan.start_from and plan.start_from.reference,
        "from_weights": described["from"],
    }
    run.log_settings(described | start | {"files": files})
    dates = {"first_date": plan.days.first_date, "last_date": plan.days.last_date}
    run.log_dataset(plan.dataset.name, plan.split.fingerprint, files, described["data"] | dates)
    checkpoint = work.saved_checkpoint()
    return ModelRecord(
        plan, run, work, checkpoint, checkpoint is not None, monthly_digest(plan.days)
    )


def _train(
    records: dict[str, ModelRecord], study: Study, first_is_champion: bool
) -> Generator[Trained]:
    allocation = allocation_for(study.resources, len(records))
    jobs = {
        name: (record.plan.job(allocation.workers, Stored), record.checkpoint)
        for name, record in records.items()
    }
    for record in records.values():
        record.run.log_settings({"resources": vars(allocation)})
    say(_announcement(records, allocation))
    done = dict.fromkeys(records, 0.0)
    news = launch(jobs, allocation, study.checkpoint_seconds)
    with budget_bar("Training", len(records)) as bar, closing(news):
        for name, event in news:
            record = records[name]
            match event:
                case Checkpoint(files):
                    record.keep(files)
                case Finished(model):
                    done[name] = 1
                    if allocation.gpus and model.card.device == "cpu":
                        say(f"Warning: {name}: {NO_USABLE_GPU}")
                    yield record.finish(model, first_is_champion)
                case Failed(reason, resumable):
                    done[name] = 1
                    yield record.fail(reason, resumable)
                case StepReport():
                    done[name] = min(event.fraction, 1)
                    record.log(event)
                    bar.set_postfix_str(f"{name} loss {event.metrics['loss']:.3f}", refresh=False)
            bar.update(sum(done.values()) - bar.n)


def _announcement(records: dict[str, ModelRecord], allocation: Allocation) -> str:
    names = ", ".join(name + " (resumed)" * record.resumed for name, record in records.items())
    pace = f", up to {allocation.models_at_once} at a time, each" if len(records) > 1 else ""
    return f"Training {names}{pace} on {allocation}."

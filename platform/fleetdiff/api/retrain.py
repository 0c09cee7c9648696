"""`retrain`: challenge each champion of a study with a model that has seen the new readings."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import Timeout

from fleetdiff.errors import InputError
from fleetdiff.tracking.home import home_lock
from fleetdiff.workflows.plans import plan_dataset
from fleetdiff.workflows.retraining.challenge import Challenge, challenge_for
from fleetdiff.workflows.retraining.champion import Champion
from fleetdiff.workflows.retraining.decision import Decision
from fleetdiff.workflows.study import Dataset, Study
from fleetdiff.workflows.training import study_run, train_models


@dataclass(frozen=True)
class Retrained:
    run_id: str
    models: tuple[Decision, ...]

    @property
    def failed(self) -> bool:
        return any(model.outcome == "failed" for model in self.models)

    def summary(self) -> str:
        ending = f"The reasons are in MLflow run {self.run_id} (`fleetdiff ui`)."
        return "\n\n".join([*(model.summary() for model in self.models), ending])


def retrain(study: str | Path | Mapping[str, Any], *, force: bool = False) -> Retrained:
    """Train on new readings, and replace each champion whose challenger passes every gate.

    Parameters
    ----------
    study : path or mapping
        A study file, or the same settings as a mapping, which may hold frames and a `Model` in
        place of paths.
    force : bool, default False
        Train even on readings that were tried before.

    Returns
    -------
    Retrained
        Each of the `models` has an `outcome`, and only "promoted" moves the champion alias. A model
        that fails does not raise: see `failed`.
    """
    settings = Study.of(study)
    with ExitStack() as locks:
        steps = [
            step
            for dataset in settings.datasets
            for step in _next_steps(dataset, settings, locks, force)
        ]
        challenges = [step for step in steps if isinstance(step, Challenge)]
        with study_run(settings) as parent:
            plans = [challenge.plan for challenge in challenges]
            results = train_models(
                plans, settings, parent, skip_finished=not force, first_is_champion=False
            )
            trained = {result.name: result for result in results}
            decisions = []
            for step in steps:
                if isinstance(step, Challenge):
                    from fleetdiff.workflows.retraining.promotion import decide  # loads torch

                    step = decide(step, trained[step.plan.name], settings.retrain.gates)
                step.log(parent)
                decisions.append(step)
            retrained = Retrained(parent.id, tuple(decisions))
            if retrained.failed:
                parent.set_status("FAILED")
    return retrained


def _next_steps(
    dataset: Dataset, study: Study, locks: ExitStack, force: bool
) -> Iterator[Challenge | Decision]:
    """A model's lock is held from before its champion is looked up until the alias has moved."""
    champions: dict[str, Champion | None] = {}
    for name in dataset.model_names():
        try:
            locks.enter_context(home_lock(f"retrain-{name}").acquire(timeout=0))
        except Timeout:
            yield Decision(name, "busy", "Another run is retraining it.")
        else:
            champions[name] = Champion.of(name)
    if not champions:
        return
    if known := next(filter(None, champions.values()), None):
        dataset = known.completing(dataset)
    for plan in plan_dataset(dataset, study):
        if plan.name in champions:
            try:
                yield challenge_for(plan, champions[plan.name], study.retrain, force)
            except InputError as error:
                raise InputError(f"{plan.name}: {error}") from None

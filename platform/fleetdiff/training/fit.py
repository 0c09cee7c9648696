"""Train a model: the denoiser, then its few-step student, then the calibration of each."""

import copy
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import torch

from fleetdiff.customers.conditions import Context
from fleetdiff.data.augmentation import altered_share
from fleetdiff.data.calendar import holidays_of
from fleetdiff.data.days import Split
from fleetdiff.data.scaling import Scaling
from fleetdiff.diffusion.denoiser import Network
from fleetdiff.diffusion.losses import denoising_loss, distillation_loss
from fleetdiff.model.model import Model
from fleetdiff.model.networks import new_network, schedule_of
from fleetdiff.model.settings import ModelSettings, Recipe
from fleetdiff.training.builder import Draft
from fleetdiff.training.checks import NO_CONTEXT, check_trainable, recipe_for
from fleetdiff.training.dataset import Examples
from fleetdiff.training.early_stopping import Watch
from fleetdiff.training.fit_population import take_census
from fleetdiff.training.hooks import Hooks
from fleetdiff.training.loop import Budget, Loop, Stage
from fleetdiff.training.notes import data_notes

DEFAULT_SETTINGS = ModelSettings()
NO_HOOKS = Hooks()
TEACHING_SHARE = 0.82  # of the budget; distillation has the rest
MOST_EPOCHS = 600
MOST_STUDENT_STEPS = 0.25  # for each of the teacher's
STUDENT_RATE = 0.25  # of the recipe's
WARM_START_RATE = 0.5


def fit(
    split: Split,
    settings: ModelSettings = DEFAULT_SETTINGS,
    context: Context = NO_CONTEXT,
    *,
    hooks: Hooks = NO_HOOKS,
    device: str = "cpu",
    resume: Path | None = None,
    start_from: Model | None = None,
) -> Model:
    """Under torch.distributed every worker calls this, and they train one model together."""
    earlier = start_from.card if start_from else None
    check_trainable(split, settings, context, earlier)
    days, recipe = split.train, recipe_for(split.train, settings, earlier)
    context = replace(context, holidays=context.holidays or holidays_of(days.zone))
    scaling = Scaling.fit(days.kw, "minmax" if recipe.preset == "paper" else "asinh")
    census = take_census(days, scaling, context)
    population, where = census.population, torch.device(device)

    loop = Loop(Budget(settings.budget_seconds, recipe.iterations), hooks, recipe.seed, where)
    if resume:
        loop.resume(resume)
    train, validation = (Examples.of(part, census, where) for part in (days, split.validation))
    draft = Draft(split, recipe, context, train)
    course = Course(recipe, loop, draft, train, validation)
    network = new_network(recipe, population, days.steps)
    if start_from:
        _inherit(network, start_from)
    teacher = course.teach(network, recipe.rate * (WARM_START_RATE if start_from else 1))
    student = course.distil(teacher) if recipe.distil else None
    notes = [*data_notes(days, population, context)]
    if loop.position.findings["copying"]:
        notes.append("Training was cut short where the model began to copy its training days.")
    return draft.finish(teacher, student, loop.position, notes)


@dataclass(frozen=True)
class Course:
    recipe: Recipe
    loop: Loop
    draft: Draft
    train: Examples
    validation: Examples

    def teach(self, network: Network, rate: float) -> Network:
        recipe, train = self.recipe, self.train
        schedule, paper = schedule_of(recipe, train.kw.shape[2]), recipe.preset == "paper"
        epoch, altered = len(train) / recipe.batch, 0 if paper else altered_share(len(train))

        def loss(network: Network, random: torch.Generator) -> torch.Tensor:
            batch = train.batch(recipe.batch, random, altered)
            return denoising_loss(network, batch, schedule, random)

        def epochs() -> float:
            return 0 if paper else self.loop.position.iteration / epoch

        stage = Stage(
            "training",
            until=TEACHING_SHARE if recipe.distil else 1,
            rate=rate,
            loss=loss,
            anneal=not paper,
            most_iterations=None if paper else int(np.ceil(MOST_EPOCHS * max(epoch, 1))),
            review=Watch(train, self.validation, schedule, epochs, self.draft.glimpse).review,
            preview=self.draft.preview,
        )
        return self.loop.run(stage, network)

    def distil(self, teacher: Network) -> Network:
        recipe, sigmas = self.recipe, self.draft.samplers["fast"].sigmas.tolist()
        lowest = float(self.draft.samplers["solver"].sigmas[-2])
        size = max(recipe.batch // 2, len(sigmas))

        def loss(student: Network, random: torch.Generator) -> torch.Tensor:
            batch = self.train.batch(size, random)
            return distillation_loss(student, teacher, batch, sigmas, lowest, random)

        most = np.ceil(MOST_STUDENT_STEPS * self.loop.position.findings["training finished"])
        stage = Stage("distilling", 1, STUDENT_RATE * recipe.rate, loss, most_iterations=int(most))
        return self.loop.run(stage, copy.deepcopy(teacher))


def _inherit(network: Network, earlier: Model) -> None:
    """Every weight that fits. One that reads other conditions than before starts afresh."""
    weights = earlier.learned.weights["solver"]
    for name, value in network.state_dict().items():
        if value.shape == weights[name].shape:
            value.copy_(torch.tensor(weights[name]))

"""Train a model: the denoiser, then its few-step student, then the calibration of each."""

import copy
from dataclasses import replace

import numpy as np
import torch

from fleetdiff.customers.conditions import Context
from fleetdiff.data.augmentation import augment_probability_for
from fleetdiff.data.calendar import holidays_of
from fleetdiff.data.days import Split
from fleetdiff.data.scaling import Scaling
from fleetdiff.diffusion.denoiser import Network
from fleetdiff.diffusion.losses import denoising_loss, distillation_loss
from fleetdiff.model.model import Model
from fleetdiff.model.networks import new_network, schedule_of
from fleetdiff.model.settings import ModelSettings
from fleetdiff.storage.folders import Files
from fleetdiff.training.builder import ModelBuilder
from fleetdiff.training.checks import NO_CONTEXT, check_trainable, data_notes
from fleetdiff.training.dataset import DayDataset
from fleetdiff.training.early_stopping import EarlyStopping
from fleetdiff.training.fit_population import fit_population
from fleetdiff.training.hooks import Hooks
from fleetdiff.training.loop import Budget, Loop, Stage
from fleetdiff.training.presets import budget_seconds, recipe_for

DEFAULT_SETTINGS = ModelSettings()
NO_HOOKS = Hooks()
TEACHER_SHARE = 0.82  # of the budget; distillation has the rest
MOST_EPOCHS = 600
MOST_STUDENT_STEPS = 0.25  # for each of the teacher's
STUDENT_RATE = 0.25  # of the recipe's
FINE_TUNING_RATE = 0.5  # of the recipe's


def fit(
    split: Split,
    settings: ModelSettings = DEFAULT_SETTINGS,
    context: Context = NO_CONTEXT,
    *,
    hooks: Hooks = NO_HOOKS,
    device: str = "cpu",
    resume: Files | None = None,
    start_from: Model | None = None,
) -> Model:
    """Under torch.distributed every worker calls this, and they train one model together."""
    earlier = start_from.card if start_from else None
    check_trainable(split, settings, context, earlier)
    days, recipe = split.train, recipe_for(split.train, settings, earlier)
    context = replace(context, holidays=context.holidays or holidays_of(days.zone))
    scaling = Scaling.fit(days.kw, "minmax" if recipe.preset == "paper" else "asinh")
    fitted, where = fit_population(days, scaling, context), torch.device(device)

    loop = Loop(Budget(budget_seconds(settings), recipe.iterations), hooks, recipe.seed, where)
    if resume:
        loop.resume(resume)
    train, validation = (DayDataset(part, fitted, where) for part in (days, split.validation))
    builder = ModelBuilder(split, recipe, context, train)
    network = new_network(recipe, fitted.population, days.steps)
    if start_from:
        _inherit(network, start_from)
    rate = recipe.rate * (FINE_TUNING_RATE if start_from else 1)
    teacher = train_teacher(network, rate, loop, builder, validation)
    student = train_student(teacher, loop, builder) if recipe.distil else None
    notes = [*data_notes(days, fitted.population, context)]
    if loop.progress.findings["copying"]:
        notes.append("Training was cut short where the model began to copy its training days.")
    return builder.finish(teacher, student, loop.progress, notes)


def train_teacher(
    network: Network, rate: float, loop: Loop, builder: ModelBuilder, validation: DayDataset
) -> Network:
    recipe, train = builder.recipe, builder.dataset
    schedule, paper = schedule_of(recipe, train.kw.shape[2]), recipe.preset == "paper"
    epoch = len(train) / recipe.batch
    augmented = 0 if paper else augment_probability_for(len(train))

    def loss(network: Network, random: torch.Generator) -> torch.Tensor:
        batch = train.batch(recipe.batch, random, augmented)
        return denoising_loss(network, batch, schedule, random)

    def epochs() -> float:
        return 0 if paper else loop.progress.iteration / epoch

    stopping = EarlyStopping(train, validation, schedule, epochs, builder.sample_uncalibrated)
    stage = Stage(
        "training",
        until=TEACHER_SHARE if recipe.distil else 1,
        rate=rate,
        loss=loss,
        anneal=not paper,
        most_iterations=None if paper else int(np.ceil(MOST_EPOCHS * max(epoch, 1))),
        review=stopping.review,
        preview=builder.preview,
    )
    return loop.run(stage, network)


def train_student(teacher: Network, loop: Loop, builder: ModelBuilder) -> Network:
    """Progressive distillation to the `fast` sampler's few steps."""
    recipe, sigmas = builder.recipe, builder.samplers["fast"].sigmas.tolist()
    sigma_min = float(builder.samplers["solver"].sigmas[-2])
    size = max(recipe.batch // 2, len(sigmas))

    def loss(student: Network, random: torch.Generator) -> torch.Tensor:
        batch = builder.dataset.batch(size, random)
        return distillation_loss(student, teacher, batch, sigmas, sigma_min, random)

    most = np.ceil(MOST_STUDENT_STEPS * loop.progress.findings["training finished"])
    stage = Stage("distilling", 1, STUDENT_RATE * recipe.rate, loss, most_iterations=int(most))
    return loop.run(stage, copy.deepcopy(teacher))


def _inherit(network: Network, earlier: Model) -> None:
    """Fine-tuning takes every weight that fits. One that reads other conditions starts afresh."""
    weights = earlier.pipeline.learned.weights["solver"]
    for name, value in network.state_dict().items():
        if value.shape == weights[name].shape:
            value.copy_(torch.tensor(weights[name]))

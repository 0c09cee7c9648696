"""Train a model: the denoiser, then its few-step student, any refiner, and the calibration."""

import copy

import numpy as np
import torch

from fleetdiff.customers.conditions import Context
from fleetdiff.data.census import Census
from fleetdiff.data.split import Split
from fleetdiff.diffusion.denoiser import Network
from fleetdiff.diffusion.losses import denoising_loss, distillation_loss
from fleetdiff.model.card import TOO_SHORT
from fleetdiff.model.model import Model
from fleetdiff.model.networks import load_weights, new_network, new_refiner, schedule_of
from fleetdiff.model.refined import REFINER
from fleetdiff.model.settings import ModelSettings
from fleetdiff.storage.location import Files
from fleetdiff.training.builder import CustomerBuilder, ModelBuilder, PaperBuilder
from fleetdiff.training.checkpoint import is_of_format_1
from fleetdiff.training.checks import NO_CONTEXT, check_trainable
from fleetdiff.training.data_parallel import workers
from fleetdiff.training.early_stopping import EarlyStopping
from fleetdiff.training.groundwork import Groundwork, lay_groundwork
from fleetdiff.training.hooks import Hooks
from fleetdiff.training.loop import Budget, Loop, Stage
from fleetdiff.training.presets import budget_seconds, can_fine_tune, recipe_for
from fleetdiff.training.refining import refined, standardise, train_refiner

DEFAULT_SETTINGS = ModelSettings()
NO_HOOKS = Hooks()
TEACHER_SHARE = 0.82  # of the budget; distillation has the rest
COARSE_SHARE = 0.4  # for both of those, where a refiner follows
MOST_EPOCHS = 600
# A load that is mostly off, such as a charger, has all its energy in the network's rare crests.
FEWEST_ITERATIONS, FEWEST_IF_IDLE, IDLE_SHARE = 500, 2000, 0.75
TEACHER_STEPS = 14  # of the solver that the student imitates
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
    groundwork: Groundwork | None = None,
) -> Model:
    """Under torch.distributed every worker calls this, and they train one model together.

    A split that holds only a sample of its days needs the `groundwork` of them all.
    """
    earlier = start_from.card if start_from else None
    if not groundwork:
        check_trainable(split, Census.of(split.train), settings, context, earlier)
    days, recipe = split.train, recipe_for(split, settings, earlier)
    groundwork = groundwork or lay_groundwork(split, recipe, context)
    paper, notes = recipe.preset == "paper", []
    builder = (PaperBuilder if paper else CustomerBuilder)(
        split, recipe, groundwork, torch.device(device)
    )

    budget = Budget(budget_seconds(settings), recipe.iterations)
    loop = Loop(budget, hooks, recipe.seed, builder.device)
    if resume and is_of_format_1(resume) and not paper:
        notes.append("The checkpoint holds a network of format 1, so training started afresh.")
    elif resume:
        loop.resume(resume)
    network, rate = new_network(builder.recipe, *builder.dataset.kw.shape[1:]), recipe.rate
    refiner = new_refiner(recipe, *days.kw.shape[1:]) if builder.fine_datasets else None
    if refiner and groundwork.fitted:
        standardise(refiner, *groundwork.fitted.appliances)
    if start_from and can_fine_tune(start_from.card):
        weights = start_from.pipeline.learned.weights
        load_weights(network, weights["solver"])
        if refiner:
            load_weights(refiner, weights[REFINER])
        rate *= FINE_TUNING_RATE
    elif start_from:
        notes.append(f"{start_from.reference} is of model format 1, so training started afresh.")
    share = COARSE_SHARE if refiner else 1
    teacher = train_teacher(network, rate, loop, builder, share)
    student = train_student(teacher, loop, builder, share) if recipe.distil else None
    if refiner:
        refiner = train_refiner(refiner, rate, loop, groundwork.shown_days, *builder.fine_datasets)
    if loop.progress.findings["copying"]:
        notes.append("Training was cut short where the model began to copy its training days.")
    idle = (days.kw == 0).mean(axis=(0, 2))
    fewest = FEWEST_IF_IDLE if np.any((idle > IDLE_SHARE) & (idle < 1)) else FEWEST_ITERATIONS
    is_short = loop.progress.iteration < fewest and budget.spent(loop.progress) >= 1
    if is_short and rate == recipe.rate:
        notes.append(
            f"{TOO_SHORT} {loop.progress.iteration:,} of the {fewest:,} updates "
            "that a model needs at least, so its peaks are not to be trusted. Give it more minutes."
        )
    model = builder.finish(teacher, student, loop.progress, notes)
    if not refiner:
        return model
    return refined(model, refiner, recipe, builder.fine_datasets[0], groundwork.constraints[1])


def train_teacher(
    network: Network, rate: float, loop: Loop, builder: ModelBuilder, share: float
) -> Network:
    recipe, train = builder.recipe, builder.dataset
    schedule, paper = schedule_of(recipe, train.kw.shape[2]), recipe.preset == "paper"
    epoch = builder.groundwork.shown_days / (recipe.batch * workers())

    def loss(network: Network, random: torch.Generator) -> torch.Tensor:
        batch = train.batch(recipe.batch, random)
        return denoising_loss(network, batch, schedule, random)

    def epochs() -> float:
        return 0 if paper else loop.progress.iteration / epoch

    stopping = EarlyStopping(
        train, builder.validation, schedule, epochs, builder.sample_uncalibrated
    )
    stage = Stage(
        "training",
        until=share * (TEACHER_SHARE if recipe.distil else 1),
        rate=rate,
        loss=loss,
        anneal=not paper,
        most_iterations=None if paper else int(np.ceil(MOST_EPOCHS * max(epoch, 1))),
        review=stopping.review,
        preview=builder.preview,
    )
    return loop.run(stage, network)


def train_student(teacher: Network, loop: Loop, builder: ModelBuilder, share: float) -> Network:
    """Distillation to the `fast` sampler's two steps."""
    recipe, steps = builder.recipe, builder.dataset.kw.shape[2]
    taught = [*schedule_of(recipe, steps).sigmas(TEACHER_STEPS), 0]
    sigmas, size = (builder.samplers["fast"].sigmas.tolist(), taught), max(1, recipe.batch // 4)

    def loss(student: Network, random: torch.Generator) -> torch.Tensor:
        batch = builder.dataset.batch(size, random)
        return distillation_loss(student, teacher, batch, sigmas, random)

    most = np.ceil(MOST_STUDENT_STEPS * loop.progress.findings["training finished"])
    stage = Stage("distilling", share, STUDENT_RATE * recipe.rate, loss, most_iterations=int(most))
    return loop.run(stage, copy.deepcopy(teacher))

"""The last stage of a model with fine steps: train the refiner, and join it to the coarse model."""

import math

import torch

from fleetdiff.model.constraints import Constraints
from fleetdiff.model.model import Model
from fleetdiff.model.networks import weights_of
from fleetdiff.model.refined import REFINER, RefinedLearned, RefinedPipeline
from fleetdiff.model.settings import Recipe
from fleetdiff.refining.network import Refiner
from fleetdiff.training.data_parallel import agreed, workers
from fleetdiff.training.fine_dataset import STEPS_PER_BATCH, FineDataset
from fleetdiff.training.loop import Loop, Review, Stage

MOST_EPOCHS, FEWEST_ITERATIONS = 400, 1000
VALIDATION_BATCHES = 8
LOSS_TOLERANCE = 0.02  # in nats a step


def train_refiner(
    network: Refiner, rate: float, loop: Loop, train: FineDataset, validation: FineDataset
) -> Refiner:
    @torch.no_grad()
    def review(network: Refiner, findings: dict[str, float]) -> Review:
        """Weights are kept unless the loss on validation days has risen."""
        random = torch.Generator().manual_seed(0)
        losses = [validation.loss(network, random).item() for _ in range(VALIDATION_BATCHES)]
        loss = agreed(sum(losses) / len(losses), train.device)
        best = findings["best_refining_loss"] = min(loss, findings.get("best_refining_loss", loss))
        if is_sound := loss <= best + LOSS_TOLERANCE:
            findings["refining_loss"] = loss
        return Review({"validation_loss": loss}, keep=is_sound)

    epoch = train.kw.size / (STEPS_PER_BATCH * workers())
    most = max(FEWEST_ITERATIONS, math.ceil(MOST_EPOCHS * epoch))
    stage = Stage("refining", 1, rate, train.loss, most_iterations=most, review=review)
    return loop.run(stage, network)


def refined(coarse: Model, refiner: Refiner, recipe: Recipe, train: FineDataset) -> Model:
    weights = coarse.pipeline.learned.weights | {REFINER: weights_of(refiner)}
    inherited = vars(coarse.pipeline.learned) | {"weights": weights}
    fine = Constraints.fit(train.kw)
    learned = RefinedLearned(**inherited, fine_constraints=fine, signed=train.signed)
    told = {
        "resolution_minutes": coarse.card.resolution_minutes // refiner.block,
        "settings": recipe,
        "parameters": coarse.card.parameters + sum(each.numel() for each in refiner.parameters()),
    }
    return Model(RefinedPipeline(coarse.card.model_copy(update=told), learned))

"""The network and the noise schedule that a recipe calls for."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import torch

from fleetdiff.diffusion.denoiser import Network, Trainable, Trained
from fleetdiff.diffusion.networks.masked import MaskedNetwork
from fleetdiff.diffusion.networks.paper import PaperNetwork
from fleetdiff.diffusion.schedules import CosineSchedule, LogisticSchedule, Schedule
from fleetdiff.model.conditioning import MARGIN, feature_count
from fleetdiff.model.settings import Recipe, block_of
from fleetdiff.refining.network import Refiner

SIGMA_MIN = 0.01
SIGMA_MEDIAN = 0.5
SIGMA_MAX = 4  # times the root of the steps: a longer day shows its shape through more noise

Weights = dict[str, np.ndarray]


def new_network(recipe: Recipe, channels: int, steps: int) -> Network:
    size = recipe.folding, recipe.width, recipe.depth
    with _seeded(recipe.seed):
        if recipe.preset == "paper":
            return PaperNetwork(channels, *size)
        return MaskedNetwork(channels, steps, MARGIN, feature_count(channels), size)


def new_refiner(recipe: Recipe, channels: int, steps: int) -> Refiner:
    with _seeded(recipe.seed):
        return Refiner(channels, block_of(recipe, steps))


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    with torch.random.fork_rng(devices=[]):  # the caller's random state is not ours to change
        torch.default_generator.manual_seed(seed)
        yield


def schedule_of(recipe: Recipe, steps: int) -> Schedule:
    if recipe.preset == "paper":
        return CosineSchedule()
    return LogisticSchedule(
        SIGMA_MIN * _fineness(steps), SIGMA_MAX * steps**0.5, _median_sigma(steps)
    )


def fast_sigmas(steps: int) -> np.ndarray:
    """One pass from the highest noise to the median of training, and one from there to none."""
    return np.array([SIGMA_MAX * steps**0.5, _median_sigma(steps), 0])


def _median_sigma(steps: int) -> float:
    return SIGMA_MEDIAN * math.sqrt(_fineness(steps))


def _fineness(steps: int) -> float:
    """Below half an hour, plateaus appear, and they are only kept flat at lower noise."""
    return float(min(1, 48 / steps) ** (1 / 3))


def weights_of(network: Trainable) -> Weights:
    return {name: value.float().cpu().numpy() for name, value in network.state_dict().items()}


def with_weights(new: Callable[[], Trained], weights: Weights) -> Trained:
    with torch.random.fork_rng(devices=[]):
        network = new()
    load_weights(network, weights)
    return network.requires_grad_(False).eval()


def load_weights(network: Trainable, weights: Weights) -> None:
    network.load_state_dict({name: torch.tensor(value) for name, value in weights.items()})

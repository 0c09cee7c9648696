"""The network and the noise schedule that a recipe calls for."""

import math
from collections.abc import Callable

import numpy as np
import torch

from fleetdiff.diffusion.denoiser import Network
from fleetdiff.diffusion.networks.masked import MaskedNetwork
from fleetdiff.diffusion.networks.paper import PaperNetwork
from fleetdiff.diffusion.schedules import CosineSchedule, LogisticSchedule, Schedule
from fleetdiff.model.conditioning import MARGIN, feature_count
from fleetdiff.model.settings import Recipe

SIGMA_MIN = 0.01
SIGMA_MEDIAN = 0.5
FAST_SIGMAS = np.array([2, 0.7, 0.2])  # between the highest and none
SIGMA_MAX = 4  # times the root of the steps: a longer day shows its shape through more noise

Weights = dict[str, np.ndarray]


def new_network(recipe: Recipe, channels: int, steps: int) -> Network:
    size = recipe.folding, recipe.width, recipe.depth
    with torch.random.fork_rng(devices=[]):  # the caller's random state is not ours to change
        torch.default_generator.manual_seed(recipe.seed)
        if recipe.preset == "paper":
            return PaperNetwork(channels, *size)
        return MaskedNetwork(channels, steps, MARGIN, feature_count(channels), size)


def schedule_of(recipe: Recipe, steps: int) -> Schedule:
    if recipe.preset == "paper":
        return CosineSchedule()
    median = SIGMA_MEDIAN * math.sqrt(_fineness(steps))
    return LogisticSchedule(SIGMA_MIN * _fineness(steps), SIGMA_MAX * steps**0.5, median)


def fast_sigmas(steps: int) -> np.ndarray:
    between = FAST_SIGMAS * _fineness(steps) ** np.array([0, 0.3, 0.7])
    return np.array([SIGMA_MAX * steps**0.5, *between, 0])


def _fineness(steps: int) -> float:
    """Below half an hour, plateaus appear, and they are only kept flat at lower noise."""
    return float(min(1, 48 / steps) ** (1 / 3))


def weights_of(network: Network) -> Weights:
    return {name: value.float().cpu().numpy() for name, value in network.state_dict().items()}


def with_weights(new: Callable[[], Network], weights: Weights) -> Network:
    with torch.random.fork_rng(devices=[]):
        network = new()
    network.load_state_dict({name: torch.tensor(value) for name, value in weights.items()})
    return network.requires_grad_(False).eval()

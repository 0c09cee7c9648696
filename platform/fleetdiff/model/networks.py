"""The network and the noise schedule that a recipe calls for."""

import math

import numpy as np
import torch

from fleetdiff.customers.conditions import Fixed
from fleetdiff.customers.population import Population
from fleetdiff.diffusion.denoiser import Network
from fleetdiff.diffusion.networks.paper import PaperNetwork
from fleetdiff.diffusion.networks.transformer import Transformer
from fleetdiff.diffusion.schedules import CosineSchedule, LogisticSchedule, Schedule
from fleetdiff.model.conditioning import draw_conditioning
from fleetdiff.model.settings import Recipe

SIGMA_MIN = 0.01
SIGMA_MEDIAN = 0.35
FAST_SIGMAS = np.array([1.6, 0.45, 0.12])  # between the highest and none
SIGMA_MAX = 4  # times the root of the steps: a longer day shows its shape through more noise

Weights = dict[str, np.ndarray]


def new_network(recipe: Recipe, population: Population, steps: int) -> Network:
    scaling = population.scaling
    size = recipe.folding, recipe.width, recipe.depth
    with torch.random.fork_rng(devices=[]):  # the caller's random state is not ours to change
        torch.default_generator.manual_seed(recipe.seed)
        if recipe.preset == "paper":
            return PaperNetwork(len(scaling.centre), *size)
        example = draw_conditioning(population, 0, np.arange(1), Fixed())
        features = example.features(population).shape[1]
        zero = scaling.forward(np.zeros_like(scaling.centre))[:, 0]
        return Transformer(torch.from_numpy(zero), steps, features, *size)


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


def trained_network(
    recipe: Recipe, population: Population, steps: int, weights: Weights
) -> Network:
    network = new_network(recipe, population, steps)
    network.load_state_dict({name: torch.tensor(value) for name, value in weights.items()})
    return network.requires_grad_(False).eval()

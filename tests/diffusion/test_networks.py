import pytest
import torch
from torch import nn

from fleetdiff.diffusion.denoiser import denoiser
from fleetdiff.diffusion.networks.folding import fold, unfold
from fleetdiff.diffusion.networks.masked import PLANES, MaskedNetwork
from fleetdiff.diffusion.networks.paper import PaperNetwork
from fleetdiff.diffusion.samplers import dpm_solver
from fleetdiff.training.muon import Muon

FEATURES = 5 + 2 * (2 + 2 * 28 + PLANES * 24)


@pytest.mark.parametrize(("channels", "steps", "factor"), [(1, 24, 1), (2, 48, 4), (3, 1440, 8)])
def test_folding_gathers_neighbours_and_unfolding_restores_the_day(channels, steps, factor):
    days = torch.randn(5, channels, steps)
    tokens = fold(days, factor)
    assert tokens.shape == (5, steps // factor, channels * factor)
    assert torch.equal(tokens[:, 1], days[:, :, factor : 2 * factor].flatten(1))
    assert torch.equal(unfold(tokens, factor), days)


@pytest.mark.parametrize(
    "network",
    [PaperNetwork(2, 4, 16, 2), *(MaskedNetwork(2, 24, 2, 5, (n, 16, 2)) for n in (4, 24))],
)
def test_a_days_velocity_does_not_depend_on_the_other_days(network):
    torch.manual_seed(0)
    for weight in network.parameters():
        nn.init.normal_(weight, std=0.2)
    x, sigma, features = torch.randn(6, 2, 24), torch.rand(6, 1, 1) + 0.1, torch.rand(6, FEATURES)
    together = network(x, sigma, network.embed(features))
    alone = network(x[2:3], sigma[2:3], network.embed(features[2:3]))
    assert together.shape == x.shape
    torch.testing.assert_close(alone, together[2:3], atol=1e-4, rtol=1e-4)


def test_a_sampler_ends_on_the_known_values_and_the_rest_depends_on_them():
    torch.manual_seed(0)
    network = MaskedNetwork(2, 24, 2, 5, (24, 16, 1)).requires_grad_(False)
    for weight in network.parameters():
        nn.init.normal_(weight, std=0.1)
    mask, noise = torch.rand(3, 2, 28) < 0.5, 10 * torch.randn(3, 2, 24)

    def drawn(values):
        features = torch.zeros(3, FEATURES)
        features[:, 9 : 9 + 112] = torch.cat([mask, mask * values], dim=1).flatten(1)
        return dpm_solver(denoiser(network, features), noise, [10, 1, 0.1, 0])

    values, known = torch.randn(3, 2, 28), mask[..., 2:-2]
    torch.testing.assert_close(drawn(values)[known], values[..., 2:-2][known])
    assert (drawn(values) != drawn(-values))[~known].all()


def test_muon_steps_as_torchs_own_does():
    torch.manual_seed(0)
    start = [torch.randn(shape) for shape in [(16, 48), (16, 48), (48, 16)]]
    ours, theirs = ([nn.Parameter(matrix.clone()) for matrix in start] for _ in range(2))
    reference = torch.optim.Muon(theirs, 0.01, weight_decay=0.1, adjust_lr_fn="match_rms_adamw")
    optimisers = Muon(ours, 0.01, 0.1), reference
    for _ in range(5):
        for one, other in zip(ours, theirs, strict=True):
            one.grad = torch.randn_like(one)
            other.grad = one.grad.clone()
        for optimiser in optimisers:
            optimiser.step()
    for first, one, other in zip(start, ours, theirs, strict=True):
        assert (one - other).norm() < 0.05 * (other - first).norm()


@pytest.mark.parametrize("folding", [4, 24])
def test_bfloat16_gives_nearly_the_same_velocity_in_training_and_in_sampling(folding):
    torch.manual_seed(0)
    network = MaskedNetwork(2, 24, 2, 5, (folding, 16, 2))
    for weight in network.parameters():
        nn.init.normal_(weight, std=0.1)
    x, sigma, features = torch.randn(6, 2, 24), torch.rand(6, 1, 1) + 0.1, torch.rand(6, FEATURES)
    exact = network(x, sigma, network.embed(features))
    with torch.autocast("cpu", torch.bfloat16):
        mixed = network(x, sigma, network.embed(features))
    mixed.sum().backward()
    low = network.bfloat16()(x, sigma, network.embed(features))
    for each in (mixed, low):
        torch.testing.assert_close(each, exact, atol=0.03, rtol=0.03)

import pytest
import torch
from torch import nn

from fleetdiff.diffusion.networks.folding import fold, unfold
from fleetdiff.diffusion.networks.paper import PaperNetwork
from fleetdiff.diffusion.networks.transformer import Transformer
from fleetdiff.training.muon import Muon


@pytest.mark.parametrize(("channels", "steps", "factor"), [(1, 24, 1), (2, 48, 4), (3, 1440, 8)])
def test_folding_gathers_neighbours_and_unfolding_restores_the_day(channels, steps, factor):
    days = torch.randn(5, channels, steps)
    tokens = fold(days, factor)
    assert tokens.shape == (5, steps // factor, channels * factor)
    assert torch.equal(tokens[:, 1], days[:, :, factor : 2 * factor].flatten(1))
    assert torch.equal(unfold(tokens, factor), days)


@pytest.mark.parametrize(
    "network", [PaperNetwork(2, 4, 16, 2), Transformer(torch.zeros(2), 24, 9, 4, 16, 2)]
)
def test_a_days_velocity_does_not_depend_on_the_other_days(network):
    torch.manual_seed(0)
    for weight in network.parameters():
        nn.init.normal_(weight, std=0.2)
    x, sigma, features = torch.randn(6, 2, 24), torch.rand(6, 1, 1) + 0.1, torch.rand(6, 9)
    together = network(x, sigma, network.embed(features))
    alone = network(x[2:3], sigma[2:3], network.embed(features[2:3]))
    assert together.shape == x.shape
    torch.testing.assert_close(alone, together[2:3], atol=1e-4, rtol=1e-4)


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

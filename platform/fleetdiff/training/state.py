"""A network with its optimisers, and an exponential moving average (EMA) of its weights."""

import copy
from collections.abc import Mapping
from typing import Generic

import torch

from fleetdiff.diffusion.denoiser import Trained
from fleetdiff.training.data_parallel import average_gradients
from fleetdiff.training.muon import Muon

EMA_DECAY = 0.9999
GRADIENT_LIMIT = 1.0
WEIGHT_DECAY = 0.01

Tensors = Mapping[str, torch.Tensor]


class TrainState(Generic[Trained]):
    def __init__(self, network: Trained) -> None:
        self.network = network.requires_grad_(True).train()
        self.ema = copy.deepcopy(network).requires_grad_(False).eval()
        self._weights = list(network.parameters())
        self._ema_weights = list(self.ema.parameters())
        matrices = set(network.matrices())
        rest = [weight for weight in self._weights if weight not in matrices]
        betas = (0.9, 0.99) if matrices else (0.9, 0.999)
        self._optimisers: list[torch.optim.Optimizer] = [
            torch.optim.AdamW(rest, betas=betas, weight_decay=WEIGHT_DECAY, fused=True)
        ]
        if matrices:
            self._optimisers.append(Muon(network.matrices(), 0, WEIGHT_DECAY))

    def step(self, loss: torch.Tensor, rate: float, steps_taken: int) -> bool:
        """Descend. False, with nothing changed, if the gradient is not finite."""
        for weight in self._weights:
            weight.grad = None
        loss.backward()
        average_gradients(self._weights)
        norm = torch.nn.utils.clip_grad_norm_(self._weights, GRADIENT_LIMIT, foreach=True)
        if not norm.isfinite():
            return False
        for optimiser in self._optimisers:
            for group in optimiser.param_groups:
                group["lr"] = rate
            optimiser.step()
        decay = min(EMA_DECAY, (1 + steps_taken) / (16 + steps_taken))  # forgets the random start
        with torch.no_grad():
            for ema, weight in zip(self._ema_weights, self._weights, strict=True):
                ema.lerp_(weight, 1 - decay)
        return True

    def tensors(self) -> dict[str, torch.Tensor]:
        tensors = prefixed("network", self.network.state_dict())
        tensors |= prefixed("average", self.ema.state_dict())
        for number, optimiser in enumerate(self._optimisers):
            for index, moments in optimiser.state_dict()["state"].items():
                tensors |= prefixed(f"optimiser{number}/{index}", moments)
        return tensors

    def restore(self, tensors: Tensors) -> None:
        self.network.load_state_dict(under("network", tensors))
        self.ema.load_state_dict(under("average", tensors))
        for number, optimiser in enumerate(self._optimisers):
            saved = under(f"optimiser{number}", tensors)
            indices = {name.split("/")[0] for name in saved}
            moments = {int(index): under(index, saved) for index in indices}
            optimiser.load_state_dict(optimiser.state_dict() | {"state": moments})


def prefixed(prefix: str, tensors: Tensors) -> dict[str, torch.Tensor]:
    return {f"{prefix}/{name}": tensor for name, tensor in tensors.items()}


def under(prefix: str, tensors: Tensors) -> dict[str, torch.Tensor]:
    """The inverse of `prefixed`."""
    start = f"{prefix}/"
    return {name[len(start) :]: value for name, value in tensors.items() if name.startswith(start)}

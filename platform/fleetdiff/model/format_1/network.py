"""The denoiser of format 1: a small conditioned transformer."""

import math

import torch
from torch import nn
from torch.nn import functional

from fleetdiff.diffusion.denoiser import Embedded, Network, sinusoids, zeroed
from fleetdiff.diffusion.networks.folding import fold, unfold

HEAD_WIDTH = 48
EXPANSION = 2
NOISE_WAVES = 16
VIEWS = 4  # of each value: itself, and how it stands to both neighbours and to zero


class Block(nn.Module):
    """Attention, then SwiGLU, each after adaptive layer norm (adaLN, Peebles and Xie 2023)."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.heads = math.gcd(max(1, round(width / HEAD_WIDTH)), width)
        self.attend = nn.Linear(width, 3 * width, bias=False)
        self.merge = zeroed(nn.Linear(width, width, bias=False))
        self.gate = nn.Linear(width, EXPANSION * width, bias=False)
        self.widen = nn.Linear(width, EXPANSION * width, bias=False)
        self.narrow = zeroed(nn.Linear(EXPANSION * width, width, bias=False))
        self.modulate = zeroed(nn.Linear(width, 4 * width))
        nn.init.ones_(self.modulate.bias[: 2 * width])

    def forward(self, tokens: torch.Tensor, state: torch.Tensor) -> torch.Tensor:
        scale, later_scale, shift, later_shift = self.modulate(state).chunk(4, dim=2)
        tokens = tokens + self.merge(self._attention(_modulated(tokens, scale, shift)))
        normed = _modulated(tokens, later_scale, later_shift)
        return tokens + self.narrow(functional.silu(self.gate(normed)) * self.widen(normed))

    def _attention(self, tokens: torch.Tensor) -> torch.Tensor:
        packed = self.attend(tokens).unflatten(2, (3, self.heads, -1))
        on_cpu = tokens.device.type == "cpu"  # where bfloat16 attention is the slower
        with torch.autocast("cpu", enabled=False):
            parts = (packed.float() if on_cpu else packed).unbind(2)
            query, key, value = (part.transpose(1, 2) for part in parts)
            mixed = functional.scaled_dot_product_attention(query, key, value)
        return mixed.transpose(1, 2).flatten(2).to(tokens.dtype)


class Transformer(Network):
    """`zero` is where 0 kW lies in each scaled channel.

    A day's features end in its edges [channel, 2], the values just before and after it, and then
    in whether each of those is known.
    """

    def __init__(
        self, zero: torch.Tensor, steps: int, features: int, folding: int, width: int, depth: int
    ) -> None:
        super().__init__()
        size = len(zero) * folding * VIEWS
        self.folding = folding
        self._zero = zero[:, None]  # not a buffer, which would be cast with the weights
        self.conditions = nn.Sequential(
            nn.Linear(features, width), nn.SiLU(), nn.Linear(width, width)
        )
        self.ends = nn.Linear(4 * len(zero), 2 * width)
        self.noise = nn.Sequential(
            nn.Linear(NOISE_WAVES, width), nn.SiLU(), nn.Linear(width, width)
        )
        self.stem = nn.Linear(size, width)
        tokens = steps // folding
        hours = torch.arange(tokens) * 2 * math.pi / tokens
        self.time_of_day = nn.Parameter(0.5 * sinusoids(hours, width, 0.5, tokens / 2))
        self.blocks = nn.ModuleList(Block(width) for _ in range(depth))
        self.head = zeroed(nn.Linear(width, size))

    def embed(self, features: torch.Tensor) -> Embedded:
        about_edges = features[:, -4 * len(self._zero) :]
        edges, known = about_edges.unflatten(1, (2, -1, 2)).unbind(1)
        dtype = self.stem.weight.dtype
        return self.conditions(features.to(dtype)), self.ends(about_edges.to(dtype)), edges, known

    def forward(self, x: torch.Tensor, sigma: torch.Tensor, embedded: Embedded) -> torch.Tensor:
        conditions, ends, edges, known = embedded
        dtype = conditions.dtype
        waves = sinusoids(sigma.flatten().log(), NOISE_WAVES, 0.1, 3.0)
        state = functional.silu(conditions + self.noise(waves.to(dtype)))[:, None]
        views = fold(self._views(x, sigma, edges, known).to(dtype), self.folding)
        tokens = self.stem(views) + self.time_of_day.to(dtype)
        first, last = ends.chunk(2, dim=1)
        tokens[:, 0] += first
        tokens[:, -1] += last
        for block in self.blocks:
            tokens = block(tokens, state)
        weights = self.head(functional.layer_norm(tokens, tokens.shape[2:])).unflatten(
            2, (VIEWS, -1)
        )
        contrasts = views.unflatten(2, (VIEWS, -1))[:, :, 1:]
        v = weights[:, :, 0] + (weights[:, :, 1:] * contrasts).sum(2)
        return unfold(v, self.folding).float()

    def _views(
        self, x: torch.Tensor, sigma: torch.Tensor, edges: torch.Tensor, known: torch.Tensor
    ) -> torch.Tensor:
        """Contrasts are in units of the noise and saturate, so a plateau shows at any noise level.

        Without them a small network cannot keep flat stretches flat beside sharp edges.
        """
        ends = torch.cat([x[:, :, :1], x[:, :, -1:]], dim=2)
        earlier, later = ends.lerp(edges, known).chunk(2, dim=2)
        rise = _saturated(x.diff(dim=2, prepend=earlier, append=later) / sigma)
        above_zero = _saturated((x - self._zero.to(x.device)) / sigma)
        scaled = x * (1 + sigma**2).rsqrt()
        return torch.cat([scaled, rise[:, :, :-1], -rise[:, :, 1:], above_zero], dim=1)


def _saturated(values: torch.Tensor) -> torch.Tensor:
    return values * (1 + values**2 / 9).rsqrt() / 2


def _modulated(tokens: torch.Tensor, scale: torch.Tensor, shift: torch.Tensor) -> torch.Tensor:
    return functional.layer_norm(tokens, tokens.shape[2:]) * scale + shift

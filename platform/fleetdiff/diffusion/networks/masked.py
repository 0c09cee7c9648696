"""The denoiser of the `quick` and `standard` presets. It draws the unknown, given the known.

A trunk of residual blocks sees whole tokens, by default a day each. A narrow head at each step then
sets the detail, from how the value stands to its neighbours in units of the noise.
"""

import math

import torch
from torch import nn
from torch.nn import functional

from fleetdiff.diffusion.denoiser import Embedded, Network, sinusoids, velocity, zeroed
from fleetdiff.diffusion.networks.folding import fold
from fleetdiff.diffusion.networks.pointwise import Pointwise

PLANES = 9  # given at each step: the expected value first, then four others, then four other days
BEFORE_AND_AFTER = slice(5, 7)
NEIGHBOURS = (-1, 1, -2, 2)
# The value; its contrasts to neighbours, kinks and days; two curvatures; the nearest known values.
VIEWS = 1 + len(NEIGHBOURS) + 2 + 2 + 2 + 2
FADE_STEPS = 4  # over which a known value's pull fades
TRUNK_VIEWS = [0, 1, 5]
HEAD_WIDTH, HANDED_OVER, STATE_WIDTH, NOISE_WAVES, ATTENTION_WIDTH = 32, 6, 32, 16, 48


class Block(nn.Module):
    """An MLP after adaptive layer norm (adaLN), and attention where a day has several tokens."""

    def __init__(self, width: int, attends: bool) -> None:
        super().__init__()
        self.widen = nn.Linear(width, width, bias=False)
        self.narrow = zeroed(nn.Linear(width, width, bias=False))
        self.heads = math.gcd(max(1, round(width / ATTENTION_WIDTH)), width) * attends
        if attends:
            self.attend = nn.Linear(width, 3 * width, bias=False)
            self.merge = zeroed(nn.Linear(width, width, bias=False))

    def forward(
        self, tokens: torch.Tensor, scale: torch.Tensor, shift: torch.Tensor
    ) -> torch.Tensor:
        normed = torch.addcmul(shift, functional.layer_norm(tokens, tokens.shape[2:]), 1 + scale)
        tokens = tokens + self.narrow(functional.silu(self.widen(normed)))
        if not self.heads:
            return tokens
        packed = self.attend(normed).unflatten(2, (3, self.heads, -1))
        with torch.autocast("cpu", enabled=False):  # where bfloat16 attention is the slower
            parts = (packed.float() if tokens.device.type == "cpu" else packed).unbind(2)
            mixed = functional.scaled_dot_product_attention(*(p.transpose(1, 2) for p in parts))
        return tokens + self.merge(mixed.transpose(1, 2).flatten(2).to(packed.dtype))


class MaskedNetwork(Network):
    """It denoises a day's departures from what is expected of it.

    A day's features are `scalars` numbers, two kinks for each channel, the mask and the values of
    what is known in a window that reaches `margin` steps past each midnight, and the planes.
    """

    def __init__(
        self, channels: int, steps: int, margin: int, scalars: int, size: tuple[int, int, int]
    ) -> None:
        super().__init__()
        self.channels, self.steps, self.margin, self.scalars = channels, steps, margin, scalars
        self.folding, width, depth = size
        tokens, folded = steps // self.folding, channels * self.folding
        self.conditions = nn.Sequential(
            nn.Linear(scalars, width), nn.SiLU(), nn.Linear(width, width)
        )
        self.given = nn.Linear((PLANES + 2) * folded, width)
        self.ends = nn.Linear(4 * channels * margin, width * min(tokens, 2))
        hours = torch.arange(tokens) * 2 * math.pi / tokens
        self.time_of_day = nn.Parameter(0.5 * sinusoids(hours, width, 0.5, max(1, tokens / 2)))
        self.summary = nn.Linear(width, STATE_WIDTH + HEAD_WIDTH)
        self.noise = nn.Sequential(
            nn.Linear(NOISE_WAVES, 64), nn.SiLU(), nn.Linear(64, STATE_WIDTH + HEAD_WIDTH)
        )
        self.stem = nn.Linear(len(TRUNK_VIEWS) * folded, width)
        self.modulate = zeroed(nn.Linear(STATE_WIDTH, 2 * width * depth))
        self.blocks = nn.ModuleList(Block(width, tokens > 1) for _ in range(depth))
        self.hand_over = nn.Linear(width, HANDED_OVER * folded)
        self.local = Pointwise((PLANES + 2 + 2 + 2 + 6 + 2) * channels, HEAD_WIDTH)
        self.step_of_day = nn.Parameter(torch.zeros(self.folding, HEAD_WIDTH))
        self.head_in = Pointwise((VIEWS + HANDED_OVER) * channels, HEAD_WIDTH, bias=False)
        self.head_hidden = Pointwise(HEAD_WIDTH, HEAD_WIDTH)
        self.head_out = zeroed(Pointwise(HEAD_WIDTH, (1 + VIEWS) * channels))
        self.direct = nn.Parameter(torch.zeros(1))

    def matrices(self) -> list[nn.Parameter]:
        return list(self.blocks.parameters())

    def embed(self, features: torch.Tensor) -> Embedded:
        channels, margin, dtype = self.channels, self.margin, self.stem.weight.dtype
        sizes = self.scalars, 2 * channels, 2 * channels * (self.steps + 2 * margin)
        scalars, kinks, window, planes = features.split([*sizes, features.shape[1] - sum(sizes)], 1)
        window = window.unflatten(1, (2, channels, -1))
        planes = planes.unflatten(1, (PLANES, channels, -1))
        expected, days = planes[:, 0], planes[:, BEFORE_AND_AFTER]
        kinks = kinks.unflatten(1, (channels, 2)).mT[..., None] - expected[:, None]
        given = torch.cat([0.5 * planes[:, :1].asinh(), planes[:, 1:], self._day(window)], dim=1)

        tokens = self.given(fold(given.flatten(1, 2).to(dtype), self.folding))
        tokens = tokens + self.conditions(scalars.to(dtype))[:, None] + self.time_of_day.to(dtype)
        margins = torch.cat([window[..., :margin], window[..., -margin:]], dim=3)
        ends = self.ends(margins.flatten(1).to(dtype)).split(tokens.shape[2], dim=1)
        for place, end in zip((0, -1), ends, strict=False):
            tokens[:, place] += end
        fades, pulls = (self._day(each) for each in _nearest_known(*window.unbind(1)))
        near = [
            fades,
            days.roll(1, 3) + days.roll(-1, 3),
            kinks.asinh(),
            *(self._day(window, shift) for shift in (-1, 1)),
            *(self._day(window[:, :1], shift) for shift in (-2, 2)),
        ]
        local = self.local(_by_feature(given, *near).to(dtype))
        local += self.step_of_day.T.repeat(1, tokens.shape[1])[:, None].to(dtype)
        summary = self.summary(functional.silu(tokens.mean(dim=1)))
        wrapped = expected[..., torch.arange(-margin, self.steps + margin) % self.steps]
        marks = torch.cat([kinks, days], dim=1)
        return tokens, summary, local, *window.unbind(1), wrapped, marks, pulls

    def forward(self, x: torch.Tensor, sigma: torch.Tensor, embedded: Embedded) -> torch.Tensor:
        tokens, summary, local, mask, known, expected, marks, pulls = embedded
        window = functional.pad(x, (self.margin, self.margin), mode="replicate").lerp(known, mask)
        views = torch.cat([*self._views(window, sigma, expected, marks), pulls], 1).to(local.dtype)
        waves = sinusoids(sigma.flatten().log(), NOISE_WAVES, 0.1, 3.0).to(local.dtype)
        state, bias = (summary + self.noise(waves)).split([STATE_WIDTH, HEAD_WIDTH], dim=1)

        tokens = tokens + self.stem(fold(views[:, TRUNK_VIEWS].flatten(1, 2), self.folding))
        moves = self.modulate(functional.silu(state))[:, None].chunk(2 * len(self.blocks), dim=2)
        for block, scale, shift in zip(self.blocks, moves[::2], moves[1::2], strict=True):
            tokens = block(tokens, scale, shift)
        handed = self.hand_over(functional.layer_norm(tokens, tokens.shape[2:]))
        seen = _by_feature(views, handed.view(len(x), self.steps, -1, self.channels).movedim(1, 3))

        hidden = functional.silu(
            self.head_in(seen).add_(local).add_(bias.T[..., None]), inplace=True
        )
        weights = self.head_out(functional.silu(self.head_hidden(hidden), inplace=True) + hidden)
        weights, seen = (each.unflatten(0, (-1, self.channels)) for each in (weights, seen))
        v = (weights[1:] * seen[:VIEWS]).sum(dim=0) + weights[0] + self.direct * seen[VIEWS]
        # A known value is its own answer, so every sampler ends on it and no loss falls on it.
        return v.transpose(0, 1).float().lerp(velocity(x, self._day(known), sigma), self._day(mask))

    def _views(
        self, window: torch.Tensor, sigma: torch.Tensor, expected: torch.Tensor, marks: torch.Tensor
    ) -> tuple[torch.Tensor, torch.Tensor]:
        """[day, view, channel, step]. Contrasts saturate, so a plateau shows at any noise level."""
        x, level = self._day(window)[:, None], window + expected
        steps = torch.stack([self._day(level) - self._day(level, n) for n in NEIGHBOURS], dim=1)
        # On a steep slope all of those saturate, so the second and fourth differences are added.
        near, far = steps[:, :2].sum(1, keepdim=True), steps[:, 2:].sum(1, keepdim=True)
        bends = near / 1.7, (4 * near - far) / 6  # about as noisy as one step
        contrasts = torch.cat([steps, x - marks, *bends], dim=1) / sigma[..., None]
        saturated = contrasts * (4 + contrasts**2 * (4 / 9)).rsqrt()
        return x * (1 + sigma[..., None] ** 2).rsqrt(), saturated

    def _day(self, window: torch.Tensor, shift: int = 0) -> torch.Tensor:
        return window.narrow(-1, self.margin + shift, self.steps)


def _by_feature(*parts: torch.Tensor) -> torch.Tensor:
    """[day, view, channel, step] -> [view * channel, day, step]."""
    return torch.cat([part.movedim(0, 2) for part in parts]).flatten(0, 1)


def _nearest_known(mask: torch.Tensor, known: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
    """[day, side, channel, place]: a weight that fades from the nearest known value, times that."""
    places = torch.arange(mask.shape[2], device=mask.device)
    before = torch.where(mask > 0, places, 0).cummax(2).values
    after = torch.where(mask > 0, places, places[-1]).flip(2).cummin(2).values.flip(2)
    fades = [
        mask.gather(2, at) * torch.exp(-(at - places).abs() / FADE_STEPS) for at in (before, after)
    ]
    pulls = [fade * known.gather(2, at) for fade, at in zip(fades, (before, after), strict=True)]
    return torch.stack(fades, dim=1), torch.stack(pulls, dim=1)

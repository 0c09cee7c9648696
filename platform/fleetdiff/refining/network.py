"""The refiner: an autoregressive network that draws a day's steps, given its blocks' means.

Each step comes from a mixture whose components stand on marks: the last level, that before the
last jump, the floor, and so on. So a plateau stays flat, and a kettle falls back to where it rose
from. An LSTM keeps the time, once in each frame of a few steps. Tensors are [feature, ..., day].
"""

import math
from collections.abc import Callable

import torch
from torch import nn
from torch.nn import functional

from fleetdiff.customers.appliances import APPLIANCES
from fleetdiff.data.steps import largest_divisor
from fleetdiff.diffusion.denoiser import Trainable
from fleetdiff.diffusion.networks.pointwise import Pointwise
from fleetdiff.refining.extremes import Extremes
from fleetdiff.refining.levels import compressed, saturated
from fleetdiff.refining.mixture import Mixture, starting_at
from fleetdiff.refining.outline import Outline

INPUT_WIDTH, MEMORY_WIDTH, STEP_WIDTH = 40, 64, 48
MOST_FRAME = 6  # steps
BLOCK_VIEWS = 14
JUMP = 0.15  # in level
KNEES = (0.03, 0.7)  # of two views of a change: one shows a flicker, and one the size of a jump
# The marks: the last three levels; that before the last jump; what the rest of the block needs on
# average; the next known level; the lowest and the highest of late; and the day's peak and floor.
LAST, SECOND, THIRD, HELD, NEEDED, AHEAD, LOW, HIGH, PEAK, FLOOR = range(MARKS := 10)
# Each component's weights on the marks, how far it can move off them, and its first log scale.
COMPONENTS: list[tuple[dict[int, int], float, float]] = [
    ({LAST: 1}, 0.01, -5),
    ({LAST: 1}, 0.05, -3.5),
    ({LAST: 1}, 0.5, -2),
    ({LAST: 1}, 1, -0.5),
    ({LAST: 2, SECOND: -1}, 0.05, -3),
    ({SECOND: 1}, 0.1, -3),
    ({HELD: 1}, 0.05, -4),
    ({HELD: 1}, 0.5, -2),
    ({NEEDED: 1}, 0.2, -2),
    ({AHEAD: 1}, 0.05, -3),
    ({LOW: 1}, 0.1, -3),
    ({HIGH: 1}, 0.2, -3),
    ({PEAK: 1}, 0.02, -4),
    ({PEAK: 1}, 1, -1),
    ({FLOOR: 1}, 0.02, -4),
    ({FLOOR: 1}, 2, 0),
]

# From what the LSTM hands over, the marks and what is given, each [feature, any], to the next level
Stepper = Callable[[torch.Tensor, torch.Tensor, torch.Tensor], Mixture]


class Refiner(Trainable):
    centres: torch.Tensor  # of the figures of the customers in training
    scales: torch.Tensor

    def __init__(self, channels: int, block: int) -> None:
        super().__init__()
        self.block, figures = block, APPLIANCES + channels
        self.past = 2 * block  # the steps that count as of late
        self.frame = largest_divisor(block, MOST_FRAME)
        self.register_buffer("centres", torch.zeros(figures, 1))
        self.register_buffer("scales", torch.ones(figures, 1))
        self.extremes = Extremes(figures)
        self.block_in = Pointwise(figures + BLOCK_VIEWS, MEMORY_WIDTH)
        self.block_out = Pointwise(MEMORY_WIDTH, INPUT_WIDTH)
        self.place = nn.Parameter(torch.zeros(INPUT_WIDTH, block // self.frame, 1))
        self.recent = Pointwise(3 * self.frame + 2 * (MARKS - HELD) + 1, INPUT_WIDTH)
        self.memory = nn.LSTM(INPUT_WIDTH, MEMORY_WIDTH)
        self.memory.get_parameter("bias_ih_l0").data.chunk(4)[1].add_(1)  # slow to forget, at first
        self.hand_over = Pointwise(MEMORY_WIDTH, self.frame * STEP_WIDTH)
        self.step_in = nn.Linear(2 * MARKS - 1 + 2 * channels, STEP_WIDTH, bias=False)
        self.step_hidden = nn.Linear(STEP_WIDTH, STEP_WIDTH)
        log_scales = [log_scale for _, _, log_scale in COMPONENTS]
        self.step_out = starting_at(nn.Linear(STEP_WIDTH, 3 * len(COMPONENTS)), log_scales)

    def matrices(self) -> list[nn.Parameter]:
        names = "memory.weight_ih_l0", "memory.weight_hh_l0", "hand_over.weight"
        return [self.get_parameter(name) for name in (*names, "step_hidden.weight")]

    def floor_and_peak(self, outline: Outline) -> Mixture:
        return self.extremes.forward(outline, self._customer(outline))

    def of_blocks(self, outline: Outline, floor: torch.Tensor, peak: torch.Tensor) -> torch.Tensor:
        """[feature, block, day]: what does not depend on the steps that are drawn."""
        means = compressed(outline.means - floor)
        padded = torch.cat([means[:1], means, means[-1:], means[-1:]])
        around = torch.stack([padded[:-3], padded[2:-1], padded[3:]]) - means
        highest_later = padded[2:-1].flip(0).cummax(0).values.flip(0)
        hours = torch.arange(len(means), device=means.device)[:, None] * 2 * math.pi / len(means)
        views = [
            means / 2 - 1,
            *around,
            *saturated(around[:2], 0.1),
            (highest_later - means).tanh(),
            (means.amax(0) - means).tanh(),
            outline.is_tight,
            1 - outline.left[:: self.block] / self.block,
            hours.sin(),
            hours.cos(),
            compressed(floor) - compressed(outline.usual[1]),
            compressed(peak) - compressed(outline.usual[3]),
            *self._customer(outline),
        ]
        hidden = self.block_in(torch.stack([view.expand_as(means) for view in views]))
        return self.block_out.forward(functional.silu(hidden))

    def of_steps(self, outline: Outline, floor: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """The level ahead [step, day], and what else is given [feature, step, day]."""
        ahead = compressed(outline.ahead - floor).clamp(min=0) * outline.nearness.sign()
        others = compressed(outline.earlier)
        changes = saturated(others.diff(dim=1, prepend=others[:, :1]), 0.2)
        own = torch.stack([1 / outline.left.clamp(min=1), outline.nearness])
        return ahead, torch.cat([own, others / 2, 2 * changes])

    def room(self, outline: Outline, floor: torch.Tensor) -> torch.Tensor:
        """[block, day]: the sum of power above the floor that is left for the unknown steps."""
        known = (outline.known - floor).nan_to_num().unflatten(0, (-1, self.block)).sum(1)
        return (outline.means - floor) * self.block - known

    def frame_input(
        self, recent: torch.Tensor, marks: torch.Tensor, reached: torch.Tensor, given: torch.Tensor
    ) -> torch.Tensor:
        """`recent` has the levels of the last frame and one more. `reached` is the highest yet."""
        changes = torch.cat([recent.diff(dim=0), marks[HELD:] - marks[LAST]])
        is_short = saturated(marks[PEAK : PEAK + 1] - reached, 0.05)
        views = recent[1:] / 2 - 1, *(1.5 * saturated(changes, knee) for knee in KNEES), is_short
        return functional.silu(self.recent(torch.cat(views)) + given)

    def stepper(self) -> Stepper:
        """A plain function, since drawing calls it for each step and would feel any overhead."""
        first = self.step_in.weight
        anchors = first.new_tensor([[c[0].get(n, 0) for n in range(MARKS)] for c in COMPONENTS])
        gains = first.new_tensor([[1, reach, 1] for _, reach, _ in COMPONENTS]).T.reshape(-1, 1)
        second, biases = self.step_hidden.weight, self.step_hidden.bias[:, None]
        third, offsets = gains * self.step_out.weight, gains * self.step_out.bias[:, None]
        knees = first.new_tensor(KNEES)[:, None, None]

        def step(handed: torch.Tensor, marks: torch.Tensor, given: torch.Tensor) -> Mixture:
            last = marks[:1]
            changes = saturated(marks[1:] - last, knees).flatten(0, 1)
            hidden = torch.addmm(handed, first, torch.cat([changes, last * 0.5, given])).relu_()
            hidden = hidden + torch.addmm(biases, second, hidden).relu_()
            logits, moves, log_scales = torch.addmm(offsets, third, hidden).chunk(3)
            return Mixture(logits, torch.addmm(moves, anchors, marks), log_scales)

        return step

    def _customer(self, outline: Outline) -> torch.Tensor:
        return ((outline.customer - self.centres) / self.scales).clamp(-3, 3) / 2

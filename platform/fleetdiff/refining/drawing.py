"""The refiner drawing days: each step is drawn given those before it."""

import torch

from fleetdiff.customers.quantiles import KNEE
from fleetdiff.refining.levels import compressed, expanded, snapped
from fleetdiff.refining.network import JUMP, Refiner
from fleetdiff.refining.outline import Outline


def draw_steps(
    network: Refiner,
    outline: Outline,
    extremes: tuple[torch.Tensor, torch.Tensor],
    uniform: torch.Tensor,
    normal: torch.Tensor,
) -> torch.Tensor:
    """Power [step, day] at the day's first steps, as many as the random numbers have rows."""
    (floor, peak), block, frame, past = extremes, network.block, network.frame, network.past
    of_blocks, rooms = network.of_blocks(outline, floor, peak), network.room(outline, floor)
    ahead, of_steps = network.of_steps(outline, floor)
    known, is_open = compressed(outline.known - floor), outline.known.isnan()
    history = compressed(outline.means[:1] - floor).repeat(past + len(uniform), 1)
    held, top, bottom = history[0], compressed(peak - floor), torch.zeros_like(floor)
    reached, was_still = known.nan_to_num().amax(0), torch.ones_like(is_open[0])
    memory, predict, levels = _Memory(network, len(floor)), network.stepper(), history.unbind()
    spending = -KNEE * is_open
    for step, given in enumerate(of_steps[:, : len(uniform)].unbind(1)):
        now, (place, within) = past + step, divmod(step % block, frame)
        if step % block == 0:
            room = rooms[step // block]
        if within == 0:
            low, high = history[step:now].amin(0), history[step:now].amax(0)
        last, needed = levels[now - 1], compressed(room * given[0])
        lasts = last, levels[now - 2], levels[now - 3]
        marks = torch.stack([*lasts, held, needed, ahead[step], low, high, top, bottom])
        if within == 0:
            recent = history[now - frame - 1 : now]
            reached = reached.maximum(recent[1:].amax(0)) if step else reached
            when = of_blocks[:, step // block] + network.place[:, place]
            state = memory(network.frame_input(recent, marks, reached, when))
            handed = network.hand_over(state).chunk(frame)
        drawn = predict(handed[within], marks, given).draw(uniform[step], normal[step])
        level = torch.where(is_open[step], drawn.clamp_(bottom, top), known[step], out=levels[now])
        room = torch.addcmul(room, level.expm1(), spending[step])
        is_still = (level - last).abs_() <= JUMP
        held, was_still = torch.where(was_still > is_still, last, held), is_still
    return floor + expanded(snapped(snapped(history[past:], top), bottom))


class _Memory:
    """The LSTM, one frame at a time. On a CPU, torch's own takes much longer over its tanh."""

    def __init__(self, network: Refiner, days: int) -> None:
        on_input, on_state, *biases = network.memory.parameters()
        width = on_state.shape[1]
        doubled = on_state.new_tensor([[1], [1], [2], [1]]).repeat_interleave(width, 0)
        self._weights = doubled * torch.cat([on_input, on_state], dim=1)
        self._bias = doubled * torch.add(*biases)[:, None]
        self._state, self._cell = on_state.new_zeros(2, width, days)

    def __call__(self, x: torch.Tensor) -> torch.Tensor:
        """By tanh(x) = 2 sigmoid(2x) - 1."""
        gates = torch.addmm(self._bias, self._weights, torch.cat([x, self._state]))
        admit, keep, new, show = gates.sigmoid_().chunk(4)
        self._cell.mul_(keep).addcmul_(admit, new, value=2).sub_(admit)
        self._state = (2 * self._cell).sigmoid_().mul_(show).mul_(2).sub_(show)
        return self._state

"""The refiner on measured days. Every step's past is then known, so all are judged at once."""

import torch

from fleetdiff.refining.levels import compressed, dithered
from fleetdiff.refining.mixture import Mixture
from fleetdiff.refining.network import JUMP, Refiner
from fleetdiff.refining.outline import Outline

EXTREMES_WEIGHT = 0.02  # against the mean over the steps


def refining_loss(
    network: Refiner,
    outline: Outline,
    power: torch.Tensor,
    blocks: torch.Tensor,
    random: torch.Generator,
) -> torch.Tensor:
    """`power` is [step, day]. Of each day, the consecutive `blocks` [block, day] are judged."""
    extremes, steps = torch.stack([power.amin(0), power.amax(0)]), _steps_of(blocks, network.block)
    of_day = network.floor_and_peak(outline).surprise(dithered(compressed(extremes), random))
    levels = dithered(compressed(_at(power, steps) - extremes[0]), random).flatten()
    of_steps = predictions(network, outline, power, blocks).surprise(levels)
    is_open = _at(outline.known, steps).isnan().flatten().float()
    return of_steps @ is_open / is_open.sum().clamp(min=1) + EXTREMES_WEIGHT * of_day.mean()


def predictions(
    network: Refiner, outline: Outline, power: torch.Tensor, blocks: torch.Tensor
) -> Mixture:
    """[component, step * day]: of the level at each step of `blocks`, as drawing would find it."""
    block, frame, past = network.block, network.frame, network.past
    floor, peak, steps = power.amin(0), power.amax(0), _steps_of(blocks, block)
    above, start = _at(power, steps) - floor, _at(outline.means, blocks[:1]) - floor
    history = compressed(torch.cat([start.expand(past, -1), above]))
    spent = (above * _at(outline.known, steps).isnan()).unflatten(0, (-1, block))
    room = _at(network.room(outline, floor), blocks)[:, None] - spent.cumsum(1) + spent
    ahead, given = (_at(each, steps) for each in network.of_steps(outline, floor))
    needed, windows = compressed(room.flatten(0, 1) * given[0]), history.unfold(0, past, frame)[:-1]
    low, high = (each.repeat_interleave(frame, 0) for each in windows.aminmax(dim=2))
    lasts = (history[past - lag : -lag] for lag in (1, 2, 3))
    top = compressed(peak - floor).expand_as(above)
    marks = torch.stack([*lasts, _held(history, past), needed, ahead, low, high, top, 0 * top])

    so_far = _at(torch.cat([floor[None], power[:-1]]).cummax(0).values, steps[::frame])
    reached = compressed(so_far.maximum(outline.known.nan_to_num(-torch.inf).amax(0)) - floor)
    when = _at(network.of_blocks(outline, floor, peak), blocks)[:, :, None] + network.place[:, None]
    recent = windows[..., -frame - 1 :].permute(2, 0, 1)
    frames = network.frame_input(recent, marks[:, ::frame], reached, when.flatten(1, 2))
    network.memory.flatten_parameters()
    handed = network.hand_over(network.memory(frames.permute(1, 2, 0))[0].permute(2, 0, 1))
    handed = handed.unflatten(0, (frame, -1)).permute(1, 2, 0, 3)
    return network.stepper()(handed.flatten(1), marks.flatten(1), given.flatten(1))


def _held(history: torch.Tensor, past: int) -> torch.Tensor:
    """At each step after the first `past`, the level from which the last run of jumps set out."""
    jumps = history.diff(dim=0).abs() > JUMP
    places = torch.arange(1, len(jumps), device=history.device)[:, None]
    return history.gather(0, (places * (jumps[1:] & ~jumps[:-1])).cummax(0).values)[past - 3 : -1]


def _steps_of(blocks: torch.Tensor, block: int) -> torch.Tensor:
    within = torch.arange(block, device=blocks.device)[:, None]
    return (block * blocks[:, None] + within).flatten(0, 1)


def _at(values: torch.Tensor, places: torch.Tensor) -> torch.Tensor:
    """Each day's own places [place, day] of `values` [..., place, day]."""
    return values.gather(-2, places.expand(*values.shape[:-2], -1, -1))

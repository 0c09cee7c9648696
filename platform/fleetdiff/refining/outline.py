"""All that the refiner is told about days of one channel, in units of each customer's size."""

from typing import NamedTuple

import numpy as np
import torch

from fleetdiff.customers.quantiles import KNEE
from fleetdiff.refining.task import ENOUGH_KNOWN, Task

# The deviation of the noise on a mean's logarithm. Drawn means are not quite those of any real run
# of appliances, so they guide loosely (conditioning augmentation, Ho et al. 2022).
LOOSE, TIGHT = 0.12, 0.03


class Outline(NamedTuple):
    """A day is a column. A block is one step of the coarse day."""

    customer: torch.Tensor  # [figure, day]: its appliances, then which channel this is
    usual: torch.Tensor  # [6, day]: its lowest and usual floor; a low, usual, high and highest peak
    sharp_means: torch.Tensor  # [block, day]
    means: torch.Tensor  # the same, blurred
    is_tight: torch.Tensor  # [block, day]
    known: torch.Tensor  # [step, day], or NaN
    ahead: torch.Tensor  # [step, day]: the next known value, if one lies within a block's length
    nearness: torch.Tensor  # [step, day]: 1 over the root of its distance, or 0
    left: torch.Tensor  # [step, day]: the unknown steps from this one to the end of its block
    earlier: torch.Tensor  # [channel, step, day]: those that are drawn before this one, then zeros


def outline_of(task: Task, channel: np.ndarray, kw: np.ndarray, device: torch.device) -> Outline:
    """Of one `channel` [day] of each day. `kw` [day, channel, step] holds those before it."""
    (days, channels, blocks), block = task.means.shape, kw.shape[2] // task.means.shape[2]
    own, size = (np.arange(days), channel), task.size[..., None].astype("f4")
    means, is_tight = (task.means[own] / size[own]).T, task.is_tight[own].T
    known = np.ascontiguousarray((task.known[own] / size[own]).T, "f4")
    in_blocks = known[:-1].reshape(blocks, block, days)
    np.copyto(in_blocks, 0, where=(means == 0)[:, None] & np.isnan(in_blocks))
    is_known = np.isfinite(in_blocks)
    left = (~is_known)[:, ::-1].cumsum(axis=1, dtype="f4")[:, ::-1]
    counts = block - left[:, 0]
    estimate = np.sum(in_blocks, axis=1, where=is_known) / counts.clip(min=1)
    means = np.where((counts >= ENOUGH_KNOWN * block) & ~is_tight, estimate, means)
    noise = np.where(is_tight, TIGHT, LOOSE) * task.rng.named("means").at(channel).normal(blocks).T
    is_earlier = np.arange(channels - 1)[:, None] < channel[:, None, None]
    parts = (
        np.c_[task.appliances[own], np.eye(channels)[channel]].T,
        task.usual[own].T,
        means,
        KNEE * np.sinh(np.arcsinh(means / KNEE) + noise),
        is_tight,
        known[:-1],
        *_next_known(known, block),
        left.reshape(-1, days),
        (kw[:, :-1] / size[:, :-1] * is_earlier).transpose(1, 2, 0),
    )
    return Outline(*(as_tensor(each, device) for each in parts))


def as_tensor(values: np.ndarray, device: torch.device) -> torch.Tensor:
    return torch.from_numpy(np.ascontiguousarray(values, "f4")).to(device)


def _next_known(known: np.ndarray, reach: int) -> tuple[np.ndarray, np.ndarray]:
    steps = np.arange(len(known), dtype=np.int16)[:, None]
    places = np.where(np.isnan(known), np.int16(2 * len(known)), steps)
    at = np.minimum.accumulate(places[::-1])[::-1][1:]
    step, day = np.nonzero(at - steps[:-1] <= reach)
    ahead, nearness = np.zeros((2, *at.shape), "f4")
    ahead[step, day] = known[at[step, day], day]
    nearness[step, day] = (at[step, day] - step) ** -0.5
    return ahead, nearness

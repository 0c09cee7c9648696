"""Peaks, diversity and energy of a set of meters, from one pass over them in bounded memory."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

HOURS_PER_YEAR = 8760
TIME_SHARES = (0, 0.01, 0.03, 0.1, 0.3, 1, 2, 3, *range(5, 100, 5), 97, 99, 99.9, 100)  # per cent
MOST_GROUPS = 300  # of each size
MEMBERS_PER_SIZE = 10_000  # large groups differ little, so a few of them are enough
VALUES_HELD = 32_000_000


@dataclass(frozen=True)
class Diversity:
    """Power is per meter. The dicts are by group size, and average over random groups."""

    demand_kw: dict[int, float]  # after-diversity maximum demand
    reverse_kw: dict[int, float]  # the same for flow back into the network
    duration_kw: np.ndarray  # the net load that is passed for each of TIME_SHARES
    annual_kwh: np.ndarray  # [meter], net, scaled to a year


def measure_diversity(
    blocks: Iterable[np.ndarray], meters: int, steps: int, sizes: Sequence[int], seed: int = 0
) -> Diversity:
    """`blocks` are net kW [some meters, time]. Sizes 1 and `meters` are exact, and always given."""
    between = [size for size in sizes if 1 < size < meters]
    size_of, members = _random_groups(meters, between, VALUES_HELD // steps, seed)
    sums = np.zeros((len(size_of), steps), np.float32)
    total, singles, seen = np.zeros(steps), [], 0
    for kw in blocks:
        present = members[:, seen : seen + len(kw)].tocsr()
        touched = np.flatnonzero(np.diff(present.indptr))
        sums[touched] += present[touched] @ kw
        total += kw.sum(axis=0, dtype=float)
        singles.append([kw.max(axis=1), -kw.min(axis=1), kw.mean(axis=1, dtype=float)])
        seen += len(kw)
    highest, lowest, mean = np.concatenate(singles, axis=1)

    def per_meter(single: np.ndarray, group: np.ndarray, whole: float) -> dict[int, float]:
        peaks = {1: single, **{size: group[size_of == size] for size in between}, meters: whole}
        return {size: float(np.maximum(peak, 0).mean() / size) for size, peak in peaks.items()}

    return Diversity(
        demand_kw=per_meter(highest, sums.max(axis=1), total.max()),
        reverse_kw=per_meter(lowest, -sums.min(axis=1), -total.min()),
        duration_kw=np.quantile(total / meters, 1 - np.array(TIME_SHARES) / 100),
        annual_kwh=mean * HOURS_PER_YEAR,
    )


def _random_groups(
    meters: int, sizes: Sequence[int], room: int, seed: int
) -> tuple[np.ndarray, sparse.csc_array]:
    """The size of each group, and who is in it as a matrix [group, meter]."""
    rng = np.random.default_rng(seed)
    groups: list[np.ndarray] = []
    for size in sizes:
        count = max(2, min(MOST_GROUPS, MEMBERS_PER_SIZE // size, room // len(sizes)))
        wanted = len(groups) + count
        while len(groups) < wanted:  # dealing whole shuffles uses every meter about equally
            dealt = rng.permutation(meters)[: meters // size * size].reshape(-1, size)
            groups += list(dealt[: wanted - len(groups)])
    size_of = np.array([len(group) for group in groups], dtype=int)
    cells = np.repeat(np.arange(len(groups)), size_of), np.concatenate([size_of[:0], *groups])
    ones = np.ones(size_of.sum(), np.float32)
    return size_of, sparse.csc_array((ones, cells), shape=(len(groups), meters))

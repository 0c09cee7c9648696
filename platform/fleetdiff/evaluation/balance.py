"""Which channels add up to the power at a meter's connection, with nothing counted twice."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fleetdiff.errors import InputError
from fleetdiff.meters.channels import EXPORT, IMPORT, NET, PV, sign


@dataclass(frozen=True)
class Balance:
    """Its methods take kW [meter, channel, time] and return kW [meter, time]."""

    channels: tuple[str, ...]  # as they lie in the array
    counted: tuple[str, ...]  # those that add up to the net load
    generating: tuple[str, ...]

    @classmethod
    def of(cls, channels: Sequence[str], keep: Sequence[str] = ()) -> "Balance":
        if unknown := [name for name in keep if name not in channels]:
            raise InputError(
                f"There is no channel '{unknown[0]}'. Choose from: {', '.join(channels)}."
            )
        kept = [name for name in channels if name in keep or not keep]
        if NET not in kept and {IMPORT, EXPORT, PV} <= set(kept):
            kept = [IMPORT, EXPORT]  # these two meter the connection; the rest lie behind it
        generating = tuple(name for name in kept if sign(name) < 0)
        return cls(tuple(channels), (NET,) if NET in kept else tuple(kept), generating)

    @property
    def only_generates(self) -> bool:
        return self.counted == self.generating

    def net(self, kw: np.ndarray) -> np.ndarray:
        """Positive towards the customer."""
        return self._sum(kw, self.counted)

    def generation(self, kw: np.ndarray) -> np.ndarray:
        """Positive when generating."""
        return -self._sum(kw, self.generating)

    def note(self) -> str:
        if self.counted == (NET,):
            return "Net load is the net channel."
        terms = [f"{'-' if sign(name) < 0 else '+'} {name}" for name in sorted(self.counted)]
        note = f"Net load is {' '.join(sorted(terms)).removeprefix('+ ')}."
        if sum(sign(name) > 0 for name in self.counted) > 1:
            note += " If one of these is measured within another, leave it out with --channels."
        return note

    def _sum(self, kw: np.ndarray, names: Sequence[str]) -> np.ndarray:
        total = np.zeros_like(kw[:, 0])
        for name in names:
            total += sign(name) * kw[:, self.channels.index(name)]
        return total

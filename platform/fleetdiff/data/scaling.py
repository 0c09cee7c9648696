"""From kW to the values that the network sees, and back."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

KNEE = 0.25  # of the median non-zero magnitude, at most: linear below, logarithmic above
BELOW_KNEE = 0.08  # of the readings that matter, at most, so that dawn and standby are resolved
DUST = 0.005  # of that median: too small to matter
ZERO_GAP = 0.4  # sets exact zeros apart from small readings, so that a network can hit them
MOST_DAYS = 20_000  # are enough to estimate the constants
LARGEST_EXPONENT = 30  # keeps a stray value finite in float32


@dataclass(frozen=True)
class Scaling:
    """Each array is [channel, 1], and applies to kW [day, channel, step]."""

    kind: str
    centre: np.ndarray
    scale: np.ndarray
    knee: np.ndarray
    least: np.ndarray  # the smallest magnitude that is not zero
    signed: np.ndarray

    @classmethod
    def fit(cls, kw: np.ndarray, kind: Literal["asinh", "minmax"] = "asinh") -> "Scaling":
        low, high = kw.min(axis=(0, 2))[:, None], kw.max(axis=(0, 2))[:, None]
        least, knee = np.array([_least_and_knee(row) for row in kw.swapaxes(0, 1)], "f4").T[
            ..., None
        ]
        half = np.maximum((high - low) / 2, np.float32(1e-9))
        scaling = cls(kind, low + half, half, knee, least, low < 0)
        if kind == "minmax":
            return scaling
        squeezed = scaling.squeeze(kw[:: 1 + len(kw) // MOST_DAYS]).astype(float)
        centre, scale = squeezed.mean(axis=(0, 2)), np.maximum(squeezed.std(axis=(0, 2)), 0.05)
        return replace(
            scaling, centre=centre[:, None].astype("f4"), scale=scale[:, None].astype("f4")
        )

    def forward(self, kw: np.ndarray) -> np.ndarray:
        return ((self.squeeze(kw) if self.kind == "asinh" else kw) - self.centre) / self.scale

    def inverse(self, x: np.ndarray) -> np.ndarray:
        values = x * self.scale + self.centre
        if self.kind == "asinh":
            return self.stretch(values)
        return values.clip(self.centre - self.scale, self.centre + self.scale)

    def squeeze(self, kw: np.ndarray) -> np.ndarray:
        """Nearly a logarithm, but defined at zero and for export."""
        return np.arcsinh(kw / self.knee) + ZERO_GAP * np.sign(kw)

    def stretch(self, values: np.ndarray) -> np.ndarray:
        """The inverse of `squeeze`. Values in the gap go to its nearer side."""
        size = np.where(self.signed, np.abs(values), values).clip(max=LARGEST_EXPONENT)
        kw = np.maximum(self.knee * np.sinh((size - ZERO_GAP).clip(min=0)), self.least)
        return np.where(size < ZERO_GAP / 2, 0, np.copysign(kw, values))


def _least_and_knee(kw: np.ndarray) -> tuple[float, float]:
    sizes = np.abs(kw[kw != 0])
    if not len(sizes):
        return 1, 1
    sizes = sizes[:: 1 + len(sizes) // 10**6]
    least, median = np.quantile(sizes, [0.001, 0.5])
    return least, min(KNEE * median, np.quantile(sizes[sizes > DUST * median], BELOW_KNEE))

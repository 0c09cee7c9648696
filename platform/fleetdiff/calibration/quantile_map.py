"""Marginal calibration, x -> F_data^-1(F_model(x)), estimated once and then frozen."""

from dataclasses import dataclass

import numpy as np

from fleetdiff.calibration.tails import empirical_quantiles, smooth_quantiles

DAYS_PER_MAP = 250  # with fewer, the maps' own noise roughens flat stretches
MOST_MAPS = 48
HEADROOM = 2
_TAIL = np.geomspace(1e-6, 0.01, 32, endpoint=False)
SHARES = np.concatenate([_TAIL, np.linspace(0.01, 0.99, 393), 1 - _TAIL[::-1]])


@dataclass(frozen=True)
class Calibration:
    """One monotone map for each channel and block of neighbouring steps."""

    source: np.ndarray  # kW [channel, block, knot]
    target: np.ndarray  # kW [channel, block, knot]
    has_zeros: np.ndarray  # [channel, step]: an exact zero here stays one
    ceiling: np.ndarray  # kW [channel, step], of the magnitude: 0 for PV at night

    @classmethod
    def fit(
        cls, real: np.ndarray, drawn: np.ndarray, *, tail: str = "fitted", pooled: bool = True
    ) -> "Calibration":
        """From real and model days, both kW [day, channel, step]. The paper does not pool."""
        steps = real.shape[2]
        most = min(MOST_MAPS, max(1, len(real) // DAYS_PER_MAP)) if pooled else steps
        blocks = max(count for count in range(1, most + 1) if steps % count == 0)
        ceiling = _ceiling(real)
        quantiles = smooth_quantiles if tail == "fitted" else empirical_quantiles
        source, target = (
            np.array([quantiles(_blocks(days, blocks), SHARES) for days in kw.swapaxes(0, 1)], "f4")
            for kw in (drawn.clip(-ceiling, ceiling), real)
        )
        zero_in_block = (real == 0).any(axis=0).reshape(-1, blocks, steps // blocks).any(axis=2)
        has_zeros = zero_in_block.repeat(steps // blocks, axis=1)
        return cls(source, _ties_to_their_middle(source, target), has_zeros, ceiling)

    @classmethod
    def identity(cls, channels: int, steps: int) -> "Calibration":
        knots = np.tile(np.array([-(2.0**30), 0, 2.0**30]), (channels, 1, 1))
        return cls(
            knots, knots, np.zeros((channels, steps), bool), np.full((channels, steps), 2.0**30)
        )

    def __call__(self, kw: np.ndarray) -> np.ndarray:
        channels, blocks, _ = self.source.shape
        kw = kw.clip(-self.ceiling, self.ceiling)
        values = kw.reshape(len(kw), channels, blocks, kw.shape[2] // blocks)
        mapped = np.empty(values.shape, np.float32)
        for channel, block in np.ndindex(channels, blocks):
            mapped[:, channel, block] = np.interp(
                values[:, channel, block], self.source[channel, block], self.target[channel, block]
            )
        held = mapped.reshape(kw.shape).clip(-self.ceiling, self.ceiling)
        return np.where((self.ceiling == 0) | (self.has_zeros & (kw == 0)), 0, held).astype("f4")


def _ceiling(real: np.ndarray) -> np.ndarray:
    """Pooled maps cannot tell night from day, so each step is also held near what it has seen."""
    largest, reach = np.abs(real).max(axis=0), real.shape[2] // 48
    nearby = np.max([np.roll(largest, shift, axis=1) for shift in range(-reach, reach + 1)], axis=0)
    return np.asarray(HEADROOM * nearby * (largest > 0))


def _blocks(days: np.ndarray, count: int) -> list[np.ndarray]:
    return [block.ravel() for block in np.split(days, count, axis=1)]


def _ties_to_their_middle(source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """A value that the model repeats stands for a range of ranks. Take the middle one."""
    middled = np.empty_like(target)
    for index in np.ndindex(source.shape[:2]):
        knots = source[index]
        first, last = np.searchsorted(knots, knots), np.searchsorted(knots, knots, "right") - 1
        middle = np.searchsorted(SHARES, (SHARES[first] + SHARES[last]) / 2)
        middled[index] = target[index][middle]
    return middled

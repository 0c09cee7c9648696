"""How scenarios of many meters are cut into parts, and the table that holds each piece."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

MOST_PARTS = 2_000  # beyond this, parts grow instead of multiplying


@dataclass(frozen=True)
class Cut:
    meters: int
    scenarios: int
    piece: int  # meters that are drawn and held at once

    @property
    def parts(self) -> int:
        return self.scenarios * self._parts_each

    def pieces(self, part: int) -> tuple[int, list[range]]:
        """A part's scenario, and the meters of each of its pieces."""
        scenario, index = divmod(part, self._parts_each)
        first, stop = (self.meters * n // self._parts_each for n in (index, index + 1))
        starts = range(first, stop, self.piece)
        return scenario, [range(start, min(start + self.piece, stop)) for start in starts]

    @property
    def _parts_each(self) -> int:
        return min(math.ceil(self.meters / self.piece), math.ceil(MOST_PARTS / self.scenarios))


def long_table(
    scenario: int,
    ids: Sequence[str],
    channels: Sequence[str],
    seconds: np.ndarray,
    zone: str,
    present: np.ndarray,
    kw: np.ndarray,
) -> pa.Table:
    """A row for each value of `kw` [meter, channel, time] whose series is `present`."""
    meter, channel = (each.astype("i4").repeat(len(seconds)) for each in np.nonzero(present))
    stamps = np.tile(seconds * 10**6, present.sum())
    return pa.table(
        {
            "scenario": np.full(len(stamps), scenario, np.int32),
            "meter_id": pa.array(ids).take(meter),
            "channel": pa.array(channels).take(channel),
            "timestamp": pa.array(stamps, pa.timestamp("us", zone)),
            "kw": kw[present].ravel(),
        }
    )

"""Notice a column that tells series apart, but too seldom for the first rows to show it."""

import numpy as np
import pyarrow as pa

from fleetdiff.data.units import DAY
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.layout import MOST_CHANNELS, Layout, could_be_key, names_quantities
from fleetdiff.readers.tables.sample import Field

MOST_WATCHED = 20
MOST_RESTARTS = 50  # looked at in a block


class LateKey(Exception):
    """The file must be read again, with this column in this role."""

    def __init__(self, name: str, role: str) -> None:
        self.name, self.role = name, role


def _may_turn_key(field: Field) -> bool:
    """A version or a status marks rows that correct earlier ones, and no second series."""
    is_correction = vocab.BOOKKEEPING.find(field.name) or any(
        map(vocab.STATUS.find, field.examples)
    )
    in_runs = np.count_nonzero(np.diff(field.codes)) < len(field.texts) <= MOST_CHANNELS
    is_code = field.kind == "text" and in_runs and not is_correction
    return bool(field.name and (is_code or len(field.texts) == 1) and could_be_key(field))


class KeyWatch:
    """Looks for a row where time starts over just as such a column takes a new value."""

    def __init__(self, layout: Layout) -> None:
        unused = [*layout.labels, *layout.free]
        self._fields = [field for field in unused if _may_turn_key(field)][:MOST_WATCHED]
        self._has_meters = bool(layout.meter)
        self._direction = -1 if layout.timing.stamps[-1] < layout.timing.stamps[0] else 1
        self._last: tuple[pa.Table, int, int] | None = None  # a row, its stamp and its key

    def check(self, block: pa.Table, stamps: np.ndarray, keys: np.ndarray) -> None:
        if not self._fields:
            return
        restarts = np.flatnonzero(np.diff(stamps) * self._direction < -DAY)
        restarts = restarts[keys[restarts] == keys[restarts + 1]][:MOST_RESTARTS]
        pairs = [
            (block.slice(row, 1), block.slice(row + 1, 1))
            for row in restarts
            if stamps[row : row + 2].min() >= 0
        ]
        if self._last and stamps[0] >= 0:
            before, stamp, key = self._last
            if key == keys[0] and (stamps[0] - stamp) * self._direction < -DAY:
                pairs.append((before, block.slice(0, 1)))
        self._last = (
            (block.slice(len(block) - 1), stamps[-1], keys[-1]) if stamps[-1] >= 0 else None
        )
        for pair in pairs:
            for field in self._fields:
                if len({str(row[field.index][0]).strip() for row in pair}) > 1:
                    raise LateKey(field.key, self._role(field))

    def _role(self, field: Field) -> str:
        return "channel" if self._has_meters or names_quantities(field) else "meter"

"""All that the network is told about a day, and that as one row of numbers."""

from dataclasses import dataclass

import numpy as np

from fleetdiff.customers.weather_generator import Climate
from fleetdiff.data.augmentation import KINDS
from fleetdiff.data.calendar import Almanac, harmonics
from fleetdiff.data.scaling import Scaling

LEVEL_FREQUENCIES = np.array([2.0, 5.0])


@dataclass(frozen=True)
class Brief:
    almanac: Almanac
    level: np.ndarray  # mean kW [day, channel]
    parent: np.ndarray  # [day]; -1 for none
    traits: np.ndarray  # [day, trait]: the meter's blurred habits, and its attributes
    edges: np.ndarray | None = None  # kW [day, channel, 2] just before and after; NaN if unknown
    variation: np.ndarray | None = None  # [day, kind], in training only

    def features(self, scaling: Scaling, climate: Climate) -> np.ndarray:
        """float32 [day, feature]."""
        almanac, days = self.almanac, len(self.level)
        level = scaling.forward(self.level[:, :, None])
        unknown = np.full((*self.level.shape, 2), np.nan)
        edges = scaling.forward(unknown if self.edges is None else self.edges)
        columns = [
            2 * level,
            np.sin(level * LEVEL_FREQUENCIES),
            np.cos(level * LEVEL_FREQUENCIES),
            harmonics(almanac.day_of_year, 2),
            almanac.weekday[:, None] == np.arange(5, 7),
            0.25 * (almanac.weekday[:, None] == np.arange(5)),
            almanac.holiday,
            0.5 * climate.standardised(almanac.weather),
            self.traits,
            np.zeros((days, KINDS)) if self.variation is None else self.variation,
            np.nan_to_num(edges),
            np.isfinite(edges),
        ]
        flat = [column.reshape(days, column.size // days) for column in columns]
        return np.hstack(flat, dtype=np.float32)

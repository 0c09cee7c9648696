"""What the model and the baselines have in common."""

from typing import Protocol

import numpy as np


class DayGenerator(Protocol):
    def sample(self, days: int, *, seed: int = 0, calibrate: bool = True) -> np.ndarray:
        """Independent days in kW: float32 [day, channel, step]."""

"""What the standard channel names mean."""

import numpy as np

from fleetdiff.data.units import DAY, HOUR

IMPORT = "import"
EXPORT = "export"
PV = "pv"
NET = "net"

_GENERATION = {EXPORT, PV, "solar", "generation"}


def sign(channel: str) -> int:
    """-1 where a positive value is generation, and +1 where it is demand. `net` is signed."""
    return -1 if _GENERATION & set(channel.lower().split("_")) else 1


def follows_the_sun(wall: np.ndarray, values: np.ndarray) -> bool:
    """Whether values at these seconds on the local clock have the shape of solar generation."""
    hour = wall % DAY // HOUR
    size = np.abs(np.nan_to_num(values))
    night, noon = (hour < 4) | (hour >= 22), (hour >= 9) & (hour < 17)
    return bool(
        night.any()
        and size[night].sum() < 0.002 * size.sum()
        and size[noon].sum() > 0.6 * size.sum()
    )

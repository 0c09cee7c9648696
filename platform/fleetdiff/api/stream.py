"""Open an endless stream of days for a training loop."""

from collections.abc import Mapping
from pathlib import Path

from fleetdiff.serving.opening import open_stream
from fleetdiff.serving.stream import Stream, StreamSettings


def stream(
    model: str | Path,
    *,
    batch_size: int = 256,
    seed: int = 0,
    position: int = 0,
    conditions: Mapping[str, str | float | bool] | None = None,
    sampler: str | None = None,
    prefetch: int = 2,
    workers: int | None = None,
    server: str | None = None,
) -> Stream:
    """Endless batches of `batch_size` days, as float32 kW [day, channel, step].

    They are drawn in this process, on `workers` Ray actors, or by the `server` at a URL (with
    the token in FLEETDIFF_TOKEN, if it needs one). The values are those of `sample` with the
    same seed, from day `position` on.
    """
    asked = {
        "batch_size": batch_size,
        "seed": seed,
        "position": position,
        "conditions": conditions or {},
        "sampler": sampler,
        "prefetch": prefetch,
        "workers": workers,
        "server": server,
    }
    return open_stream(model, StreamSettings.parse(asked, "Options"))

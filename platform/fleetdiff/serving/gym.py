"""A Gymnasium wrapper that gives each episode a fresh scenario."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetdiff.errors import import_extra
from fleetdiff.model.model import Model, ModelLike
from fleetdiff.serving.opening import open_stream
from fleetdiff.serving.stream import StreamSettings

if TYPE_CHECKING:
    import gymnasium
else:
    gymnasium = import_extra("gymnasium", "rl")


class FreshScenario(gymnasium.Wrapper, gymnasium.utils.RecordConstructorArgs):
    """Passes a new day of `model` to each `reset`, as `options[key]`: kW [channel, step].

    Seeding follows Gymnasium: `reset(seed=s)` fixes this episode and all later ones, and an
    environment that was never seeded draws days of its own. Wrappers with different keys can be
    stacked, say for load and PV, and draw independently.
    """

    def __init__(
        self,
        env: gymnasium.Env,
        model: ModelLike,
        *,
        key: str = "scenario",
        conditions: Mapping[str, str | float | bool] | None = None,
        server: str | None = None,
    ) -> None:
        options: dict[str, Any] = {"conditions": dict(conditions or {}), "server": server}
        given = model if isinstance(model, Model) else str(model)
        gymnasium.utils.RecordConstructorArgs.__init__(self, model=given, key=key, **options)
        gymnasium.Wrapper.__init__(self, env)
        self._key = key
        # A prefetching thread would not survive the fork of a vector environment.
        settings = StreamSettings.parse(options | {"batch_size": 1, "prefetch": 0}, "Options")
        self._days = open_stream(model, settings)
        self._seeded = False

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        if seed is not None or not self._seeded:
            sequence = np.random.SeedSequence(seed, spawn_key=tuple(self._key.encode()))
            self._days.restart(int(np.random.default_rng(sequence).integers(2**63)))
            self._seeded = True
        options = dict(options or {})
        if self._key not in options:
            options[self._key] = next(self._days)[0]
        return self.env.reset(seed=seed, options=options)

    def close(self) -> None:
        self._days.close()
        super().close()

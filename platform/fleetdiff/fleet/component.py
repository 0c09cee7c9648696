"""One component of a fleet: which meters have it, how large it is, and its days."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fleetdiff.customers.dates import month_warnings
from fleetdiff.data.calendar import YEAR
from fleetdiff.data.channels import IMPORT, PV, sign
from fleetdiff.errors import InputError
from fleetdiff.fleet.settings import Component, FleetSettings
from fleetdiff.model.generator import AnyGenerator, Members
from fleetdiff.rng import CounterRNG

PEAK_PER_KWP = 0.8  # what a rooftop gives on its brightest days, after losses and heat
DEAD_ROOFTOP = 0.05  # of the usual peak; it is not scaled up to life


class FleetComponent:
    def __init__(
        self, component: Component, model: AnyGenerator, fleet: FleetSettings, number: int
    ) -> None:
        self.component, self.model, self._fleet, self._number = component, model, fleet, number
        self.channels = _channels(component, model)
        self.owners = max(1, round(component.share * fleet.meters))
        self._fixed = model.fixed(component.conditions)
        if dated := [name for name in component.conditions if name not in self._fixed.attributes]:
            raise InputError(f"In a fleet, the dates and the weather decide {dated[0]}. Remove it.")
        self._dates, self._scale, self._peak_kw = pd.date_range(fleet.start, fleet.end), 1.0, 0.0
        if component.annual_kwh or component.kwp:
            mean_kw, self._peak_kw = model.usual_kw(self._fixed)
            self._scale = self._scale_to_energy(mean_kw)

    def draw(
        self, scenario: int, meters: np.ndarray, weather: pd.DataFrame
    ) -> tuple[np.ndarray, np.ndarray]:
        """Which of `meters` have this component, and their kW [meter, day, channel, step]."""
        fleet, kwp = self._fleet, self.component.kwp
        root = CounterRNG.seeded(fleet.seed).named("component").at(self._number)
        rank = root.named("owners").shuffled(meters, fleet.meters)
        has = rank < self.owners
        if not has.any():
            return has, np.empty(0)
        place = scenario * self.owners + rank[has], self.owners * fleet.scenarios
        members = Members(root, scenario, meters[has], *place)
        kw, peaks = self.model.consecutive_days(members, self._fixed, self._dates, weather)
        if not kwp:
            return has, kw * np.float32(self._scale)
        sizes = kwp / (self._trained_kwp() * (peaks / self._peak_kw).clip(min=DEAD_ROOFTOP))
        return has, kw * sizes.astype("f4")[:, None, None, None]

    def warnings(self) -> Iterator[str]:
        component, model = self.component, self.model
        yield from model.warnings(self._fixed)
        if model.is_conditioned:
            yield from month_warnings(self._dates.month.to_numpy(), model.months)
        yield from model.fleet_warnings()
        if component.kwp and not component.trained_kwp:
            yield (
                f"The measured rooftops are taken to average {self._trained_kwp():.1f} kWp, going "
                "by their peaks. Set trained_kwp if you know."
            )
        if not 0.5 < self._scale < 2:
            yield f"annual_kwh scales its power, and so its peaks, by {self._scale:.2g}."

    def _trained_kwp(self) -> float:
        return self.component.trained_kwp or self._peak_kw / PEAK_PER_KWP

    def _scale_to_energy(self, mean_kw: np.ndarray) -> float:
        """`annual_kwh` is that of `import`, or else of the first channel of demand, if any."""
        if not self.component.annual_kwh:
            return 1
        names = self.model.channels
        chosen = min(names, key=lambda name: (name != IMPORT, sign(name) < 0))
        if (kwh := float(mean_kw[names.index(chosen)]) * 24 * YEAR) <= 0:
            raise InputError(
                f"{self.component.model} uses no energy on balance. Remove annual_kwh."
            )
        return self.component.annual_kwh / kwh


def _channels(component: Component, model: AnyGenerator) -> tuple[str, ...]:
    if len(model.channels) > 1 and (component.name or component.kwp):
        raise InputError(
            f"{component.model} has several channels ({', '.join(model.channels)}), so it takes "
            "no name or kwp. Remove them."
        )
    channels = (component.name,) if component.name else model.channels
    if (component.kwp or sign(model.channels[0]) < 0) and sign(channels[0]) > 0:
        raise InputError(
            f"{component.model} is generation, but '{channels[0]}' would count as demand. "
            f"Set its name to {PV}."
        )
    return channels

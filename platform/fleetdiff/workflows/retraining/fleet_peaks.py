"""The gates on the peak of a group of meters, which single days cannot show."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fleetdiff.data.balance import Balance
from fleetdiff.data.calendar import YEAR
from fleetdiff.data.days import Days
from fleetdiff.errors import InputError
from fleetdiff.evaluation.measured import MeasuredFleet, covering
from fleetdiff.evaluation.metrics.diversity import measure_diversity
from fleetdiff.evaluation.metrics.statistics import Statistic
from fleetdiff.fleet.fleet import Fleet
from fleetdiff.fleet.settings import FleetSettings
from fleetdiff.model.model import Model
from fleetdiff.workflows.retraining.gates import Gate, closeness_gate
from fleetdiff.workflows.retraining.settings import GateSettings

DATES, GROUP, SCENARIOS = 14, 20, 8


def peak_gates(
    days: Days,
    weather: pd.DataFrame | None,
    challenger: Model,
    champion: Model | None,
    settings: GateSettings,
) -> Iterator[Gate]:
    """On the latest fortnight and on the last year's heaviest, where meters cover them."""
    balance = Balance.of(days.channels)
    for name, first in _fortnights(days).items():
        real = covering(days, first, DATES)
        if not (size := min(GROUP, len(real.rows))):
            continue
        measured = _peak(np.vstack(list(real.blocks())), balance, size)
        new, old = (
            _compared(model, real, weather, size, measured) if model else None
            for model in (challenger, champion)
        )
        if new:
            label = f"The peak of a group of {size}, {real.dates[0]} to {real.dates[-1]},"
            yield closeness_gate(name, label, new, old, settings.fleet_peak, settings.max_error)


def _fortnights(days: Days) -> dict[str, pd.Timestamp]:
    """Chosen by energy. The fortnight of the highest peak would be one of luck."""
    daily = pd.Series(np.abs(days.kw).mean(axis=(1, 2))).groupby(days.date).mean().asfreq("D")
    means, span = daily[-YEAR:].rolling(DATES, DATES - 1).mean(), pd.Timedelta(days=DATES - 1)
    latest, earlier = daily.index[-1] - span, means[:-DATES].dropna()
    heaviest = {"season_peak": pd.Timestamp(earlier.idxmax()) - span} if len(earlier) else {}
    return {"fleet_peak": latest} | heaviest


def _compared(
    model: Model, real: MeasuredFleet, weather: pd.DataFrame | None, size: int, measured: float
) -> Statistic | None:
    """The real peak is itself one draw, so it varies as a scenario's does."""
    if not model.pipeline.is_conditioned:
        return None
    first, last = real.dates[0].item(), real.dates[-1].item()
    asked = {"meters": size, "start": first, "end": last, "scenarios": SCENARIOS}
    settings = FleetSettings.parse(asked | {"components": [{"model": model.name}]})
    try:
        fleet = Fleet(settings, {model.name: model.pipeline}, weather)
    except InputError:  # the weather may lag behind the readings
        fleet = Fleet(settings, {model.name: model.pipeline}, None)
    values = [table["kw"].to_numpy() for part in range(fleet.parts) for table in fleet.tables(part)]
    kw = np.concatenate(values).reshape(SCENARIOS, size, len(model.channels), -1)
    peaks = [_peak(scenario, Balance.of(model.channels), size) for scenario in kw]
    return Statistic(float(np.mean(peaks)), measured, float(np.std(peaks, ddof=1)))


def _peak(kw: np.ndarray, balance: Balance, size: int) -> float:
    """Per meter, in groups of `size` among kW [meter, channel, time]."""
    found = measure_diversity([balance.net(kw)], len(kw), kw.shape[2], [size])
    return (found.reverse_kw if balance.only_generates else found.demand_kw)[size]

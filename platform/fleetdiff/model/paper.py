"""The `paper` preset: EnergyDiff as published, which draws single days without conditions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.conditions import Conditions, Fixed
from fleetdiff.data.calendar import days_since_1970
from fleetdiff.data.scaling import Scaling
from fleetdiff.errors import InputError
from fleetdiff.model.generator import Generator, Learned, Members
from fleetdiff.model.request import Request
from fleetdiff.rng import CounterRNG

NO_SEQUENCE = "The paper preset draws independent days, which misstate a fleet's peaks."


@dataclass(frozen=True)
class PaperLearned(Learned):
    scaling: Scaling
    calibration: Calibration
    mean_kw: np.ndarray  # [channel]
    peak_kw: float  # of the first channel: reached on one day in fifty


class PaperPipeline(Generator[PaperLearned]):
    def fixed(self, conditions: Conditions) -> Fixed:
        return no_conditions(conditions)

    def fleet_warnings(self) -> Iterator[str]:
        yield NO_SEQUENCE

    def consecutive_days(
        self, members: Members, fixed: Fixed, dates: pd.DatetimeIndex, weather: pd.DataFrame
    ) -> tuple[np.ndarray, np.ndarray]:
        meter, day = np.divmod(np.arange(len(members.meters) * len(dates)), len(dates))
        rng = members.own[meter].at(days_since_1970(dates)[day])
        kw, _ = self._independent_days([], rng, None, calibrate=True)
        peaks = np.full(len(members.meters), self.learned.peak_kw)
        return kw.reshape(len(peaks), len(dates), *kw.shape[1:]), peaks

    def usual_kw(self, fixed: Fixed) -> tuple[np.ndarray, float]:
        return self.learned.mean_kw, self.learned.peak_kw

    def _independent_days(
        self, requests: Sequence[Request], rng: CounterRNG, sampler: str | None, calibrate: bool
    ) -> tuple[np.ndarray, list[dict[str, np.ndarray]]]:
        for request in requests:
            no_conditions(request.conditions)
        noise, nothing = rng.normal(len(self.channels) * self.steps), np.zeros((len(rng), 0), "f4")
        kw = self.learned.scaling.inverse(self.denoise(noise, nothing, rng, sampler))
        return self.learned.calibration(kw) if calibrate else kw, [{} for _ in requests]


def no_conditions(conditions: Conditions) -> Fixed:
    if conditions:
        raise InputError("The paper preset takes no conditions. Train with another preset.")
    return Fixed()

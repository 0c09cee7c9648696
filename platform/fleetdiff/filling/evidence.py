"""The days that a real meter is judged by, at the step at which it was mostly read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdiff.customers.quantiles import QuantileFunction, measured_quantiles, normal_scores
from fleetdiff.data.steps import coarsened
from fleetdiff.filling.observed import Observed
from fleetdiff.filling.prior import Prior
from fleetdiff.fleet.timeline import Timeline

FEWEST_DAYS, ENOUGH_DAYS = 7, 28  # at one step: to go by them at all, and to need no others
PRIOR_DAYS = 2  # the weight of the model's usual customer, in days of readings


@dataclass(frozen=True)
class Evidence:
    date: np.ndarray  # [row]: the place among all dates
    kw: np.ndarray  # [row, channel, step of its own], with holes patched
    known: np.ndarray  # bool, of that shape
    quantiles: QuantileFunction
    scores: np.ndarray

    @property
    def days(self) -> float:
        """Of the channel with the fewest."""
        return float(self.known.mean(axis=2).sum(axis=0).min())


def evidence_of(meter: Observed, timeline: Timeline, prior: Prior) -> Evidence:
    is_sound = ~meter.faulty | (meter.faulty.sum() > 0.9 * np.isfinite(meter.kw).sum())
    lengths = timeline.days(meter.lengths * is_sound, 0)
    block = _usual_block(lengths[:, meter.channels], timeline.steps)
    fits = (lengths > 0) & (lengths <= 1.5 * block)  # a clock change stretches some
    kw = np.where(fits, timeline.days(meter.kw, np.nan), np.nan)
    middle = slice(block // 2, None, block)  # stands for a block, wherever its edges lie
    means = coarsened(kw, timeline.steps // block)
    kw = np.where(lengths[..., middle] >= block, kw[..., middle], means)
    shares = np.isfinite(kw[:, meter.channels]).mean(axis=(1, 2))
    date = np.flatnonzero(shares >= shares.max() / 2) if shares.any() else np.zeros(1, int)
    kw, known = kw[date], np.isfinite(kw[date])
    trust = 1 - PRIOR_DAYS / (PRIOR_DAYS + shares.sum()) if shares.sum() < ENOUGH_DAYS else 1
    usual = prior.quantiles(np.nanmean(np.abs(meter.kw), axis=1))
    quantiles = _quantiles(kw, prior.pipeline.card.settings.tail, usual, trust if block == 1 else 1)
    medians = pd.DataFrame(kw.reshape(len(kw), -1)).median().to_numpy().reshape(kw.shape[1:])
    patch = np.where(np.isnan(medians), quantiles.kw(np.zeros((1, len(medians), 1))), medians)
    kw = np.where(known, kw, patch)
    return Evidence(date, kw, known, quantiles, normal_scores(kw, quantiles))


def _usual_block(lengths: np.ndarray, steps: int) -> int:
    """The shortest block that divides the day, and in which every channel shows enough days."""
    longest = np.where(lengths > 0, lengths, 2 * steps).max(axis=1)
    days = {n: np.sum(longest <= n) / steps for n in range(1, steps + 1) if steps % n == 0}
    enough = np.clip(days[steps] / 2, FEWEST_DAYS, ENOUGH_DAYS)
    return next((block for block, shown in days.items() if shown >= enough), 1)


def _quantiles(
    kw: np.ndarray, tail: str, usual: QuantileFunction, trust: float
) -> QuantileFunction:
    """Of days with holes, leaning towards the usual ones."""
    knots, idle = usual.knots.copy(), usual.idle.copy()
    for channel, values in enumerate(kw.swapaxes(0, 1)):
        if len(values := values[np.isfinite(values)]):
            own = measured_quantiles(values[None, None], tail, usual.solar)
            knots[0, channel] += trust * values.any() * (own.knots[0, 0] - knots[0, channel])
            idle[0, channel] += trust * (own.idle[0, 0] - idle[0, channel])
    return QuantileFunction(knots, idle, usual.solar)

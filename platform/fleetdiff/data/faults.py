"""Readings that no household produced: spikes, stuck values, dead meters and stray dates."""

import numpy as np

from fleetdiff.data.channels import IMPORT, NET
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.readings import Series
from fleetdiff.data.units import DAY, HOUR

SMALLEST_SPIKE_KW = 20  # below this, a shower or a car in a usually empty home is believable
STANDBY_KW = 0.1  # idle equipment really does draw one value for days
ALWAYS_ON_SHARE = 0.02
NET_METER_SHARE = 0.005  # a meter that runs backwards more often than this really can
STRAY_DAYS, MOST_STRAY_DATES = 180, 6

SPIKE = "a spike or impossible value (--spike-factor, --max-kw)"
STUCK = "a meter stuck on one value (--flat-hours)"
DEAD = "a dead meter (--dead-days)"


def find_faults(series: Series, seconds: int, options: ReadOptions) -> dict[str, np.ndarray]:
    """For each kind of fault, which readings it touches."""
    kw = series.kw
    edges = np.flatnonzero(np.r_[True, kw[1:] != kw[:-1], True])
    lengths, level = np.diff(edges), kw[edges[:-1]]
    impossible = spikes(series.start, kw, options.spike_factor)
    backwards = kw < -STANDBY_KW
    if options.spike_factor and series.channel != NET and backwards.mean() < NET_METER_SHARE:
        impossible |= backwards
    if options.max_kw:
        impossible |= np.abs(kw) > options.max_kw
    held = lengths * seconds
    stuck = (lengths > 2) & (held >= (options.flat_hours or np.inf) * HOUR)
    stuck &= np.abs(level) > STANDBY_KW
    for run in np.flatnonzero(stuck):
        stuck[run] = not _is_steady_load(kw, edges[run], edges[run + 1], DAY // seconds)
    dead = (level == 0) & (held >= (options.dead_days or np.inf) * DAY)
    # Heat pumps, chargers and snowed-in panels rest at zero; a whole home hardly ever does.
    brief = held < DAY
    rests = lengths[brief & (level == 0)].sum() > ALWAYS_ON_SHARE * lengths[brief].sum()
    dead &= series.channel in (IMPORT, NET) and not rests
    return {SPIKE: impossible, STUCK: np.repeat(stuck, lengths), DEAD: np.repeat(dead, lengths)}


def stray_dates(dates: np.ndarray) -> np.ndarray:
    """Which belong to a few last dates far beyond the rest. A feed that resumes soon has more."""
    known = np.unique(dates)
    last = known[-1 - min(MOST_STRAY_DATES, len(known) // 10) :]
    is_far = np.diff(last).astype(int) > STRAY_DAYS
    return dates > last[is_far.argmax()] if is_far.any() else np.zeros(len(dates), bool)


def _is_steady_load(kw: np.ndarray, first: int, last: int, per_day: int) -> bool:
    """An empty home can draw one value all day, but around that the last digit flickers."""
    around = np.r_[kw[max(0, first - per_day) : first], kw[last : last + per_day]]
    others = np.abs(around[around != kw[first]] / kw[first] - 1)
    return bool(0 < len(others) < 0.75 * len(around) and np.median(others) <= 0.05)


def spikes(start: np.ndarray, kw: np.ndarray, factor: float) -> np.ndarray:
    """Readings over `factor` times the peak that nine in ten of the active days stay under."""
    size = np.abs(kw)
    if not factor or size.max(initial=0) <= SMALLEST_SPIKE_KW:
        return np.zeros(len(kw), dtype=bool)
    days = np.flatnonzero(np.r_[True, np.diff(start // DAY) != 0])
    peaks = np.maximum.reduceat(size, days)
    peaks = peaks[peaks > 0]
    if len(peaks) >= 10:
        usual = np.quantile(peaks, 0.9, method="lower")
    else:
        usual = np.quantile(size[size > 0], 0.95, method="lower")
    return np.asarray(size > max(factor * usual, SMALLEST_SPIKE_KW))

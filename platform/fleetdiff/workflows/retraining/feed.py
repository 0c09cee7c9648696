"""Is the feed broken? Each week of each meter is compared with that meter's weeks before it."""

import warnings
from collections.abc import Callable, Iterator
from datetime import date, timedelta

import numpy as np

from fleetdiff.data.days import Days
from fleetdiff.data.notes import counted
from fleetdiff.workflows.retraining.hold import Cause, Hold
from fleetdiff.workflows.retraining.weekly import FEWEST_DAYS_A_WEEK, PAST_WEEKS, Weekly

# The least slip of a unit is a factor of 2, between kW and kWh a half hour. Halfway, in ratio:
FLEET_FACTOR = 2**0.5
LONE_FACTOR = 10  # for one meter, whose own life can change that much
AGREEMENT = 1.5  # between the changes of base load and of peak. Weather moves one far more.
GROSS_FACTOR = 100  # beyond all that a meter has measured. Wh for kWh is 1,000.
BULK = 0.1  # of the meters, or of the fleet's power
LEAST_HOURS, LEAST_GAIN, LONE_GAIN = 1.5, 0.2, 0.5  # summer time moves people by one hour
SEASON_WEEKS = 26
MISSING_SHARE, FEWEST_MISSING = 0.3, 20

Found = Iterator[tuple[Cause, str]]


def changes(days: Days, after: date, accepted_until: date) -> list[Hold]:
    """The first change of each kind that shows after a date, and did not begin by the other.

    `days` must still have their spikes, since a wrong unit looks like one.
    """
    weekly, last = Weekly.of(days), days.date.max()
    checks: list[Callable[[int], Found]] = [
        lambda week: _scale(weekly, week, days.channels),
        lambda week: _clock(weekly, week, days.channels),
        lambda week: _missing(weekly, week, min(7, int((last - weekly.mondays[week]).astype(int)))),
    ]
    first = int(np.searchsorted(weekly.mondays, np.datetime64(after) - 5))
    holds = []
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # of absent meters
        for check in checks:
            latest = -1  # a change goes on showing while the weeks before it count
            for week in range(max(1, first - PAST_WEEKS), len(weekly.mondays)):
                if not (len(weekly.before(week)) and (found := next(check(week), None))):
                    continue
                is_new, latest, monday = week > latest + 1, week, weekly.monday(week)
                if is_new and week >= first and monday > accepted_until:
                    holds.append(Hold(found[0], monday, f"From the week of {monday}, {found[1]}"))
                    break
    return holds


def dated_ahead(days: Days, today: date, accepted_until: date) -> list[Hold]:
    """Readings that all lie ahead are a scenario, and no fault. A zone may be a day ahead."""
    is_ahead = days.date > np.datetime64(today + timedelta(days=1))
    ahead = days.date[is_ahead & (days.date > np.datetime64(accepted_until))]
    if is_ahead.all() or not len(ahead):
        return []
    evidence = f"The readings hold {counted(len(ahead), 'day')} dated in the future"
    return [Hold("future", ahead.min().item(), f"{evidence}, up to {ahead.max()}.")]


def times(factor: float) -> str:
    return f"{float(f'{factor:.2g}'):,g} times"


def _scale(weekly: Weekly, week: int, channels: tuple[str, ...]) -> Found:
    past = weekly.before(week)
    ratios = [each[week] / np.nanmedian(each[past], axis=0) for each in (weekly.base, weekly.peak)]
    for channel, name in enumerate(channels):
        logs = np.log(ratios)[:, :, channel]
        logs = logs[:, np.isfinite(logs).all(axis=0)]
        if count := logs.shape[1]:
            base, peak = np.median(logs, axis=1)
            if min(abs(base), abs(peak)) > _log_limit(count) and abs(base - peak) < np.log(
                AGREEMENT
            ):
                factor, meters = times(np.exp((base + peak) / 2)), counted(count, "meter")
                yield (
                    "scale",
                    (
                        f"{name} is {factor} what it was, in base load and peaks alike (the median "
                        f"of {meters}). Check the unit."
                    ),
                )
        yield from _gross(weekly.peak[: week + 1, :, channel], ratios[0][:, channel], name)


def _log_limit(meters: int) -> float:
    return float(np.log(FLEET_FACTOR) + np.log(LONE_FACTOR) / meters**2)


def _gross(peaks: np.ndarray, base_ratio: np.ndarray, channel: str) -> Found:
    """For a part of the meters, and for PV and the like. `peaks` is [week, meter]."""
    now, highest, lowest = peaks[-1], np.nanmax(peaks[:-1], axis=0), np.nanmin(peaks[:-1], axis=0)
    # What idles and starts, or stops, keeps its base load. And it may start at any usual power.
    is_up = (now > GROSS_FACTOR * highest) & ~(base_ratio < GROSS_FACTOR)
    is_up &= now > LONE_FACTOR * np.nanmedian(highest)
    is_down = (now < lowest / GROSS_FACTOR) & ~(base_ratio > 1 / GROSS_FACTOR)
    known = int(np.isfinite(now / highest).sum())
    # A rooftop or a charger has no base load, but in time it has shown its ceiling.
    is_rated = np.isnan(base_ratio) & (np.isfinite(peaks).sum(axis=0) > SEASON_WEEKS)
    is_rated &= np.isfinite(now)
    if is_rated.sum() > known / 2 and np.median(np.log(now / highest)[is_rated]) > _log_limit(
        known
    ):
        is_up |= is_rated
    for moved in (is_up, is_down):
        if moved.sum() > BULK * known or now[moved].sum() > BULK * np.nansum(now):
            factor = np.nanmedian((now / np.nanmedian(peaks[-1 - PAST_WEEKS : -1], axis=0))[moved])
            yield (
                "scale",
                (
                    f"{channel} of {moved.sum():,} of {counted(known, 'meter')} is about "
                    f"{times(factor)} what it was. Check their unit."
                ),
            )


def _clock(weekly: Weekly, week: int, channels: tuple[str, ...]) -> Found:
    usual = np.nanmean(weekly.profile[weekly.before(week)], axis=0)
    usual /= np.linalg.norm(usual, axis=2, keepdims=True)
    for channel, name in enumerate(channels):
        if shift := moved_hours(weekly.profile[week, :, channel], usual[:, channel]):
            yield "clock", f"{name} {shift} than it did. Check the time zone."


def moved_hours(now: np.ndarray, usual: np.ndarray) -> str | None:
    """How profiles [meter, slot] of unit length have moved round the day, if they have."""
    slots = now.shape[1]
    likeness = np.array([(np.roll(usual, lag, axis=1) * now).sum(axis=1) for lag in range(slots)])
    likeness = likeness[:, np.isfinite(likeness[0]) & likeness.any(axis=0)]
    if not (count := likeness.shape[1]):
        return None
    mean = likeness.mean(axis=1)
    hours = (mean.argmax() * 24 / slots + 12) % 24 - 12
    if abs(hours) < LEAST_HOURS or mean.max() - mean[0] < LEAST_GAIN + LONE_GAIN * 2 / count:
        return None
    return f"runs its daily course {abs(hours):.2g} hours {'later' if hours > 0 else 'earlier'}"


def _missing(weekly: Weekly, week: int, dates: int) -> Found:
    """Of the week's first `dates`. The feed's last date may still be arriving."""
    if dates <= FEWEST_DAYS_A_WEEK:
        return
    due = np.median(weekly.days[max(0, week - PAST_WEEKS) : week], axis=0) * dates / 7
    lacking = (due - weekly.days[week]).clip(min=0)
    is_silent = (due > 0) & (weekly.days[week : week + 2] == 0).any(axis=0)
    if lacking.sum() < max(MISSING_SHARE * due.sum(), FEWEST_MISSING):
        return
    if (due > 0).sum() > is_silent.sum() and lacking[is_silent].sum() > lacking.sum() / 2:
        meters = counted(int((due > 0).sum()), "meter")
        yield "meters", f"{is_silent.sum():,} of {meters} have no usable readings."
    else:
        yield (
            "days",
            f"{lacking.sum() / due.sum():.0%} of the usual days are missing or incomplete.",
        )

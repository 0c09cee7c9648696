"""Complete days of readings, and their split into training and held-out parts."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pydantic import Field

from fleetdiff.data.steps import coarsened
from fleetdiff.errors import InputError
from fleetdiff.settings import Settings

MINUTES_PER_DAY = 1440
FEWEST_DAYS = 14
MOST_HELD_OUT_DAYS = 3000
FEWEST_METERS_TO_SPARE = 40
MOST_UNSEEN_METERS = 50


@dataclass(frozen=True)
class Days:
    """One row per meter and local date, sorted by meter and then date."""

    kw: np.ndarray  # float32 [day, channel, step], all finite
    meter_id: np.ndarray  # str [day]
    date: np.ndarray  # datetime64[D] [day]
    channels: tuple[str, ...]
    zone: str

    def __len__(self) -> int:
        return len(self.kw)

    def __getitem__(self, rows: np.ndarray | slice) -> "Days":
        return replace(self, kw=self.kw[rows], meter_id=self.meter_id[rows], date=self.date[rows])

    @property
    def steps(self) -> int:
        return int(self.kw.shape[2])

    @property
    def resolution_minutes(self) -> int:
        return MINUTES_PER_DAY // self.steps

    def coarsened(self, steps: int) -> "Days":
        return replace(self, kw=coarsened(self.kw, steps))

    def users(self) -> np.ndarray:
        """[channel]: how many meters ever use it."""
        return np.asarray(pd.DataFrame(self.kw.any(axis=2)).groupby(self.meter_id).any().sum())

    def fingerprint(self) -> str:
        """Changes with any value, meter, date, channel or zone; not with the file's layout."""
        digest = hashlib.sha256(repr((self.channels, self.zone, self.kw.shape)).encode())
        digest.update(np.ascontiguousarray(self.kw, dtype="<f4").data)
        digest.update(self.date.astype("datetime64[D]").astype("<i8").tobytes())
        digest.update("\0".join(self.meter_id).encode())
        return digest.hexdigest()[:16]


class SplitSettings(Settings):
    """Shares of the days, each capped at 3,000 days, and of the meters kept from training."""

    validation: float = Field(default=0.08, gt=0, le=0.3)
    test: float = Field(default=0.08, gt=0, le=0.3)
    unseen_meters: float = Field(default=0.04, ge=0, le=0.3)
    seed: int = Field(default=0, ge=0)


@dataclass(frozen=True)
class Split:
    train: Days
    validation: Days  # steers training and tuning
    test: Days  # only ever judges a finished model
    unseen: Days  # every day of the meters kept out whole; empty when meters are few
    fingerprint: str  # of all the days together
    settings: SplitSettings
    unseen_ranks: tuple[int, ...] = ()  # of those meters by size, which finds them again


def merged(first: Days, second: Days) -> tuple[Days, np.ndarray]:
    """The days of both in order, and which of them came from the first."""
    kw, meter_id, date = (
        np.concatenate([getattr(first, name), getattr(second, name)])
        for name in ("kw", "meter_id", "date")
    )
    order = np.lexsort((date, pd.factorize(meter_id, sort=True)[0]))
    return replace(first, kw=kw, meter_id=meter_id, date=date)[order], order < len(first)


def split_days(
    days: Days,
    settings: SplitSettings | None = None,
    needed: Collection[str] = (),
    unseen_ranks: Sequence[int] | None = None,
) -> Split:
    """Deal days out by a hash of meter and date, so most keep their part as the data grows.

    The `needed` meters are not kept out whole. `unseen_ranks` repeats an earlier choice of those.
    """
    settings = settings or SplitSettings()
    if len(days) < FEWEST_DAYS:
        raise InputError(
            f"Only {len(days)} complete days were found, and training needs {FEWEST_DAYS}. "
            "Add readings; `fleetdiff inspect` shows what was dropped."
        )
    size = pd.Series(np.abs(days.kw).mean(axis=(1, 2))).groupby(days.meter_id).mean()
    meters = size.sort_values(kind="stable").index
    if unseen_ranks is None:
        unseen_ranks = _unseen_ranks(~meters.isin(needed), settings)
    unseen = np.asarray(pd.Index(days.meter_id).isin(meters[list(unseen_ranks)]))
    seen = np.flatnonzero(~unseen)
    keys = pd.DataFrame(
        {"meter_id": days.meter_id[seen], "date": days.date[seen].astype(np.int64)}
    ).assign(seed=settings.seed)
    order = seen[np.argsort(pd.util.hash_pandas_object(keys, index=False).to_numpy())]
    test, validation = (
        int(np.clip(round(share * len(seen)), 2, MOST_HELD_OUT_DAYS))
        for share in (settings.test, settings.validation)
    )
    return Split(
        train=days[np.sort(order[test:-validation])],
        validation=days[np.sort(order[-validation:])],
        test=days[np.sort(order[:test])],
        unseen=days[unseen],
        fingerprint=days.fingerprint(),
        settings=settings,
        unseen_ranks=tuple(unseen_ranks),
    )


def _unseen_ranks(can_spare: np.ndarray, settings: SplitSettings) -> list[int]:
    """Spread the unseen meters over the ranking by size, so the rest still span it."""
    spare = np.flatnonzero(can_spare)
    count = min(round(settings.unseen_meters * len(can_spare)), MOST_UNSEEN_METERS, len(spare))
    if len(can_spare) < FEWEST_METERS_TO_SPARE or count == 0:
        return []
    offset = np.random.default_rng(settings.seed).uniform(0.25, 0.75)
    return list(map(int, spare[((np.arange(count) + offset) / count * len(spare)).astype(int)]))

"""Each group's peaks against its rating, worst first."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fleetdiff.data.customer_list import WHOLE_FLEET
from fleetdiff.data.notes import WARNING, listed
from fleetdiff.errors import InputError
from fleetdiff.evaluation.fleet_folder import FleetFolder
from fleetdiff.evaluation.loading.flows import Flow, Flows
from fleetdiff.readers.ratings import Ratings

DESIGN_YEARS = 10  # a network is sized for the peak of one year in so many
DESIGN_PERCENTILE = 100 - 100 / DESIGN_YEARS


@dataclass(frozen=True)
class GroupLoading:
    """Figures are of its worst `year`, across scenarios. Those of overload need a rating."""

    group: str
    meters: int
    rating_kva: float | None
    loading_p90: float | None  # the peak in either direction, over the rating
    year: int
    peak_p50_kva: float
    peak_p90_kva: float
    peak_p50_kw: float
    peak_p90_kw: float
    reverse_p50_kva: float
    reverse_p90_kva: float
    reverse_p50_kw: float
    reverse_p90_kw: float
    peak_time: str  # in the scenario nearest to P90
    overload_chance: float | None
    hours_above: float | None  # the mean
    first_overload_year: int | None  # in which the chance is one in DESIGN_YEARS or more
    hot_spot_p90_c: float | None
    ageing: float | None  # the mean rate: 1 is that of running at the rating all the time
    day_kva: np.ndarray = field(repr=False, compare=False)  # [scenario, step], that nearest first
    doubted_meters: int = 0  # whose listed energy or size may be in a wrong unit


def worst_year(flow: Flow) -> int:
    return int(np.percentile(flow.kva, DESIGN_PERCENTILE, axis=0).argmax())


def nearest(peaks: np.ndarray, percentile: float) -> np.ndarray:
    """The scenarios, from the nearest to that percentile of their peaks."""
    return np.argsort(np.abs(peaks - np.percentile(peaks, percentile)), kind="stable")


def time_of(flows: Flows, step: int) -> str:
    return f"{flows.fleet.timestamps[step]:%Y-%m-%d %H:%M}"


def ranked_groups(flows: Flows, by_group: Mapping[str, Flow]) -> tuple[GroupLoading, ...]:
    """Groups without a rating come last. The whole fleet is a group if it has a rating."""
    found = [_loading(flows, g, f) for g, f in by_group.items() if g != WHOLE_FLEET or f.rating]
    return tuple(sorted(found, key=lambda each: (-(each.loading_p90 or 0), -each.peak_p90_kva)))


def loading_table(groups: tuple[GroupLoading, ...]) -> pd.DataFrame:
    table = pd.DataFrame(map(vars, groups)).drop(columns="day_kva")
    return table.astype({"first_overload_year": "Int64"})


def rating_warnings(ratings: Ratings, fleet: FleetFolder) -> list[str]:
    """Ratings that fit no group of the fleet are refused."""
    groups = dict.fromkeys(fleet.groups.values())
    warned = [note for note in ratings.notes if note.startswith(WARNING)]
    if WHOLE_FLEET in ratings.kva:
        return warned
    if not groups:
        raise InputError(
            f"{ratings.source}: the fleet has no groups. Generate it from --customers with a "
            "`group` column, or rate it as a whole with a file of one column, kva."
        )
    if not ratings.kva.keys() & groups:
        raise InputError(
            f"{ratings.source}: it rates {listed(list(ratings.kva))}, and the fleet's groups are "
            f"{listed(list(groups))}. Name them alike."
        )
    return [*warned, *_unmatched(ratings, groups)]


def _unmatched(ratings: Ratings, groups: Mapping[str, None]) -> Iterator[str]:
    if unrated := [group for group in groups if group not in ratings.kva]:
        yield f"Warning: no rating is given for {listed(unrated, 5)}, so overload is not judged."
    if unused := [group for group in ratings.kva if group not in groups]:
        yield f"Warning: no customer hangs on {listed(unused, 5)}, which the ratings list."


def _loading(flows: Flows, group: str, flow: Flow) -> GroupLoading:
    year, rating = worst_year(flow), flow.rating
    order = nearest(flow.kva[:, year], DESIGN_PERCENTILE)
    chances = (flow.kva > (rating or np.inf)).mean(axis=0)
    overloaded = flows.years.year[chances >= 1 / DESIGN_YEARS]

    def at(values: np.ndarray, percentile: float = DESIGN_PERCENTILE) -> float:
        return float(np.percentile(values[:, year], percentile))

    return GroupLoading(
        group=group,
        meters=flow.meters,
        rating_kva=rating,
        loading_p90=rating and at(flow.kva) / rating,
        year=int(flows.years[year].year),
        peak_p50_kva=at(flow.demand_kva, 50),
        peak_p90_kva=at(flow.demand_kva),
        peak_p50_kw=at(flow.demand_kw, 50),
        peak_p90_kw=at(flow.demand_kw),
        reverse_p50_kva=at(flow.reverse_kva, 50),
        reverse_p90_kva=at(flow.reverse_kva),
        reverse_p50_kw=at(flow.reverse_kw, 50),
        reverse_p90_kw=at(flow.reverse_kw),
        peak_time=time_of(flows, flow.step[order[0], year]),
        overload_chance=rating and float(chances[year]),
        hours_above=rating and float(flow.hours_above[:, year].mean()),
        first_overload_year=int(overloaded[0]) if len(overloaded) else None,
        hot_spot_p90_c=rating and at(flow.hot_spot),
        ageing=rating and float(flow.ageing[:, year].mean()),
        day_kva=flow.day_kva[order, year],
        doubted_meters=flows.fleet.manifest.facts.doubted_meters.get(group, 0),
    )

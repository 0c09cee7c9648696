"""The figures that a network is sized by, for a generated fleet beside measured meters."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from fleetdiff.data.balance import POWER_FACTOR, Balance
from fleetdiff.data.customer_list import WHOLE_FLEET
from fleetdiff.data.days import Days
from fleetdiff.data.notes import WARNING, counted
from fleetdiff.evaluation.fleet_folder import FleetFolder
from fleetdiff.evaluation.loading.flows import Flows
from fleetdiff.evaluation.loading.groups import GroupLoading, ranked_groups, rating_warnings
from fleetdiff.evaluation.loading.sizing import Sizing, size_fleet
from fleetdiff.evaluation.measured import LEAST_COVERAGE, MeasuredFleet, measured_fleet
from fleetdiff.evaluation.metrics.diversity import TIME_SHARES, Diversity, measure_diversity
from fleetdiff.evaluation.solar import sign_warnings
from fleetdiff.progress import progress_bar
from fleetdiff.readers.ratings import Ratings
from fleetdiff.storage.shards import Spread

GROUP_SIZES = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
PEAK_PERCENTILES = (50, 90, 99)
ENERGY_PERCENTILES = (1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99)
LEAST_SHARE_TO_SCALE = 0.8  # fewer measured meters than this are too little diversified
TABLES = ("peak_kw", "reverse_kw", "admd_kw", "coincidence", "duration_kw", "annual_kwh")


@dataclass(frozen=True)
class Compared:
    synthetic: float
    low: float  # the lowest and the highest scenario
    high: float
    measured: float | None


@dataclass(frozen=True)
class Planning:
    meters: int
    scenarios: int
    start: str
    end: str
    resolution_minutes: int
    measured_meters: int
    generation: bool  # the fleet only generates, so ADMD and energy describe its output
    peak_kw: dict[str, Compared]  # of the whole fleet: P50, P90 and P99 across scenarios
    reverse_kw: dict[str, Compared]
    admd_kw: dict[int, Compared]  # per meter, by group size
    coincidence: dict[int, Compared]
    duration_kw: dict[float, Compared]  # per meter, by per cent of the time that it is passed
    annual_kwh: dict[str, Compared]  # per meter: mean, sd and percentiles across meters
    sizing: Sizing
    loading: tuple[GroupLoading, ...]  # of each group, worst first
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()  # what the registry holds against its models
    trained_on_dates: bool | None = None  # those of the measured meters; None if it is not known

    def table(self) -> pd.DataFrame:
        """Every figure as a row: `figure`, `at`, `synthetic`, `low`, `high`, `measured`."""
        rows = [
            {"figure": figure, "at": at, **asdict(values)}
            for figure in TABLES
            for at, values in getattr(self, figure).items()
        ]
        for years, peak in self.sizing.peaks.items():
            error = np.nan if peak.error_kva is None else peak.error_kva
            figures = Compared(peak.kva, peak.kva - error, peak.kva + error, None)
            rows.append({"figure": "return_kva", "at": years, **asdict(figures)})
        return pd.DataFrame(rows)

    def ranks_groups(self) -> bool:
        """Then the ranking is the answer, and the whole fleet's peak sizes nothing."""
        return any(each.group and each.rating_kva for each in self.loading)

    def overloads(self) -> str:
        """In a sentence, or nothing without ratings."""
        if not (rated := [each for each in self.loading if each.rating_kva]):
            return ""
        years = [each.first_overload_year for each in rated if each.first_overload_year]
        of = f"of {counted(len(rated), 'rated group')}"
        if not years:
            return f"None {of} has a 10% chance of overload"
        have = (
            f"{len(years):,} {of} {'has' if len(years) == 1 else 'have'} a 10% chance of overload"
        )
        return f"{have} or more" + f", the first in {min(years)}" * (
            len(self.sizing.yearly_kva) > 1
        )


def plan(
    fleet: FleetFolder,
    real: Days | None = None,
    channels: Sequence[str] = (),
    generation: Sequence[str] = (),
    ratings: Ratings | None = None,
    power_factor: float = POWER_FACTOR,
    spread: Spread = map,
) -> Planning:
    """Read the fleet once, a part at a time. `channels` and `generation` go to its `Balance`."""
    balance = Balance.of(fleet.manifest.channels, channels, generation)
    dates = fleet.timestamps.tz_localize(None).normalize().unique()
    meters = len(fleet.meters)
    reference = measured_fleet(real, dates[0], len(dates)) if real else None
    shared = min(meters, len(reference.rows)) if reference else 0
    sizes = sorted({size for size in (*GROUP_SIZES, meters, shared) if 0 < size <= meters})
    of_ratings = rating_warnings(ratings, fleet) if ratings else []
    is_whole = balance == Balance.of(fleet.manifest.channels, (), generation)
    kva, picked = ratings.kva if ratings else {}, () if is_whole else balance.counted
    flows_of = partial(Flows, balance=balance, kva=kva, power_factor=power_factor, picked=picked)
    flows, runs = flows_of(fleet), []
    with progress_bar("Reading the fleet", meters * len(fleet.parts), " meters") as bar:
        # Work in another process cannot move the bar, so it counts when it is back.
        study = partial(_scenario, flows_of, balance, sizes, bar.update if spread is map else None)
        for diversity, found in spread(study, map(fleet.only, fleet.parts)):
            runs.append(diversity)
            flows.absorb(found)
            bar.update(meters * len(runs) - bar.n)
    by_group = flows.by_group()
    measured = _measured(reference, sizes, generation) if reference else None

    def compare(figure: Callable[[Diversity], float], known: bool = True) -> Compared:
        values = [float(figure(run)) for run in runs]
        beside = float(figure(measured)) if measured and known else None
        return Compared(float(np.mean(values)), min(values), max(values), beside)

    def percentiles(per_meter: Callable[[Diversity], dict[int, float]]) -> dict[str, Compared]:
        peaks = [meters * per_meter(run)[meters] for run in runs]
        alike = measured and shared >= LEAST_SHARE_TO_SCALE * meters
        beside = {50: meters * per_meter(measured)[shared]} if measured and alike else {}
        return {
            f"P{p}": Compared(float(np.percentile(peaks, p)), min(peaks), max(peaks), beside.get(p))
            for p in PEAK_PERCENTILES
        }

    def admd(size: int, run: Diversity) -> float:
        return (run.reverse_kw if balance.only_generates else run.demand_kw)[size]

    def coincidence(size: int, run: Diversity) -> float:
        return admd(size, run) / admd(1, run) if admd(1, run) else 1.0

    def energy(statistic: Callable[[np.ndarray], float], run: Diversity) -> float:
        return statistic(-run.annual_kwh if balance.only_generates else run.annual_kwh)

    def duration(index: int, run: Diversity) -> float:
        return float(run.duration_kw[index])

    return Planning(
        meters=meters,
        scenarios=len(runs),
        start=str(dates[0].date()),
        end=str(dates[-1].date()),
        resolution_minutes=fleet.manifest.resolution_minutes,
        measured_meters=len(reference.rows) if reference else 0,
        generation=balance.only_generates,
        peak_kw=percentiles(lambda run: run.demand_kw),
        reverse_kw=percentiles(lambda run: run.reverse_kw),
        admd_kw={size: compare(partial(admd, size), size <= shared) for size in sizes},
        coincidence={size: compare(partial(coincidence, size), size <= shared) for size in sizes},
        duration_kw={share: compare(partial(duration, i)) for i, share in enumerate(TIME_SHARES)},
        annual_kwh={name: compare(partial(energy, f)) for name, f in _ENERGY_STATISTICS.items()},
        sizing=size_fleet(flows, by_group[WHOLE_FLEET]),
        loading=ranked_groups(flows, by_group),
        notes=(
            *of_ratings,
            balance.note(),
            *sign_warnings(fleet, balance),
            *_study_notes(len(dates), len(runs)),
            *(_measured_notes(reference, balance, meters) if real else ()),
            *(WARNING + warning for warning in fleet.manifest.warnings),
        ),
        trained_on_dates=_overlaps(reference, fleet.manifest.facts.trained_dates),
    )


_ENERGY_STATISTICS: dict[str, Callable[[np.ndarray], float]] = {
    "mean": np.mean,
    "sd": np.std,
    **{f"P{p}": partial(np.percentile, q=p) for p in ENERGY_PERCENTILES},
}


def _scenario(
    flows_of: Callable[[FleetFolder], Flows],
    balance: Balance,
    sizes: list[int],
    advance: Callable[[int], object] | None,
    fleet: FleetFolder,
) -> tuple[Diversity, dict[str, list[list[np.ndarray]]]]:
    """Of a fleet's only scenario."""
    (scenario,), flows = fleet.parts, flows_of(fleet)

    def net_loads() -> Iterator[np.ndarray]:
        for ids, kw in fleet.blocks(scenario):
            flows.add(scenario, ids, kw)
            yield balance.net(kw)
            if advance:
                advance(len(kw))

    size = len(fleet.meters), len(fleet.timestamps)
    return measure_diversity(net_loads(), *size, sizes, seed=scenario), flows.found


def _measured(reference: MeasuredFleet, sizes: list[int], generation: Sequence[str]) -> Diversity:
    channels = reference.days.channels
    balance = Balance.of(channels, generation=[name for name in generation if name in channels])
    net_loads = map(balance.net, reference.blocks())
    steps = len(reference.dates) * reference.days.steps
    return measure_diversity(net_loads, len(reference.rows), steps, sizes)


def _overlaps(real: MeasuredFleet | None, periods: Sequence[tuple[date, date]]) -> bool | None:
    if not (real and periods):
        return None
    start, end = real.dates[0].item(), real.dates[-1].item()
    return any(first <= end and start <= last for first, last in periods)


def _study_notes(days: int, scenarios: int) -> Iterator[str]:
    if days < 365:
        yield (
            f"The fleet covers {days} days. Peaks are of those days only, and annual energy "
            "is scaled up from them with no allowance for the seasons."
        )
    if scenarios < 100:
        uncertain = "P90 and P99 are" if scenarios < 10 else "P99 is"
        yield (
            f"With {scenarios} scenario{'s' * (scenarios > 1)}, {uncertain} likely too low. "
            "Generate 30 or more for P90, and 100 or more for P99."
        )


def _measured_notes(
    reference: MeasuredFleet | None, balance: Balance, meters: int
) -> Iterator[str]:
    if reference is None:
        yield (
            f"No measured meter covers {LEAST_COVERAGE:.0%} of the fleet's dates, in this year "
            "or another, so there are no measured figures. Generate dates that the readings cover."
        )
        return
    count = len(reference.rows)
    yield (
        f"Measured figures are of {count} meter{'s' * (count > 1)}, {reference.dates[0]} to "
        f"{reference.dates[-1]}, with a missing day filled from the nearest one."
    )
    if LEAST_SHARE_TO_SCALE * meters <= count < meters:
        yield f"The measured fleet peak is scaled from {count} meters to {meters}."
    elif count < meters:
        yield f"They are too few to give a measured peak for all {meters:,}."
    if set(read := Balance.of(reference.days.channels).counted) != set(balance.counted):
        yield (
            f"The readings hold {', '.join(read)} and the fleet {', '.join(balance.counted)}, "
            "so they may differ by design. Compare like with like through --channels."
        )

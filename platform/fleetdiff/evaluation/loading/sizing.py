"""The one figure to size the whole fleet by, the rarer peaks beside it, and what weakens them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fleetdiff.customers.conditions import month_names
from fleetdiff.data.calendar import MONTH_STARTS, YEAR
from fleetdiff.data.customer_list import WHOLE_FLEET
from fleetdiff.data.notes import counted, listed
from fleetdiff.evaluation.loading.flows import Flow, Flows
from fleetdiff.evaluation.loading.groups import (
    DESIGN_PERCENTILE,
    DESIGN_YEARS,
    nearest,
    time_of,
    worst_year,
)

RETURN_YEARS = (2, DESIGN_YEARS, 20)
RESAMPLES = 500
PLENTY = 30  # scenarios, from which P90 is passed in no more than 13% of years


@dataclass(frozen=True)
class ReturnPeak:
    """The peak that one year in `years` passes, and the day of the scenario nearest to it."""

    years: int
    kva: float
    error_kva: float | None  # one standard error. None for a single scenario.
    too_few_years: bool  # to hold one so rare, so that the peak and its error are likely too low
    kw: float  # negative for reverse flow
    time: str
    weather_year: int | None
    temperature: float | None  # that day's mean
    degrees_beyond: float | None  # of the temperatures of training; 0 within them


@dataclass(frozen=True)
class Sizing:
    kva: float  # the figure to use: the peak of one year in DESIGN_YEARS, in either direction
    year: int  # the worst, of which all peaks are
    power_factor: float
    peaks: dict[int, ReturnPeak]
    yearly_kva: dict[int, tuple[float, float]]  # P50 and P90
    cautions: tuple[str, ...]
    day_kva: np.ndarray = field(repr=False, compare=False)  # [scenario, step], the nearest first

    def sentence(self) -> str:
        peak = self.peaks[DESIGN_YEARS]
        time, flow = pd.Timestamp(peak.time), "reverse flow" if peak.kw < 0 else "peak"
        return (
            f"the {flow} of 1 year in {DESIGN_YEARS}, such as on {time:%A} {time.day} "
            f"{time:%B %Y at %H:%M}"
        )


def size_fleet(flows: Flows, flow: Flow) -> Sizing:
    year = worst_year(flow)
    past = [taken[year] for taken in flows.fleet.manifest.facts.weather_years]
    peaks = {years: _return_peak(flows, flow, year, years, past) for years in RETURN_YEARS}
    levels = np.percentile(flow.kva, [50, DESIGN_PERCENTILE], axis=0).T.tolist()
    cautions = (
        *_unit_cautions(flows),
        *_channel_cautions(flows),
        *_season_cautions(flows),
        *_count_cautions(len(flow.kva), len(set(past))),
        *_weather_cautions(flows, peaks),
    )
    return Sizing(
        kva=peaks[DESIGN_YEARS].kva,
        year=int(flows.years[year].year),
        power_factor=flows.power_factor,
        peaks=peaks,
        yearly_kva=dict(zip(flows.years.year.tolist(), map(tuple, levels), strict=True)),
        cautions=cautions,
        day_kva=flow.day_kva[nearest(flow.kva[:, year], DESIGN_PERCENTILE), year],
    )


def sampling_error(peaks: np.ndarray, weather: np.ndarray, percentile: float) -> float:
    """By the bootstrap. Scenarios of one `weather` year are resampled together, since more of
    them tell nothing new of the weather.
    """
    rng, years = np.random.default_rng(0), [peaks[weather == each] for each in np.unique(weather)]
    picks = rng.integers(len(years), size=(RESAMPLES, len(years)))
    samples = (np.concatenate([years[n] for n in pick]) for pick in picks)
    return float(np.std([np.percentile(sample, percentile) for sample in samples]))


def _return_peak(flows: Flows, flow: Flow, year: int, years: int, past: list[int]) -> ReturnPeak:
    peaks, percentile, fleet = flow.kva[:, year], 100 - 100 / years, flows.fleet
    row, weather = int(nearest(peaks, percentile)[0]), np.array(past or range(len(peaks)))
    step = flow.step[row, year]
    is_reverse = flow.reverse_kva[row, year] > flow.demand_kva[row, year]
    real = flow.reverse_kw if is_reverse else flow.demand_kw
    kw = float(np.percentile(real[:, year], percentile))
    mean = beyond = None
    degrees = fleet.temperature(list(fleet.parts)[row])
    trained = fleet.manifest.facts.trained_temperatures
    if degrees is not None and len(day := degrees[degrees.index.normalize() == flows.days[step]]):
        mean = float(day.mean())
        beyond = trained and abs(mean - float(np.clip(mean, *trained)))
    return ReturnPeak(
        years=years,
        kva=float(np.percentile(peaks, percentile)),
        error_kva=sampling_error(peaks, weather, percentile) if len(set(weather)) > 1 else None,
        too_few_years=len(set(weather)) < years,
        kw=-kw if is_reverse else kw,
        time=time_of(flows, step),
        weather_year=past[row] if past else None,
        temperature=mean,
        degrees_beyond=beyond,
    )


def _unit_cautions(flows: Flows) -> Iterator[str]:
    doubted = dict(flows.fleet.manifest.facts.doubted_meters)
    if count := doubted.pop(WHOLE_FLEET, 0):
        where = f" on {listed(list(doubted), 5)}" * bool(doubted)
        yield f"The list may give {counted(count, 'customer')}{where} in a wrong unit."


def _channel_cautions(flows: Flows) -> Iterator[str]:
    if flows.picked:
        yield f"Only {', '.join(flows.picked)} is counted (--channels), and not the whole load."


def _season_cautions(flows: Flows) -> Iterator[str]:
    dates = flows.days.unique()
    seasons = {
        name: months for name, months in flows.fleet.manifest.facts.peak_months.items() if months
    }
    if len(dates) < YEAR and not seasons:
        yield "The dates are less than a year, and may miss the peak season."
    if len(flows.years) > 1 and (last := (dates >= flows.years[-1]).sum()) < YEAR:
        yield f"The last year, {flows.years[-1].year}, has only {counted(last, 'day')}."
    for name, months in seasons.items():
        covered = dates.month.isin(months).sum()
        days = np.diff(MONTH_STARTS)[np.subtract(months, 1)].sum()
        season = f"the peak season of {name} ({month_names(np.array(months))})"
        if not covered:
            yield f"The dates miss {season}. Do not size by them: generate a whole year."
        elif covered < days:
            yield f"The dates hold only {counted(covered, 'day')} of {season}: a year peaks higher."


def _count_cautions(scenarios: int, weather_years: int) -> Iterator[str]:
    if scenarios < PLENTY:
        # The expected share of years above the percentile that is interpolated among so many.
        passed = (1 + (scenarios - 1) / DESIGN_YEARS) / (scenarios + 1)
        few = "are too few for" if scenarios < DESIGN_YEARS else "give only a rough"
        yield (
            f"{counted(scenarios, 'scenario')} {few if scenarios > 1 else 'is too few for'} P90: "
            f"expect {passed:.0%} of years to pass it, not 10%. Generate {PLENTY} or more."
        )
    if 0 < weather_years < min(scenarios, max(RETURN_YEARS)):
        yield f"{weather_years} years of weather are too few for rare winters and summers. Give 20."


def _weather_cautions(flows: Flows, peaks: dict[int, ReturnPeak]) -> Iterator[str]:
    manifest = flows.fleet.manifest
    if manifest.settings.get("weather") and not manifest.facts.weather_years:
        yield (
            "All scenarios have the same weather, so they differ only in their customers' luck. "
            "For a hard winter or a heat wave, generate with many years of weather."
        )
    for peak in peaks.values():
        if peak.degrees_beyond and peak.degrees_beyond >= 0.05:
            yield (
                f"The day of the 1 in {peak.years} peak, at {peak.temperature:.1f} °C, lies "
                f"{peak.degrees_beyond:.1f} °C outside what training saw: its load is extrapolated."
            )

"""The report on a generated fleet."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fleetdiff.data.notes import WARNING, quoted, without_names
from fleetdiff.evaluation.findings import amount
from fleetdiff.evaluation.fleet_verdict import judge_fleet
from fleetdiff.evaluation.loading.sizing import ReturnPeak
from fleetdiff.evaluation.planning import Compared, Planning
from fleetdiff.evaluation.reports.canvas import REAL, SYNTHETIC
from fleetdiff.evaluation.reports.loading import group_pictures, sizing_pictures
from fleetdiff.evaluation.reports.page import Picture, write_page
from fleetdiff.storage.manifest import Manifest

MOST_ROWS, MOST_LINES = 100, 5  # of groups, on the page and in a terminal


def sizing_lines(planning: Planning) -> Iterator[str]:
    """The top of the page, for a terminal."""
    sizing = planning.sizing
    yield f"Size the whole fleet for {amount(sizing.kva, 'kVA')}: {sizing.sentence()}."
    for years, peak in sizing.peaks.items():
        yield f"  1 year in {years:<3}{amount(peak.kva, 'kVA')}, sampling error {_error_of(peak)}"
    yield from (f"  Take care: {caution}" for caution in sizing.cautions)
    yield from ranking_lines(planning)


def ranking_lines(planning: Planning) -> Iterator[str]:
    if overloads := planning.overloads():
        yield f"{overloads}."
        for each in filter(lambda each: each.rating_kva, planning.loading[:MOST_LINES]):
            first = f", from {each.first_overload_year}" * bool(each.first_overload_year)
            doubt = "; check its units" * bool(each.doubted_meters)
            yield (
                f"  {quoted(each.group) if each.group else 'The fleet'}: P90 is "
                f"{each.loading_p90:.0%} of {each.rating_kva:g} kVA; chance of overload "
                f"{each.overload_chance:.0%}{first}{doubt}"
            )


def write_planning_report(
    planning: Planning, manifest: Manifest, name: str, path: str | Path
) -> str:
    gallery = [
        Picture(
            "Diversity",
            "Meters peak at different times, so a larger group needs less capacity for each.",
            partial(_diversity, planning),
        ),
        Picture(
            "Load duration curve",
            "The whole fleet's net load, per meter. Below zero, power flows back to the network.",
            partial(_duration, planning),
        ),
        Picture(
            "Annual energy",
            "Meters in order of size. The steeper the line, the more they differ.",
            partial(_energy, planning),
        ),
    ]
    shown = [*manifest.channels, *(each.group for each in planning.loading if each.group)]
    notes = [without_names(note, shown) for note in planning.notes]
    values = {"planning": planning, "gallery": gallery, "models": manifest.models}
    values |= {
        "notes": [note for note in notes if note.startswith(WARNING)],
        "other_notes": [note for note in notes if not note.startswith(WARNING)],
        "error_of": _error_of,
        "sizing_gallery": sizing_pictures(planning.sizing),
        "group_gallery": group_pictures(planning.loading),
        "most_rows": MOST_ROWS,
    }
    return write_page("fleet.html", path, name=name, verdict=judge_fleet(planning), **values)


def _error_of(peak: ReturnPeak) -> str:
    if peak.error_kva is None:
        return "unknown"
    return f"± {amount(peak.error_kva, 'kVA')}" + " or more" * peak.too_few_years


def _curve(axes: Axes, points: Mapping[Any, Compared], marker: str = "") -> None:
    at, values = list(points), points.values()
    axes.plot(at, [v.synthetic for v in values], color=SYNTHETIC, marker=marker, label="Synthetic")
    if any(v.low < v.high for v in values):
        low, high = [v.low for v in values], [v.high for v in values]
        axes.fill_between(at, low, high, color=SYNTHETIC, alpha=0.2, lw=0, label="All scenarios")
    if known := {x: v.measured for x, v in points.items() if v.measured is not None}:
        axes.plot(list(known), list(known.values()), color=REAL, marker=marker, label="Measured")


def _logarithmic(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.minorticks_off()


def _diversity(planning: Planning, figure: Figure) -> None:
    demand, factor = figure.subplots(1, 2)
    for axes, points in ((demand, planning.admd_kw), (factor, planning.coincidence)):
        _curve(axes, points, marker=".")
        _logarithmic(axes)
        axes.set(xlabel="Meters in the group", ylim=(0, None))
    kind = "generation" if planning.generation else "demand"
    demand.set(title=f"After-diversity maximum {kind}", ylabel="Power per meter (kW)")
    factor.set(title="Coincidence factor", ylabel="Group peak / sum of peaks (no unit)")
    demand.legend()


def _duration(planning: Planning, figure: Figure) -> None:
    whole, top = figure.subplots(1, 2)
    _curve(whole, planning.duration_kw)
    _curve(top, {share: kw for share, kw in planning.duration_kw.items() if share})
    _logarithmic(top)
    for axes, title in ((whole, "All the time"), (top, "The rare peaks, stretched out")):
        axes.set(title=title, xlabel="Time at or above this power (%)")
        axes.set_ylabel("Power per meter (kW)")
    whole.legend()


def _energy(planning: Planning, figure: Figure) -> None:
    axes = figure.subplots()
    energy = planning.annual_kwh
    _curve(axes, {int(name[1:]): energy[name] for name in energy if name[0] == "P"}, marker=".")
    axes.set(xlabel="Meters at or below this energy (%)", ylabel="Energy in a year (kWh)")
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.legend()

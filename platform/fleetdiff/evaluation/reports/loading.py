"""Pictures of peak days, and of groups against their ratings."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fleetdiff.evaluation.loading.groups import GroupLoading
from fleetdiff.evaluation.loading.sizing import Sizing
from fleetdiff.evaluation.reports.canvas import MUTED, REAL, SYNTHETIC, hours, time_of_day_axis
from fleetdiff.evaluation.reports.page import Picture

MOST_CURVES, MOST_BARS, WORST = 40, 40, 3
LETTERS_ACROSS = 96  # that fit under a picture
OVERLOAD = "#ad231c"


def sizing_pictures(sizing: Sizing) -> list[Picture]:
    caption = "The day on which each scenario peaks. Below zero, power flows back to the network."
    pictures = [Picture("The peak day", caption, partial(_peak_day, sizing))]
    if len(sizing.yearly_kva) > 1:
        caption = "The whole fleet's peak in each year, in either direction."
        pictures.append(Picture("Year by year", caption, partial(_years, sizing)))
    return pictures


def group_pictures(groups: Sequence[GroupLoading]) -> list[Picture]:
    if not (rated := [each for each in groups if each.rating_kva]):
        return []
    caption = "The day on which each scenario peaks."
    days = Picture("Peak days of the worst", caption, partial(_worst_days, rated[:WORST]))
    caption = "The peak in either direction, in each group's worst year."
    bars = Picture("Peak over rating", caption, partial(_bars, rated[:MOST_BARS]))
    return [bars, days] if len(rated) > 1 else [days]


def _name(group: GroupLoading, most: int) -> str:
    name = group.group or "Whole fleet"
    return name if len(name) <= most else f"{name[: most - 1]}…"


def _days(axes: Axes, kva: np.ndarray, label: str) -> None:
    time, others = hours(kva.shape[1]), kva[1 :: 1 + len(kva) // MOST_CURVES]
    axes.plot(time, kva[0], color=SYNTHETIC, lw=2, zorder=3, label=label)
    for number, curve in enumerate(others):
        label = "" if number else "Other scenarios"
        axes.plot(time, curve, color=MUTED, lw=0.7, alpha=0.5, label=label)
    time_of_day_axis(axes)
    axes.set(ylabel="Apparent power (kVA)")
    axes.axhline(0, color=MUTED, lw=0.8)


def _limit(axes: Axes, kva: np.ndarray, limit: float, colour: str, label: str) -> None:
    """On the side of the peak."""
    side = np.sign(kva[0, np.nanargmax(np.abs(kva[0]))]) or 1
    axes.axhline(side * limit, color=colour, ls="--", lw=1.2, label=label)


def _peak_day(sizing: Sizing, figure: Figure) -> None:
    axes = figure.subplots()
    _days(axes, sizing.day_kva, "The scenario nearest to it")
    _limit(axes, sizing.day_kva, sizing.kva, REAL, "The figure to use")
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(
        handles[-1:] + handles[:-1], labels[-1:] + labels[:-1], loc="outside upper left", ncols=3
    )


def _years(sizing: Sizing, figure: Figure) -> None:
    axes, (usual, high) = figure.subplots(), zip(*sizing.yearly_kva.values(), strict=True)
    axes.plot(
        list(sizing.yearly_kva), high, color=SYNTHETIC, marker=".", label="1 year in 10 (P90)"
    )
    axes.plot(list(sizing.yearly_kva), usual, color=REAL, marker=".", label="1 year in 2 (P50)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="Year", ylabel="Peak (kVA)", ylim=(0, 1.1 * max(high) or 1))
    axes.legend(loc="lower right")


def _worst_days(groups: Sequence[GroupLoading], figure: Figure) -> None:
    for axes, group in zip(figure.subplots(1, len(groups), squeeze=False)[0], groups, strict=True):
        _days(axes, group.day_kva, "The scenario nearest to P90")
        _limit(axes, group.day_kva, group.rating_kva or 0, OVERLOAD, "Rating")
        axes.set_title(f"{_name(group, 20)}, {group.peak_time[:10]}")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper left", ncols=3)


def _bars(groups: Sequence[GroupLoading], figure: Figure) -> None:
    axes, places = figure.subplots(), range(len(groups))
    usual = [100 * max(g.peak_p50_kva, g.reverse_p50_kva) / (g.rating_kva or 1) for g in groups]
    axes.bar(places, [100 * (g.loading_p90 or 0) for g in groups], color=SYNTHETIC, label="P90")
    axes.bar(places, usual, color=REAL, label="P50")
    axes.axhline(100, color=OVERLOAD, ls="--", lw=1.2, label="Rating")
    names = [_name(group, max(12, LETTERS_ACROSS // len(groups))) for group in groups]
    axes.set_xticks(places, names, rotation=90 * (len(groups) > 8))
    axes.set(ylabel="Peak over rating (%)", xlim=(-0.7, len(groups) - 0.3))
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper left", ncols=3)

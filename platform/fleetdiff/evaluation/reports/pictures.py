"""Pictures of real against synthetic days. Arrays are one channel's kW [day, step]."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from sklearn.decomposition import PCA

from fleetdiff.errors import import_extra
from fleetdiff.evaluation.metrics.statistics import daily_kwh
from fleetdiff.evaluation.reports.canvas import MUTED, REAL, SYNTHETIC, hours, png, time_of_day_axis

READINGS_DRAWN = 4800  # a hundred half-hourly days; more lines than that hide one another
POINTS_EMBEDDED = 800
ENERGY_COLOURS = LinearSegmentedColormap.from_list("energy", ["#2b6cb0", "#a48bb5", "#d7301f"])
SIDES = (("Real", REAL), ("Synthetic", SYNTHETIC))


def write_days_picture(
    real: np.ndarray, synthetic: np.ndarray, path: str | Path, source: str = "Real"
) -> None:
    """A PNG of real beside synthetic days, from kW [day, channel, step]; the first channel."""
    Path(path).write_bytes(png(partial(days_by_energy, real[:, 0], synthetic[:, 0], source=source)))


def days_by_energy(
    real: np.ndarray, synthetic: np.ndarray, figure: Figure, source: str = "Real"
) -> None:
    count = min(len(real), len(synthetic), int(np.clip(READINGS_DRAWN // real.shape[1], 12, 100)))
    norm = Normalize(*np.quantile(daily_kwh(real), [0.02, 0.98]))
    panels = figure.subplots(1, 2, sharey=True)
    for axes, kw, side in zip(panels, (real, synthetic), (source, "Synthetic"), strict=True):
        # The same ranks by energy on both sides, so that luck does not make them differ.
        ranks = ((np.arange(count) + 0.5) / count * len(kw)).astype(int)
        shown = kw[np.argsort(daily_kwh(kw))[ranks]][::-1]
        lines = LineCollection(
            [np.column_stack([hours(len(day)), day]) for day in shown],
            array=daily_kwh(shown),
            cmap=ENERGY_COLOURS,
            norm=norm,
            linewidths=0.8,
            alpha=0.75,
        )
        axes.add_collection(lines)
        axes.autoscale_view()
        axes.set_title(f"{side}: {count} days")
        time_of_day_axis(axes)
    panels[0].set_ylabel("Power (kW)")
    figure.colorbar(lines, ax=panels, label="Energy of the day (kWh)", pad=0.02)


def quantile_bands(real: np.ndarray, synthetic: np.ndarray, figure: Figure) -> None:
    panels = figure.subplots(1, 2, sharey=True)
    time = hours(real.shape[1])
    for axes, kw, (side, colour) in zip(panels, (real, synthetic), SIDES, strict=True):
        low, lower, median, upper, high = np.quantile(kw, [0.05, 0.25, 0.5, 0.75, 0.95], axis=0)
        axes.fill_between(time, low, high, color=colour, alpha=0.15, lw=0, label="9 days in 10")
        axes.fill_between(time, lower, upper, color=colour, alpha=0.35, lw=0, label="Half of days")
        axes.plot(time, median, color=colour, label="Median")
        axes.set_title(side)
        axes.legend(loc="upper left")
        time_of_day_axis(axes)
    panels[0].set_ylabel("Power (kW)")


def load_duration(real: np.ndarray, synthetic: np.ndarray, figure: Figure) -> None:
    whole, top = figure.subplots(1, 2)
    share = np.geomspace(max(1e-4, 1 / real.size), 1, 400)
    for kw, (side, colour) in zip((real, synthetic), SIDES, strict=True):
        for axes in (whole, top):
            axes.plot(100 * share, np.quantile(kw, 1 - share), color=colour, label=side)
            axes.set(xlabel="Time at or above this power (%)", ylabel="Power (kW)")
    whole.set_title("All the time")
    whole.legend()
    top.set(xscale="log", title="The rare peaks, stretched out")
    top.xaxis.set_major_formatter("{x:g}")
    top.minorticks_off()


def histograms(real: np.ndarray, synthetic: np.ndarray, figure: Figure) -> None:
    views: tuple[tuple[str, str, Callable[[np.ndarray], np.ndarray]], ...] = (
        ("Every reading", "Power (kW)", np.ravel),
        ("Daily peak", "Power (kW)", partial(np.max, axis=1)),
        ("Daily energy", "Energy (kWh)", daily_kwh),
    )
    panels = figure.subplots(1, 3)
    for axes, (title, label, view) in zip(panels, views, strict=True):
        sides = [view(kw) for kw in (real, synthetic)]
        bins = int(np.clip(np.sqrt(len(sides[0])), 8, 50))
        edges = np.histogram_bin_edges(np.concatenate(sides).astype(float), bins)
        first, second = (100 * np.histogram(x, edges)[0] / len(x) for x in sides)
        axes.stairs(first, edges, fill=True, color=REAL, alpha=0.35, label="Real")
        axes.stairs(second, edges, color=SYNTHETIC, lw=1.5, label="Synthetic")
        axes.set(title=title, xlabel=label, ylabel="Share (%)")
    panels[0].set(yscale="log", ylabel="Share (%, log scale)")
    panels[0].yaxis.set_major_formatter("{x:g}")
    panels[0].minorticks_off()
    panels[-1].legend()


def covariances(real: np.ndarray, synthetic: np.ndarray, figure: Figure) -> None:
    first, second = (np.atleast_2d(np.cov(kw.T)) for kw in (real, synthetic))
    limit = float(np.quantile(np.abs(first), 0.995)) or 1.0
    matrices = {"Real": first, "Synthetic": second, "Synthetic minus real": second - first}
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (title, matrix) in zip(panels, matrices.items(), strict=True):
        image = axes.imshow(
            matrix, cmap="RdBu_r", vmin=-limit, vmax=limit, origin="lower", extent=(0, 24, 0, 24)
        )
        axes.set(title=title, yticks=range(0, 25, 6))
        axes.grid(False)
        time_of_day_axis(axes)
    panels[0].set_ylabel("Time of day (h)")
    figure.colorbar(image, ax=panels, label="Covariance (kW²)", pad=0.02, shrink=0.8)


def embedding(real: np.ndarray, synthetic: np.ndarray, figure: Figure, umap: bool = False) -> None:
    count = min(len(real), len(synthetic), POINTS_EMBEDDED)
    rng = np.random.default_rng(0)
    days = np.concatenate([kw[rng.permutation(len(kw))[:count]] for kw in (real, synthetic)])
    days = np.arcsinh(days / (np.abs(real).mean() / 4 or 1))
    if umap:
        reducer = import_extra("umap", "umap").UMAP(random_state=0, n_jobs=1)
    else:
        reducer = PCA(min(2, days.shape[1]), random_state=0)
    with warnings.catch_warnings(action="ignore"):  # of constant days, and UMAP's next release
        points = np.split(reducer.fit_transform(days), 2)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    method = "UMAP axis" if umap else "Principal component"
    for axes, side, (title, colour) in zip(panels, points, SIDES, strict=True):
        axes.scatter(side[:, 0], side[:, -1], s=9, color=colour, alpha=0.5, lw=0)
        axes.set(title=title, xlabel=f"{method} 1 (no unit)")
    panels[0].set_ylabel(f"{method} 2 (no unit)")


def calibration(real: np.ndarray, after: np.ndarray, before: np.ndarray, figure: Figure) -> None:
    quantiles, profile = figure.subplots(1, 2)
    levels = 1 - np.geomspace(0.999, 0.001, 60)
    truth, time = np.quantile(real, levels), hours(real.shape[1])
    quantiles.plot(truth, truth, color=REAL, lw=1, label="Real")
    profile.plot(time, real.mean(axis=0), color=REAL)
    for kw, label, colour in ((before, "Before", MUTED), (after, "After", SYNTHETIC)):
        quantiles.plot(truth, np.quantile(kw, levels), ".", color=colour, label=label)
        profile.plot(time, kw.mean(axis=0), color=colour, lw=1.2)
    quantiles.set(title="Quantiles", xlabel="Real power (kW)", ylabel="Synthetic power (kW)")
    quantiles.legend()
    profile.set(title="The average day", ylabel="Power (kW)")
    time_of_day_axis(profile)

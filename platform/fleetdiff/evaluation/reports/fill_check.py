"""The picture of `fill --check`."""

import numpy as np
from matplotlib.figure import Figure

from fleetdiff.evaluation.fill_check import BAND, FillCheck, Stretch
from fleetdiff.evaluation.reports.canvas import MUTED, REAL, SYNTHETIC, png

SHOWN = {"A good fit": 0.1, "A typical fit": 0.5, "A poor fit": 0.9}  # by the rank of the error


def check_picture(check: FillCheck) -> bytes:
    longest = max(each.hours for each in check.stretches)
    long = sorted((each for each in check.stretches if each.hours >= 0.9 * longest), key=_error)
    shown = {int(share * len(long)): title for title, share in SHOWN.items()}

    def draw(figure: Figure) -> None:
        rows = figure.subplots(len(shown), squeeze=False)[:, 0]
        for axes, (rank, title) in zip(rows, shown.items(), strict=True):
            each = long[rank]
            hours = np.linspace(0, each.hours, len(each.truth) + 1)
            low, high = each.band
            band = f"{BAND:.0%} of the scenarios"
            axes.stairs(
                high, hours, baseline=low, fill=True, color=SYNTHETIC, alpha=0.2, label=band
            )
            lines = (
                (each.drawn[0], SYNTHETIC, "One scenario"),
                (each.rule, MUTED, "Mean of like days"),
                (each.truth, REAL, "Hidden readings"),
            )
            for kw, color, label in lines:
                axes.stairs(kw, hours, baseline=None, color=color, linewidth=1.1, label=label)
            what = f"{each.meter_id!r:.40}, {each.channel}, from {each.start:%a %Y-%m-%d %H:%M}"
            heading = f"{title}: {what}" if len(shown) == len(SHOWN) else what
            axes.set(title=heading, ylabel="kW", xlim=(0, each.hours))
        rows[-1].set_xlabel("Hours into the gap")
        figure.legend(*rows[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)

    return png(draw, 1 + 2 * len(shown))


def _error(stretch: Stretch) -> float:
    miss = np.abs(np.median(stretch.drawn, axis=0) - stretch.truth).mean()
    return float(miss / max(np.abs(stretch.truth).mean(), 1e-9))

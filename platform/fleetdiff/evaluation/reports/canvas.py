"""The look that every picture shares."""

import io
import warnings
from collections.abc import Callable

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

REAL, SYNTHETIC, MUTED = "#1f3a5f", "#d9661f", "#8a94a0"
WIDTH_INCHES = 9.6
STYLE = {
    "axes.edgecolor": "#b6bec8",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.labelcolor": "#39424e",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "font.size": 9.5,
    "grid.color": "#e9ecf0",
    "legend.frameon": False,
    "text.color": "#1c2530",
    "text.parse_math": False,  # names come from users' files, and may hold dollar signs
    "xtick.color": "#59636f",
    "ytick.color": "#59636f",
}


def png(draw: Callable[[Figure], None], height_inches: float = 3.3) -> bytes:
    with mpl.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure = Figure(figsize=(WIDTH_INCHES, height_inches), layout="constrained")
        draw(figure)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=150, metadata={"Software": None})
    return buffer.getvalue()


def hours(steps: int) -> np.ndarray:
    """The middle of each step of a day."""
    return (np.arange(steps) + 0.5) * 24 / steps


def time_of_day_axis(axes: Axes) -> None:
    axes.set(xlim=(0, 24), xticks=range(0, 25, 6), xlabel="Time of day (h)")

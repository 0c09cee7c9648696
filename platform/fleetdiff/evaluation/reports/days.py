"""The report on a set of synthetic days."""

from functools import partial
from pathlib import Path

from fleetdiff.data.days import MINUTES_PER_DAY
from fleetdiff.data.notes import without_names
from fleetdiff.evaluation.evaluate import Evaluation, Exhibits
from fleetdiff.evaluation.metrics.scores import Scores
from fleetdiff.evaluation.metrics.statistics import STATISTICS
from fleetdiff.evaluation.reports import pictures
from fleetdiff.evaluation.reports.page import Picture, write_page

GALLERY = (
    (
        pictures.days_by_energy,
        "Days, coloured by energy",
        "One line is one day. Both sides should show the same mix of quiet and busy days.",
    ),
    (
        pictures.quantile_bands,
        "The usual range through the day",
        "The bands should rise and fall at the same hours, and be equally wide.",
    ),
    (
        pictures.load_duration,
        "Load duration curve",
        "Where the synthetic line lies below the real one, equipment sized on it is too small.",
    ),
    (
        pictures.histograms,
        "Histograms",
        "The outline should follow the filled shape, out to the rare values on the right.",
    ),
    (
        pictures.covariances,
        "Covariance",
        "How power at one time of day goes with power at another. A pale third panel is good.",
    ),
)


def write_report(evaluation: Evaluation, path: str | Path, *, umap: bool = False) -> str:
    """Write one HTML file. It draws some real days, so share it as you would the readings."""
    exhibits = evaluation.exhibits
    return write_page(
        "days.html",
        path,
        name=evaluation.name,
        verdict=evaluation.verdict,
        notes=[without_names(note, exhibits.channels) for note in evaluation.notes],
        evaluation=evaluation,
        minutes=MINUTES_PER_DAY // exhibits.real.shape[2],
        statistics=STATISTICS,
        rows=_rows(evaluation),
        galleries={
            channel: _gallery(exhibits, index, umap)
            for index, channel in enumerate(exhibits.channels)
        },
    )


def _rows(evaluation: Evaluation) -> list[tuple[str, Scores | str]]:
    """Each contender with its scores, or the reason why it has none."""
    rows: list[tuple[str, Scores | str | None]] = [
        ("Other real days", evaluation.measured),
        ("Synthetic days", evaluation.synthetic),
        ("Synthetic, uncalibrated", evaluation.uncalibrated),
    ]
    for baseline in evaluation.baselines:
        rows.append((baseline.name, baseline.calibrated or f"Failed: {baseline.failure}"))
        rows.append((f"{baseline.name}, uncalibrated", baseline.uncalibrated))
    return [(label, scores) for label, scores in rows if scores]


def _gallery(exhibits: Exhibits, channel: int, umap: bool) -> list[Picture]:
    # Equally many on both sides, or the larger set would look the smoother and the more extreme.
    count = min(len(exhibits.real), len(exhibits.synthetic))
    sides = exhibits.real[:count, channel], exhibits.synthetic[:count, channel]
    gallery = [Picture(title, caption, partial(draw, *sides)) for draw, title, caption in GALLERY]
    gallery.append(
        Picture(
            "A map of the days",
            "One dot is one day, and similar days lie close. A gap is a missing kind of day.",
            partial(pictures.embedding, *sides, umap=umap),
        )
    )
    if exhibits.uncalibrated is not None:
        gallery.append(
            Picture(
                "Calibration, before and after",
                "Calibration corrects the spread of values. Nearer the dark line is better.",
                partial(pictures.calibration, *sides, exhibits.uncalibrated[:count, channel]),
            )
        )
    return gallery

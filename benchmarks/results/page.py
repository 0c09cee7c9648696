"""The results page, from whichever figures the work folder holds."""

import json
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fleetdiff.baselines.fit import BASELINES

from .work import DATASETS, Work

CONTENDERS = {
    "real": "Other real days",
    "default": "**fleetdiff**",
    "standard": "fleetdiff, equal time",
    "paper": "`paper` recipe",
} | {name: name for name in BASELINES}
FLEET_FIGURES = {
    "admd_1": "Peak of one",
    "admd_5": "Peak among 5",
    "admd_20": "Peak among 20",
    "admd_50": "Peak among 50",
    "annual_kwh_mean": "Mean energy",
    "annual_kwh_sd": "Its spread between customers",
    "day_to_day": "Correlation of energy from day to day",
    "midnight_step": "Step across midnight",
    "season_swing": "Spread of the fleet's daily mean",
    "routine": "Routine: likeness to the day a week later",
}
FLEET_NAMES = {
    "london": "London homes",
    "sydney": "Sydney homes",
    "cambridge": "Cambridge buildings",
    "norway": "Norwegian chargers",
    "sydney_early": "Sydney, a year it never saw",
}


def write_page(work: Work, file: Path) -> None:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"as": format, "duration": _duration, "cores": _cores}
    pieces = [json.loads(piece.read_text()) for piece in work.folder.glob("figures/*.json")]
    page = environment.get_template("page.md.jinja").render(
        figures=work.figures,
        datasets=DATASETS,
        contenders=CONTENDERS,
        fleet_names=FLEET_NAMES,
        fleet_figures=FLEET_FIGURES,
        machines=sorted({piece["machine"] for piece in pieces}),
        scales=_scales(work),
    )
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(page, encoding="utf-8")


def _scales(work: Work) -> dict[float, list[str]]:
    """Each budget scale that the rivals had, with its datasets."""
    scales: dict[float, list[str]] = {}
    for dataset in DATASETS:
        if piece := work.figures(f"compared-{dataset}-GMM"):
            scales.setdefault(piece["budget_scale"], []).append(dataset)
    return scales


def _duration(minutes: float) -> str:
    return f"{max(1, 60 * minutes):.0f} s" if minutes < 2 else f"{minutes:.1f} min"


def _cores(count: int) -> str:
    return f"{count} core{'s' * (count > 1)}"

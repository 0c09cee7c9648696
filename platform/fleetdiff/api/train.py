"""`train`: one model from meter files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from fleetdiff.data.options import ReadOptions
from fleetdiff.data.units import resolution_name
from fleetdiff.errors import FleetdiffError
from fleetdiff.model.card import Card
from fleetdiff.model.settings import ModelSettings
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import CHAMPION
from fleetdiff.tracking.store import shown_uri
from fleetdiff.workflows.plans import plan_study
from fleetdiff.workflows.study import Dataset, Study


@dataclass(frozen=True)
class TrainedModel:
    model: str  # such as homes/3; other functions take it
    name: str
    version: int
    champion: bool
    run_id: str
    tracking_uri: str
    resumed: bool
    notes: tuple[str, ...]
    card: Card

    def summary(self) -> str:
        card = self.card
        resolution = resolution_name(60 * card.resolution_minutes)
        lines = [
            *self.notes,
            "",
            f"Registered {self.model} in {self.tracking_uri}",
            f"{', '.join(card.channels)} at {resolution}, from {card.days:,} days: "
            f"{card.iterations:,} iterations in {card.seconds:.0f} s"
            f"{', resumed from a checkpoint' * self.resumed}.",
        ]
        if not self.champion:
            lines.append(champion_advice(self.name, self.version))
        reference = self.name if self.champion else self.model
        lines += ["", f"Next: fleetdiff sample {reference} --days 1000 --out {self.name}-days"]
        return "\n".join(lines).strip()


def champion_advice(name: str, version: int) -> str:
    return (
        f"Plain `{name}` still means the earlier champion. "
        f"To change that: fleetdiff models --promote {name}/{version}"
    )


def train(
    files: Sequence[str | Path] | str | Path,
    *,
    name: str,
    resolution: str | None = None,
    preset: Literal["quick", "standard", "paper"] | None = None,
    minutes: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    weather: str | Path | None = None,
    attributes: str | Path | None = None,
    holidays: str | None = None,
    start_from: str | Path | None = None,
    workers: int = 1,
    promote: bool = False,
    **read: Any,
) -> TrainedModel:
    """Train on Ray and register the next version of `name`. An interrupted call resumes.

    `minutes` or `iterations` replace the preset's budget. `start_from` is a model to fine-tune.
    A name's first version becomes its champion, and a later one only with `promote`.
    `read` holds the reading options.
    """
    source = {
        "name": name,
        "files": files if isinstance(files, str | Path) else list(files),
        "resolutions": [] if resolution is None else [resolution],
        "read": ReadOptions.parse(read, "Options"),
        "weather": weather,
        "attributes": attributes,
        "holidays": holidays,
        "from": start_from,
    }
    model = {"preset": preset, "minutes": minutes, "iterations": iterations, "seed": seed}
    chosen = {key: value for key, value in model.items() if value is not None}
    parts = {
        "datasets": [Dataset.parse(source, "Options")],
        "model": ModelSettings.parse(chosen, "Options"),
        "resources": {"workers": workers},
    }
    return _train(Study.parse({"name": name} | parts, "Options"), promote)


def _train(study: Study, promote: bool) -> TrainedModel:
    (plan,) = plan_study(study)
    from fleetdiff.workflows.training import (  # bad input need not wait for it
        study_run,
        train_models,
    )

    with study_run(study, key=f"train-{plan.key()}") as parent:
        (trained,) = train_models([plan], study, parent, skip_finished=False)
    if not (trained.version and trained.card):
        raise FleetdiffError(f"{plan.name}: {trained.failure}")
    version = registry.crown(trained.version) if promote else trained.version
    return TrainedModel(
        model=str(version),
        name=version.name,
        version=version.version,
        champion=CHAMPION in version.aliases,
        run_id=version.run_id,
        tracking_uri=shown_uri(),
        resumed=trained.resumed,
        notes=trained.notes,
        card=trained.card,
    )

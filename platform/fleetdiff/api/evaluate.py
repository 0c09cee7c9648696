"""`evaluate`: can this model, this synthetic file or this fleet be trusted?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fleetdiff.data.days import MINUTES_PER_DAY
from fleetdiff.data.options import ReadOptions
from fleetdiff.errors import InputError, import_extra
from fleetdiff.evaluation import sources
from fleetdiff.evaluation.evaluate import Evaluation, evaluate_days
from fleetdiff.evaluation.fleet_folder import FleetFolder
from fleetdiff.evaluation.planning import Planning, plan
from fleetdiff.evaluation.reports.days import write_report
from fleetdiff.evaluation.reports.fleet import judge_fleet, write_planning_report
from fleetdiff.evaluation.reports.page import GRADE_WORDS
from fleetdiff.evaluation.verdict import Verdict, amount
from fleetdiff.storage.location import Location
from fleetdiff.storage.manifest import is_output, read_manifest

Files = Sequence[str | Path]
TABLE_SUFFIXES = (".csv", ".parquet", ".xlsx", ".xml", ".gz", ".zip")


@dataclass(frozen=True)
class Evaluated:
    """Days have `metrics`. A fleet has `planning`, which is also written to the CSV `figures`."""

    report: str
    verdict: Verdict
    notes: tuple[str, ...]
    metrics: dict[str, float] = field(default_factory=dict)
    planning: Planning | None = None
    figures: str | None = None

    def summary(self) -> str:
        lines = [*self.notes, "", self.verdict.headline]
        lines += [
            f"  {finding.topic:<13}{GRADE_WORDS[finding.grade]:<11}{finding.text}"
            for finding in self.verdict.findings
        ]
        if self.planning:
            flows = {"Peak demand": self.planning.peak_kw, "Reverse flow": self.planning.reverse_kw}
            for label, levels in flows.items():
                values = (f"{level} {amount(kw.synthetic, 'kW')}" for level, kw in levels.items())
                lines.append(f"  {label:<13}{', '.join(values)}")
        written = " and ".join(filter(None, [self.report, self.figures]))
        return "\n".join([*lines, "", f"Wrote {written}"]).strip()


def evaluate(
    subject: str | Path,
    files: Files | str | Path = (),
    *,
    out: str | Path = "report.html",
    baseline_minutes: float = 0,
    held_out: bool = False,
    generation: Sequence[str] = (),
    umap: bool = False,
    seed: int = 0,
    **read: Any,
) -> Evaluated:
    """Judge `subject` against the real readings in `files`, and write an HTML report to `out`.

    `subject` is a model, a folder from `sample` or `generate`, or anyone's file of synthetic
    readings. Only a fleet can do without `files`. `read` holds the reading options for them.
    For a model, `baseline_minutes` gives each of four baselines that long to train, and
    `held_out` declares that it was trained on none of the days in `files`.
    For a fleet, `generation` names channels that are generation although their names do not say so.
    """
    files = [files] if isinstance(files, str | Path) else files
    options, report = ReadOptions.parse(read, "Options"), Location.of(out)
    if not report.name.lower().endswith(".html") or report.is_folder():
        raise InputError(f"{out}: the report is one HTML file. Give a name that ends in .html.")
    if seed < 0 or not 0 <= baseline_minutes < math.inf:
        raise InputError("--seed and --baseline-minutes must be 0 or more.")
    if umap:
        import_extra("umap", "umap")
    kind = _kind(subject)
    if kind != "model" and (baseline_minutes or held_out):
        raise InputError(f"{subject}: --baseline-minutes and --held-out need a model.")
    if kind == "fleet":
        return _fleet(subject, files, options, generation, report)
    if generation:
        raise InputError(f"{subject}: --generation needs a folder from `fleetdiff generate`.")
    if not files:
        raise InputError(f"Name the real readings to judge {subject} against, after it.")
    if kind == "days":
        evaluation = _days(subject, files, options, seed)
    else:
        evaluation = _model(subject, files, options, seed, 60 * baseline_minutes, held_out)
    write_report(evaluation, str(report), umap=umap)
    failures = [f"{b.name} failed: {b.failure}" for b in evaluation.baselines if b.failure]
    notes = (*evaluation.notes, *failures)
    return Evaluated(str(report), evaluation.verdict, notes, evaluation.metrics())


def _kind(subject: str | Path) -> str:
    place = Location.of(subject)
    if not place.exists() and place.name.lower().endswith(TABLE_SUFFIXES):
        raise InputError(f"{subject}: no such file. Check the path.")
    if place.is_folder():
        return read_manifest(place).table if is_output(place) else "model"
    return "days" if place.exists() else "model"


def _fleet(
    folder: str | Path,
    files: Files,
    options: ReadOptions,
    generation: Sequence[str],
    report: Location,
) -> Evaluated:
    fleet = FleetFolder.open(folder)
    real, notes, picked = None, list[str](), options.channels
    if files:
        picked, options = sources.share_out_channels(options, fleet.manifest.channels)
        channels = picked or fleet.manifest.channels
        real, notes = sources.read_real(files, options, fleet.manifest.resolution_minutes, channels)
        if len(real.channels) == len(channels) == 1:
            real, renamed = sources.with_channels(real, channels)
            notes += renamed
    planning = plan(fleet, real, picked, generation)
    planning = replace(planning, notes=(*planning.notes, *notes))
    write_planning_report(planning, Location.of(folder).name, str(report))
    figures = Location.of(report.uri[: -len("html")] + "figures.csv")
    figures.write_bytes(planning.table().to_csv(index=False, float_format="%.6g").encode())
    verdict = judge_fleet(planning)
    return Evaluated(str(report), verdict, planning.notes, planning=planning, figures=str(figures))


def _days(source: str | Path, files: Files, options: ReadOptions, seed: int) -> Evaluation:
    synthetic = sources.read_synthetic(source, options.timezone)
    minutes = MINUTES_PER_DAY // synthetic.kw.shape[2]
    picked, options = sources.share_out_channels(options, synthetic.channels)
    channels = picked or synthetic.channels
    real, notes = sources.read_real(files, options, minutes, channels, or_coarser=True)
    real, renamed = sources.with_channels(real, channels)
    kw = synthetic.kw[:, [synthetic.channels.index(name) for name in channels]]
    name = Location.of(source).name
    evaluation = evaluate_days(sources.coarsened(kw, real.steps), real, name=name, seed=seed)
    caution = "If the synthetic days were learned from these readings, the scores flatter them."
    both = [f"Both sides: {note}" if note in synthetic.notes else note for note in notes]
    theirs = [f"Synthetic file: {note}" for note in synthetic.notes if note not in notes]
    return replace(evaluation, notes=(caution, *renamed, *both, *theirs))


def _model(
    ref: str | Path, files: Files, options: ReadOptions, seed: int, seconds: float, held_out: bool
) -> Evaluation:
    from fleetdiff.api.load_model import load_model  # only a model needs torch
    from fleetdiff.evaluation.trained import evaluate_model

    model = load_model(ref)
    real, notes = sources.read_real(files, options, model.card.resolution_minutes, model.channels)
    real, renamed = sources.with_channels(real, model.channels)
    name = Location.of(ref).name if Location.of(ref).is_folder() else str(ref)
    evaluation = evaluate_model(
        model, real, name=name, held_out=held_out, baselines_seconds=seconds, seed=seed
    )
    return replace(evaluation, notes=(*evaluation.notes, *renamed, *notes))

"""`evaluate`: can this model, this synthetic file or this fleet be trusted?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from fleetdiff.data.balance import check_power_factor
from fleetdiff.data.days import MINUTES_PER_DAY
from fleetdiff.data.notes import WARNING
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.steps import coarsened
from fleetdiff.devices import local_device
from fleetdiff.errors import FleetdiffError, InputError, import_extra
from fleetdiff.evaluation import sources
from fleetdiff.evaluation.evaluate import Evaluation, evaluate_days
from fleetdiff.evaluation.findings import Verdict, amount
from fleetdiff.evaluation.fleet_folder import FleetFolder
from fleetdiff.evaluation.fleet_verdict import judge_fleet
from fleetdiff.evaluation.loading.groups import loading_table
from fleetdiff.evaluation.planning import Planning, plan
from fleetdiff.evaluation.reports.days import write_report
from fleetdiff.evaluation.reports.fleet import sizing_lines, write_planning_report
from fleetdiff.evaluation.reports.page import GRADE_WORDS
from fleetdiff.evaluation.trained import evaluate_model
from fleetdiff.exports.names import spreadsheet_text
from fleetdiff.model.model import Model, ModelLike
from fleetdiff.progress import say
from fleetdiff.readers.frames import Frame, TableLike, Tables, listed_tables, located
from fleetdiff.readers.ratings import Ratings, read_ratings
from fleetdiff.storage.location import Location
from fleetdiff.storage.manifest import is_output, read_manifest
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import Reference
from fleetdiff.tracking.resolve import cautions_now, load_model
from fleetdiff.workflows.spreading import spreading
from fleetdiff.workflows.verdicts import tag_verdict

TABLE_SUFFIXES = (".csv", ".parquet", ".xlsx", ".xml", ".gz", ".zip")
ROW_SECONDS = 5e-8  # to study a row of a fleet, on one core


@dataclass(frozen=True)
class Evaluated:
    """Days have `metrics`. A fleet has `planning`, also written to the CSVs `figures` and, if
    it has groups or a rating, `loading`.
    """

    report: str
    verdict: Verdict
    notes: tuple[str, ...]
    metrics: dict[str, float] = field(default_factory=dict)
    planning: Planning | None = None
    figures: str | None = None
    page: str = field(default="", repr=False, compare=False)
    loading: str | None = None

    def _repr_html_(self) -> str:
        """In a frame of its own, so that the page's styles and a notebook's stay apart."""
        style = "width: 100%; height: 40rem; border: 0"
        return f'<iframe sandbox style="{style}" srcdoc="{escape(self.page)}"></iframe>'

    def summary(self) -> str:
        lines = [*self.verdict.opening, "", self.verdict.headline]
        lines += [
            f"  {finding.topic:<13}{GRADE_WORDS[finding.grade]:<11}{finding.text}"
            for finding in self.verdict.findings
        ]
        lines += [f"  {self.verdict.basis}"] * bool(self.verdict.basis)
        if self.planning:
            flows = {"Peak demand": self.planning.peak_kw, "Reverse flow": self.planning.reverse_kw}
            years = len(self.planning.sizing.yearly_kva)
            span = f", the highest of all {years} years" * (years > 1)
            for label, levels in flows.items():
                values = (f"{level} {amount(kw.synthetic, 'kW')}" for level, kw in levels.items())
                lines.append(f"  {label:<13}{', '.join(values)}{span}")
            lines += ["", *sizing_lines(self.planning)]
        written = " and ".join(filter(None, [self.report, self.figures, self.loading]))
        return "\n".join([*lines, "", *self.notes, f"Wrote {written}"])


def evaluate(
    subject: ModelLike | TableLike,
    files: Tables = (),
    *,
    out: str | Path = "report.html",
    baseline_minutes: float = 0,
    held_out: bool = False,
    generation: Sequence[str] = (),
    umap: bool = False,
    seed: int = 0,
    gpus: float | None = None,
    ratings: TableLike | None = None,
    power_factor: float = 0.95,
    **read: Any,
) -> Evaluated:
    """Judge a model, synthetic readings or a fleet against real readings, and write a report.

    Parameters
    ----------
    subject : str, path, Model or frame
        A model, a folder from `sample` or `generate`, or anyone's synthetic readings as a file or
        frame.
    files : frame or path, default ()
        The real readings, as for `inspect`. Only a fleet folder can do without.
    out : path, default "report.html"
        Where the report goes, local or s3://.
    baseline_minutes : float, default 0
        For a model: also train four baselines, each for so many minutes.
    held_out : bool, default False
        For a model: declare that it was trained on none of the days in `files`.
    generation : sequence of str, default ()
        For a fleet: channels that are generation although their names do not say so.
    umap : bool, default False
        Map the days with UMAP, not principal components. It needs the `umap` extra.
    seed : int, default 0
        Of the days that are drawn and compared.
    gpus : float, optional
        For a model: 0 keeps off this machine's GPU, and 1 insists on it. By default it is used if
        torch can.
    ratings : frame or path, optional
        For a fleet: the `kva` of each `group`, to rank them by overload. By default none.
    power_factor : float, default 0.95
        For a fleet: that of demand, lagging, which turns kW into kVA. That of generation is 1.
    **read
        The reading options of docs/your-data.md, such as `unit="kWh"` and
        `timezone="Europe/London"`. By default each is worked out from the data.

    Returns
    -------
    Evaluated
        The `verdict`, and `metrics` for days or `planning` for a fleet. A notebook shows it as the
        report.
    """
    options, report = ReadOptions.parse(read, "Options"), Location.of(out)
    if not report.name.lower().endswith(".html") or report.is_folder():
        raise InputError(f"{out}: the report is one HTML file. Give a name that ends in .html.")
    if seed < 0 or not 0 <= baseline_minutes < math.inf:
        raise InputError("--seed and --baseline-minutes must be 0 or more.")
    if umap:
        import_extra("umap", "umap")
    files, source = listed_tables(files), _source(subject)
    if not isinstance(source, Model) and (baseline_minutes or held_out):
        raise InputError(f"{source}: --baseline-minutes and --held-out need a model.")
    is_folder = isinstance(source, Location) and source.is_folder()
    if is_folder and read_manifest(str(source)).table == "fleet":
        check_power_factor(power_factor)
        rated = None if ratings is None else read_ratings(ratings)
        return _fleet(str(source), files, options, generation, rated, power_factor, report)
    name = source.reference if isinstance(source, Model) else source.name
    if generation or ratings is not None:
        flag = "--generation" if generation else "--ratings"
        raise InputError(f"{name}: {flag} needs a folder from `fleetdiff generate`.")
    if not files:
        raise InputError(f"Name the real readings to judge {name} against, after it.")
    if isinstance(source, Model):
        model = (
            source
            if gpus is None and source.pipeline.device != "cpu"
            else source.to(local_device(gpus))
        )
        evaluation = _model(model, files, options, seed, 60 * baseline_minutes, held_out)
    else:
        evaluation = _days(source, files, options, seed)
    page = write_report(evaluation, str(report), umap=umap)
    failures = [f"{b.name} failed: {b.failure}" for b in evaluation.baselines if b.failure]
    notes = (*evaluation.notes, *failures)
    if isinstance(source, Model) and source.version:
        notes += _keep_verdict(source, evaluation)
    return Evaluated(str(report), evaluation.verdict, notes, evaluation.metrics(), page=page)


def _keep_verdict(model: Model, evaluation: Evaluation) -> tuple[str, ...]:
    """A note if it cannot be kept: a user who may only read the registry still gets the report."""
    try:
        tag_verdict(
            registry.require_version(Reference(model.name, version=model.version)), evaluation
        )
    except FleetdiffError as error:
        return (f"The verdict was not kept with {model.reference}: {error}",)
    return ()


def _source(subject: ModelLike | TableLike) -> Model | Location | Frame:
    """A model, or else where the synthetic data lies."""
    if isinstance(subject, Model):
        return subject
    place = located(subject, "synthetic")
    if isinstance(place, Frame) or is_output(place) or (place.exists() and not place.is_folder()):
        return place
    if not place.exists() and place.name.lower().endswith(TABLE_SUFFIXES):
        raise InputError(f"{subject}: no such file. Check the path.")
    return load_model(str(subject))


def _fleet(
    folder: str | Path,
    files: list[TableLike],
    options: ReadOptions,
    generation: Sequence[str],
    ratings: Ratings | None,
    power_factor: float,
    report: Location,
) -> Evaluated:
    fleet = FleetFolder.open(folder)
    real, notes, picked = None, list[str](), options.channels
    if files:
        picked, options = sources.share_out_channels(options, fleet.manifest.channels)
        channels = picked or fleet.manifest.channels
        days, notes = sources.read_real(files, options, fleet.manifest.resolution_minutes, channels)
        if len(days.nothing.channels) == len(channels) == 1:
            days, renamed = sources.with_channels(days, channels)
            notes += renamed
        real, notes = days.sample, notes + sources.sample_notes(days)
    # Scenarios are studied side by side, so one alone gains nothing.
    seconds = ROW_SECONDS * fleet.manifest.rows * (len(fleet.parts) > 1)
    with spreading(seconds, fleet.folder) as spread:
        planning = plan(fleet, real, picked, generation, ratings, power_factor, spread)
    cautions = tuple(text for source in fleet.manifest.models for text in cautions_now(source))
    others = tuple(n for n in (*planning.notes, *notes) if n.removeprefix(WARNING) not in cautions)
    planning = replace(planning, notes=others, cautions=cautions)
    page = write_planning_report(planning, fleet.manifest, Location.of(folder).name, str(report))
    figures, loading = _beside(report, "figures", planning.table()), None
    if planning.loading:
        table = loading_table(planning.loading)
        loading = _beside(
            report, "loading", table.assign(group=table["group"].map(spreadsheet_text))
        )
    verdict = judge_fleet(planning)
    said = tuple(dict.fromkeys((*planning.notes, *(ratings.notes if ratings else ()))))
    return Evaluated(str(report), verdict, said, {}, planning, figures, page, loading)


def _beside(report: Location, name: str, table: pd.DataFrame) -> str:
    file = Location.of(f"{report.uri[: -len('html')]}{name}.csv")
    file.write_bytes(table.to_csv(index=False, float_format="%.6g").encode())
    return str(file)


def _days(
    source: Location | Frame, files: list[TableLike], options: ReadOptions, seed: int
) -> Evaluation:
    synthetic = sources.read_synthetic(source, options.timezone)
    minutes = MINUTES_PER_DAY // synthetic.kw.shape[2]
    picked, options = sources.share_out_channels(options, synthetic.channels)
    channels = picked or synthetic.channels
    days, notes = sources.read_real(files, options, minutes, channels, or_coarser=True)
    days, renamed = sources.with_channels(days, channels)
    real, notes = days.sample, notes + sources.sample_notes(days)
    kw = synthetic.kw[:, [synthetic.channels.index(name) for name in channels]]
    name = source.name
    evaluation = evaluate_days(coarsened(kw, real.steps), real, name=name, seed=seed)
    both = [f"Both sides: {note}" if note in synthetic.notes else note for note in notes]
    theirs = [f"Synthetic file: {note}" for note in synthetic.notes if note not in notes]
    return replace(evaluation, notes=(*renamed, *both, *theirs))


def _model(
    model: Model,
    files: list[TableLike],
    options: ReadOptions,
    seed: int,
    seconds: float,
    held_out: bool,
) -> Evaluation:
    real, notes = sources.read_real(files, options, model.card.resolution_minutes, model.channels)
    real, renamed = sources.with_channels(real, model.channels)
    say(f"Drawing days and fleets from {model.reference}, and comparing them with the readings.")
    evaluation = evaluate_model(
        model, real, name=model.reference, held_out=held_out, baselines_seconds=seconds, seed=seed
    )
    return replace(evaluation, notes=(*evaluation.notes, *renamed, *notes))

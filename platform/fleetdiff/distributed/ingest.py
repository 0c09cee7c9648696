"""Ingest on Ray Data: read files apart, then bring each meter's rows together.

The driver sees only outlines of what the files hold. From those it settles what must agree
everywhere (ids, date order, zone), and it then writes one group of meters at a time.
"""

import math
import pickle
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import ray.data
from ray.data.context import ShuffleStrategy
from ray.data.expressions import col

from fleetdiff.data.notes import Notes
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.readings import Readings
from fleetdiff.data.units import resolution_name
from fleetdiff.distributed.session import ray_cluster
from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.readers.files.formats import read_source
from fleetdiff.readers.files.parquet import write_readings
from fleetdiff.readers.files.sources import Source
from fleetdiff.readers.overview import Overview, SeriesFigures, overview, series_figures
from fleetdiff.readers.pieces import Findings, Piece
from fleetdiff.readers.read import Job, gather
from fleetdiff.readers.timeline.assemble import NothingLeft, Zones, assemble, find_zones
from fleetdiff.readers.timeline.marks import END_NOTE, START_NOTE
from fleetdiff.storage.location import Location

GROUP_ROWS = 4_000_000
OUTLINES = -1  # the piece number of the row that describes a whole file

Key = tuple[int, int]  # the number of a file's reading, and of a piece within it


@dataclass(frozen=True)
class _Outline(Piece):
    """A piece cut down to its first and last stamp."""

    key: Key = (0, 0)
    rows: int = 0


@dataclass(frozen=True)
class _Group:
    """What assembling some meters gave, apart from their series."""

    readings: Readings | None
    figures: list[SeriesFigures]
    notes: Notes


@dataclass
class _Files:
    """Reads files on the cluster, and leaves their pieces in its object store."""

    pieces: list[ray.data.Dataset] = field(default_factory=list)
    count: int = 0

    def __call__(self, jobs: Sequence[Job]) -> list[Findings]:
        items = [{"file": self.count + n, "job": pickle.dumps(job)} for n, job in enumerate(jobs)]
        self.count += len(jobs)
        files = ray.data.from_items(items, override_num_blocks=len(items))
        files.context.shuffle_strategy = ShuffleStrategy.SORT_SHUFFLE_PULL_BASED
        files.context.enable_progress_bars = False
        read = files.map_batches(_read, batch_size=1, batch_format="pyarrow").materialize()
        self.pieces.append(read)
        rows = read.filter(expr=col("piece") == OUTLINES).take_all()
        return [_result(row["data"]) for row in sorted(rows, key=lambda row: row["file"])]


def ingest_on_ray(sources: Sequence[Source], options: ReadOptions, out: Location) -> Overview:
    with ray_cluster():
        files = _Files()
        findings = gather(sources, options, files)
        zones, plan = find_zones(findings), _plan(findings.pieces)
        pieces = files.pieces[0].union(*files.pieces[1:]) if files.pieces[1:] else files.pieces[0]
        grouped = pieces.map_batches(partial(_assign, plan=plan), batch_format="pyarrow")
        assembled, groups = _assembled(grouped, options, zones)
        lengths = {group.readings.seconds for group in groups if group.readings}
        if len(lengths) > 1:
            interval = resolution_name(math.lcm(*lengths))
            findings.notes.say(f"Readings differ in length, so all were summed to {interval}.")
            coarser = options.model_copy(update={"interval": interval})
            assembled, groups = _assembled(grouped, coarser, zones)
        whole = _joined(groups, findings)
        write_readings(_in_order(assembled), out)
    return overview(whole, (f for group in groups for f in group.figures))


def _read(batch: pa.Table) -> pa.Table:
    (row,) = batch.to_pylist()
    pieces: list[Piece] = []
    found: Findings | FleetdiffError
    try:
        findings = read_source(*pickle.loads(row["job"]))
        pieces = findings.pieces
        outlines: list[Piece] = [_outline(each, (row["file"], n)) for n, each in enumerate(pieces)]
        found = replace(findings, pieces=outlines)
    except FleetdiffError as error:
        found = error
    data = pa.array([pickle.dumps(each) for each in (found, *pieces)], pa.large_binary())
    numbers = [OUTLINES, *range(len(pieces))]
    return pa.table({"file": [row["file"]] * len(data), "piece": numbers, "data": data})


def _outline(piece: Piece, key: Key) -> _Outline:
    span = np.array([piece.stamp.min(), piece.stamp.max()])
    bare: dict[str, Any] = {"stamp": span, "value": span[:0]}
    bare |= dict.fromkeys(("length", "estimated", "revised"))
    return _Outline(**vars(piece) | bare, key=key, rows=len(piece.stamp))


def _result(data: bytes) -> Any:
    """A worker's explanation travels as data, since Ray would bury it in a traceback."""
    result = pickle.loads(data)
    if isinstance(result, FleetdiffError):
        raise result
    return result


def _plan(outlines: Sequence[Piece]) -> dict[Key, tuple[int, int, dict[str, Any]]]:
    """For each wanted piece: its group, its place among the pieces, and its settled names."""
    wanted = [outline for outline in outlines if isinstance(outline, _Outline)]
    sizes: Counter[str] = Counter()
    for outline in wanted:
        sizes[outline.meter_id] += outline.rows
    meters = sorted(sizes)
    before = np.cumsum([0, *(sizes[meter] for meter in meters[:-1])])
    group = dict(zip(meters, (before // GROUP_ROWS).tolist(), strict=True))
    names = ("meter_id", "channel", "labels")
    return {
        each.key: (group[each.meter_id], place, {name: getattr(each, name) for name in names})
        for place, each in enumerate(wanted)
    }


def _assign(batch: pa.Table, plan: dict[Key, tuple[int, int, dict[str, Any]]]) -> pa.Table:
    keys = list(zip(batch["file"].to_pylist(), batch["piece"].to_pylist(), strict=True))
    steps = [plan[key] for key in keys if key in plan]
    return pa.table(
        {
            "group": pa.array([group for group, _, _ in steps], pa.int64()),
            "place": pa.array([place for _, place, _ in steps], pa.int64()),
            "names": pa.array([pickle.dumps(names) for _, _, names in steps], pa.binary()),
            "data": batch["data"].filter(pa.array([key in plan for key in keys], pa.bool_())),
        }
    )


def _assembled(
    grouped: ray.data.Dataset, options: ReadOptions, zones: Zones
) -> tuple[ray.data.Dataset, list[_Group]]:
    assemble_group = partial(_assemble, options=options, zones=zones)
    assembled = grouped.groupby("group").map_groups(assemble_group, batch_format="pyarrow")
    assembled.context.execution_options.preserve_order = True
    assembled = assembled.materialize()
    rows = assembled.select_columns(["about"]).take_all()
    return assembled, [_result(row["about"]) for row in rows]


def _assemble(batch: pa.Table, options: ReadOptions, zones: Zones) -> pa.Table:
    findings = Findings.start(options)
    for row in np.argsort(batch["place"].to_numpy()):
        piece, names = (pickle.loads(batch[name][row].as_buffer()) for name in ("data", "names"))
        findings.pieces.append(replace(piece, **names))
    readings = None
    about: _Group | FleetdiffError
    try:
        readings = assemble(findings, zones)
        bare = replace(readings, series=(), labels={})
        about = _Group(bare, series_figures(readings), findings.notes)
    except NothingLeft:
        about = _Group(None, [], findings.notes)
    except FleetdiffError as error:
        about = error
    packed = {"about": about, "readings": readings}
    return pa.table({k: pa.array([pickle.dumps(v)], pa.large_binary()) for k, v in packed.items()})


def _joined(groups: list[_Group], findings: Findings) -> Readings:
    """The facts that hold for all groups, as readings with no series."""
    marks: dict[tuple[bool, bool], list[SeriesFigures]] = defaultdict(list)
    for group in groups:
        findings.notes.merge(group.notes)
        marks[START_NOTE in group.notes.said, END_NOTE in group.notes.said] += group.figures
    if marks[True, False] and marks[False, True]:
        raise InputError(
            f"Meter {marks[False, True][0].meter_id!r} seems stamped at the end of each interval, "
            f"but meter {marks[True, False][0].meter_id!r} at the start. Say which with --stamps."
        )
    parts = [group.readings for group in groups if group.readings]
    if not parts:
        raise NothingLeft(findings.notes)
    units = tuple(sorted({unit for part in parts for unit in part.units}))
    return replace(parts[0], units=units, notes=findings.notes.sentences())


def _in_order(assembled: ray.data.Dataset) -> Iterator[Readings]:
    for batch in assembled.iter_batches(batch_size=1, batch_format="pyarrow"):
        if readings := pickle.loads(batch["readings"][0].as_buffer()):
            yield readings

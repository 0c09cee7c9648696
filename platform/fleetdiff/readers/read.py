"""Read meter files into readings."""

from collections.abc import Callable, Sequence

from fleetdiff.data.notes import listed
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.readings import Readings
from fleetdiff.errors import InputError
from fleetdiff.progress import progress_bar
from fleetdiff.readers.files.formats import read_source
from fleetdiff.readers.files.sources import Source, find_sources
from fleetdiff.readers.frames import Tables
from fleetdiff.readers.pieces import Findings
from fleetdiff.readers.selection import selected, with_meter_ids, with_net_flow
from fleetdiff.readers.tables.dates import ORDER_NAMES, Spelling, likely_orders
from fleetdiff.readers.tables.vocabulary import words
from fleetdiff.readers.timeline.assemble import assemble, find_zones

Job = tuple[Source, ReadOptions]
FileReader = Callable[[Sequence[Job]], list[Findings]]


def read_readings(files: Tables, options: ReadOptions | None = None) -> Readings:
    """Read frames, or files, folders and patterns, local or in S3. Ambiguity is an error."""
    return read_sources(find_sources(files), options or ReadOptions())


def read_sources(sources: Sequence[Source], options: ReadOptions) -> Readings:
    findings = gather(sources, options, _read_in_turn)
    return assemble(findings, find_zones(findings))


def gather(sources: Sequence[Source], options: ReadOptions, read_files: FileReader) -> Findings:
    """The wanted pieces of every file, each with its meter id."""
    findings = Findings.start(options)
    for found in _with_dates_settled(sources, options, read_files):
        findings.absorb(found)
    _check_found(findings, sources)
    findings.pieces = with_meter_ids(findings.pieces, findings.notes)
    if blank := findings.notes.facts["blank"] - {piece.meter_id for piece in findings.pieces}:
        findings.notes.warn(f"Left out {listed(sorted(blank), 8)}: no reading at all.")
    findings.pieces = selected(
        with_net_flow(findings.pieces, findings.notes), options, findings.notes
    )
    return findings


def _read_in_turn(jobs: Sequence[Job]) -> list[Findings]:
    found = []
    with progress_bar("Reading", len(jobs), "file") as bar:
        for job in jobs:
            found.append(read_source(*job))
            bar.update()
    return found


def _with_dates_settled(
    sources: Sequence[Source], options: ReadOptions, read_files: FileReader
) -> list[Findings]:
    """A file is read again if its later rows, or other files, show that the month came first."""
    each = dict(zip(sources, read_files([(source, options) for source in sources]), strict=True))
    every_date = set().union(*(findings.dates.doubtful for findings in each.values()))
    orders = {
        source: _date_order(source, findings.dates.doubtful, every_date)
        for source, findings in each.items()
        if findings.dates.doubtful
    }
    again = [
        (source, options.model_copy(update={"date_order": order}))
        for source, order in orders.items()
        if each[source].dates.used != {order}
    ]
    if again:
        each.update(zip((source for source, _ in again), read_files(again), strict=True))
    for source, order in orders.items():
        each[source].notes.say(f"Read the dates {ORDER_NAMES[order]} (--date-order).")
        each[source].notes.facts["date_order"].add(order)
    return list(each.values())


def _date_order(source: Source, own: set[Spelling], every_date: set[Spelling]) -> str:
    orders = likely_orders(own)
    if len(orders) > 1:
        orders = [order for order in likely_orders(every_date) if order in orders] or orders
    if len(orders) > 1:
        example = "/".join(f"{number:02}" for number in max(own).numbers)
        raise InputError(
            f"{source.file}: dates such as {example} could have the day or the month first. "
            "Say which with --date-order dmy or --date-order mdy."
        )
    return orders[0]


def _check_found(findings: Findings, sources: Sequence[Source]) -> None:
    options = findings.options
    if not findings.pieces:
        causes = " ".join(findings.notes.sentences()[-4:])
        raise InputError(f"{sources[0].file}: no electricity readings were found. {causes}".strip())
    given = options.expect.get("flags", []) if options.expect else options.columns
    named = [*options.where, *given, *(() if options.expect else options.column_units)]
    if unknown := [name for name in named if words(name) not in findings.columns]:
        raise InputError(
            f"{sources[0].file}: no column is called {listed(unknown)}. "
            f"The columns are {listed(sorted(findings.columns), 12)}."
        )

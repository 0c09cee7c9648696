"""Read meter files into readings."""

from collections.abc import Sequence
from pathlib import Path

from fleetdiff.errors import InputError
from fleetdiff.meters.files.formats import read_source
from fleetdiff.meters.files.sources import Source, find_sources
from fleetdiff.meters.notes import listed
from fleetdiff.meters.options import ReadOptions
from fleetdiff.meters.pieces import Findings
from fleetdiff.meters.readings import Readings
from fleetdiff.meters.selection import selected, with_meter_ids
from fleetdiff.meters.tables.dates import ORDER_NAMES, Spelling, likely_orders
from fleetdiff.meters.tables.vocabulary import words
from fleetdiff.meters.timeline.assemble import assemble
from fleetdiff.progress import progress_bar


def read_readings(files: Sequence[str | Path], options: ReadOptions | None = None) -> Readings:
    """Read files, folders and patterns, local or in S3. InputError if any is ambiguous."""
    options = options or ReadOptions()
    sources = find_sources(files)
    findings = gather(sources, options)
    check_found(findings, sources)
    findings.pieces = with_meter_ids(findings.pieces, findings.notes)
    findings.pieces = selected(findings.pieces, options, findings.notes)
    return assemble(findings)


def gather(sources: Sequence[Source], options: ReadOptions) -> Findings:
    """The pieces of every file, each read with the order of day and month that proved right."""
    each = []
    with progress_bar("Reading", len(sources), "file") as bar:
        for source in sources:
            each.append(read_source(source, options))
            bar.update()
    every_date = set().union(*(findings.dates.doubtful for findings in each))
    together = Findings.start(options)
    for source, findings in zip(sources, each, strict=True):
        if findings.dates.doubtful:
            order = _date_order(source, findings.dates.doubtful, every_date)
            if findings.dates.used != {order}:
                findings = read_source(source, options.model_copy(update={"date_order": order}))
            findings.notes.say(f"Read the dates {ORDER_NAMES[order]} (--date-order).")
        together.absorb(findings)
    return together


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


def check_found(findings: Findings, sources: Sequence[Source]) -> None:
    options = findings.options
    if not findings.pieces:
        causes = " ".join(findings.notes.sentences()[-4:])
        raise InputError(f"{sources[0].file}: no electricity readings were found. {causes}".strip())
    named = [*options.columns, *options.where]
    if unknown := [name for name in named if words(name) not in findings.columns]:
        raise InputError(
            f"{sources[0].file}: no column is called {listed(unknown)}. "
            f"The columns are {listed(sorted(findings.columns), 12)}."
        )

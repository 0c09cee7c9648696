"""Give every piece its meter id, and keep the meters and channels that the user asked for."""

import re
from collections import defaultdict
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import pairwise
from pathlib import PurePosixPath

from fleetdiff.data.channels import EXPORT, IMPORT, NET, sign
from fleetdiff.data.notes import Notes, listed, quoted
from fleetdiff.data.options import ReadOptions
from fleetdiff.errors import InputError
from fleetdiff.readers.files.sources import DATA_SUFFIXES
from fleetdiff.readers.pieces import Piece
from fleetdiff.readers.tables.series import SCENARIO

# What sets apart the files or sheets of one meter: a date, `Sheet2`, `part-3` or `(1)`.
_INSTALMENT = re.compile(
    r"[\W_]*(?:(?<!\d)(?:\d\d[-_.]){0,2}(?:19|20)\d\d(?:[-_.]?\d\d?){0,2}(?!\d)"
    r"|(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember)?(?![a-z])"
    r"|(?<![a-z])(?:sheet|tabelle|feuil|hoja|foglio|blad|part)[-_ ]?\d+|(?<=\()\d\d?\)$)",
    re.I,
)


def with_meter_ids(pieces: list[Piece], notes: Notes) -> list[Piece]:
    """Files that name no meter lend it their own name, and scenarios are told apart."""
    families: dict[str, list[Piece]] = defaultdict(list)
    for piece in pieces:
        if not piece.meter_id:
            families[_names(piece.source)[0]].append(piece)
    names: dict[str, str] = {}
    for family in families.values():
        level = next((level for level in range(3) if not _overlap(family, level)), 3)
        level = 1 if len({piece.source for piece in family}) == 1 else level
        names |= {piece.source: _names(piece.source)[level] for piece in family}
        notes.say("Meters that the files do not name are called after their files.")
    if names:
        pieces = [
            replace(piece, meter_id=piece.meter_id or names[piece.source]) for piece in pieces
        ]
    if len({piece.labels.get(SCENARIO) for piece in pieces} - {None}) <= 1:
        return pieces
    notes.say("Each scenario's meters count separately, as METER@SCENARIO (--where scenario=0).")
    return [_in_scenario(piece) for piece in pieces]


def _in_scenario(piece: Piece) -> Piece:
    labels = dict(piece.labels)
    scenario = labels.pop(SCENARIO, None)
    if scenario is None:
        return piece
    return replace(piece, meter_id=f"{piece.meter_id}@{scenario}", labels=labels)


def _names(source: str) -> tuple[str, str, str, str]:
    """From the least specific, which monthly exports of one meter share, to the most."""
    path = PurePosixPath(source)
    while path.suffix.lower() in DATA_SUFFIXES:
        path = path.with_suffix("")
    undated = _INSTALMENT.sub("", path.name).strip(" _-") or path.parent.stem
    return undated, path.name, f"{path.parent.name}/{path.name}", source


def _overlap(family: list[Piece], level: int) -> bool:
    """Whether two files of one name cover much the same time, and so are two meters."""
    spans: dict[tuple[str, str], dict[str, tuple[int, int]]] = defaultdict(dict)
    for piece in family:
        files = spans[_names(piece.source)[level], piece.channel + piece.part]
        first, last = files.get(piece.source, (piece.stamp[0], piece.stamp[0]))
        files[piece.source] = min(first, piece.stamp.min()), max(last, piece.stamp.max())
    return any(
        min(one[1], other[1]) - other[0] > min(one[1] - one[0], other[1] - other[0]) / 2
        for files in spans.values()
        for one, other in pairwise(sorted(files.values()))
    )


def with_net_flow(pieces: list[Piece], notes: Notes) -> list[Piece]:
    """If demand goes negative in any file it is net flow in all, unless one has an export."""
    if not notes.facts["import_as"] or any(piece.channel == EXPORT for piece in pieces):
        notes.facts["import_as"].clear()
        return pieces
    taken = {piece.meter_id for piece in pieces if piece.channel == NET}
    notes.said = {note: None for note in notes.said if "as the channel 'import'" not in note}
    notes.say("Demand is often negative, so it was read as 'net' flow (--channel import).")
    return [
        replace(piece, channel=NET)
        if piece.channel == IMPORT and piece.meter_id not in taken
        else piece
        for piece in pieces
    ]


def selected(pieces: list[Piece], options: ReadOptions, notes: Notes) -> list[Piece]:
    meters = sorted({piece.meter_id for piece in pieces})
    kept = _matching(meters, options.meters, "meters", notes)
    pieces = [piece for piece in pieces if piece.meter_id in kept]
    channels = sorted({piece.channel for piece in pieces})
    if options.channel is None or len(channels) > 1:
        kept = _matching(channels, options.channels, "channels", notes)
        pieces, channels = [piece for piece in pieces if piece.channel in kept], sorted(kept)
    if options.channel is None:
        feeds = [name for name in meters if sign(name) < 0] if channels == [IMPORT] else []
        if feeds and not options.meters:
            notes.say(
                f"{listed(feeds)} may be generation, but every meter was read as import. "
                "Pick meters with --meters, and name their channel with --channel."
            )
        return pieces
    if len(channels) > 1:
        raise InputError(
            f"--channel names the only channel, but there are {listed(channels, 8)}. "
            "Pick one with --channels, or name each with --column NAME=CHANNEL."
        )
    notes.said = {note: None for note in notes.said if " as the channel " not in note}
    return [replace(piece, channel=options.channel) for piece in pieces]


def _matching(names: list[str], patterns: tuple[str, ...], kind: str, notes: Notes) -> set[str]:
    kept = set() if patterns else set(names)
    for pattern in patterns:
        found = {pattern} & set(names) or {name for name in names if fnmatchcase(name, pattern)}
        if not found:
            raise InputError(f"--{kind} {quoted(pattern)} matches none of {listed(names, 8)}.")
        kept |= found
    notes.count(len(names) - len(kept), kind[:-1], f"Left out {{}} by --{kind}.")
    return kept

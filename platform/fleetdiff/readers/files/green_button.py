"""Green Button (NAESB ESPI): an Atom feed whose links tie blocks of readings to their type."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from fleetdiff.data.channels import EXPORT, IMPORT, NET
from fleetdiff.data.units import HOUR, UNITS
from fleetdiff.errors import InputError
from fleetdiff.readers.files.sources import ByteStream
from fleetdiff.readers.pieces import Convention, Findings, NoReadings, Piece

MOST_DEPTH = 64
_UNITS = {"72": "Wh", "38": "W"}
_FLOWS = {"0": IMPORT, "1": IMPORT, "4": NET, "19": EXPORT}
_ELECTRICITY = ("0", "1", "2")
_REGISTERS = ("1", "2", "3", "9")  # of accumulationBehaviour; 4 is a value per interval
_EXTREMES = ("4", "5", "7", "8", "9")  # of dataQualifier: excess, thresholds, maximum, minimum
_AMERICAN_ZONES = {
    -4: "America/Halifax",
    -5: "America/New_York",
    -6: "America/Chicago",
    -7: "America/Denver",
    -8: "America/Los_Angeles",
    -9: "America/Anchorage",
}


@dataclass
class _Entry:
    kind: str = ""
    links: dict[str, list[str]] = field(default_factory=dict)
    fields: dict[str, str] = field(default_factory=dict)
    readings: list[tuple[int, int, float]] = field(default_factory=list)  # start, length, value

    @property
    def address(self) -> str:
        return next(iter(self.links.get("self") or self.links.get("up") or []), "")


def read_green_button(stream: ByteStream, findings: Findings) -> None:
    try:
        entries = list(_entries(stream))
    except DefusedXmlException:
        raise InputError(
            "declares XML entities, which fleetdiff never expands. Remove them."
        ) from None
    except (ParseError, LookupError) as error:
        raise InputError(f"not valid XML ({error}). Export it again.") from None
    types = [entry for entry in entries if entry.kind == "ReadingType"]
    if not types or not any(entry.readings for entry in entries):
        raise NoReadings("XML, but with no Green Button interval readings. Export those, or CSV.")
    zone = next((_zone(entry) for entry in entries if entry.kind == "LocalTimeParameters"), None)
    meter_readings = [entry for entry in entries if entry.kind == "MeterReading"]
    latest, blocks = types[0], []
    for entry in entries:
        latest = entry if entry.kind == "ReadingType" else latest
        if entry.readings:
            blocks.append((entry, (_linked_type(entry, meter_readings, types) or latest).fields))
    owners = {entry.address.partition("/UsagePoint/")[0] for entry, _ in blocks}
    # Of two series for one time the later prevails, and energy is the more exact.
    for entry, kind in sorted(blocks, key=lambda block: block[1].get("uom") == "72"):
        meter_id = _meter_id(entry, stream.name, len(owners) > 1)
        _add_piece(entry, kind, meter_id, zone, stream.name, findings)


def _entries(stream: ByteStream) -> Iterator[_Entry]:
    entry, depth, block_start = _Entry(), 0, ""
    for event, element in ElementTree.iterparse(stream.file, ("start", "end")):
        depth += 1 if event == "start" else -1
        if depth > MOST_DEPTH:
            raise InputError(f"XML nested more than {MOST_DEPTH} deep. Export it again.")
        if event == "start":
            continue
        tag = _tag(element)
        if tag == "link":
            entry.links.setdefault(element.get("rel", ""), []).append(element.get("href", ""))
        elif tag == "IntervalReading":
            entry.readings.append(_reading(_texts(element), block_start))
            block_start = ""
            element.clear()
        elif tag == "interval":
            block_start = _texts(element).get("start", "")
        elif tag in ("ReadingType", "MeterReading", "LocalTimeParameters"):
            entry.kind, entry.fields = tag, _texts(element)
        elif tag == "entry" or depth == 0:
            yield entry
            entry = _Entry()
            element.clear()


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _texts(element: Element) -> dict[str, str]:
    return {_tag(child): (child.text or "").strip() for child in element.iter()}


def _reading(texts: dict[str, str], block_start: str) -> tuple[int, int, float]:
    """With no timePeriod, a block's first reading starts with it; -1 follows the one before."""
    start, length, value = (texts.get(name, "") for name in ("start", "duration", "value"))
    start = start if "timePeriod" in texts else block_start or "-1"
    if not re.fullmatch(
        r"(-1|[1-6]?\d{9}) \d{0,9} (-?\d{1,18}(\.\d+)?)?", f"{start} {length} {value}"
    ):
        raise InputError(
            f"the IntervalReading starting at {start[:20]!r} has a faulty start, duration or "
            "value. Export the file again."
        )
    return int(start), int(length or 0), float(value or "nan")


def _linked_type(block: _Entry, meter_readings: list[_Entry], types: list[_Entry]) -> _Entry | None:
    for owner in meter_readings:
        related = owner.links.get("related", [])
        is_under = owner.address and block.address.startswith(f"{owner.address}/")
        if is_under or set(block.links.get("up", [])) & set(related):
            return next((entry for entry in types if entry.address in related), None)
    return None


def _zone(entry: _Entry) -> str | None:
    offset = entry.fields.get("tzOffset", "")
    if not re.fullmatch(r"-?\d{1,5}", offset) or int(offset) % HOUR or abs(int(offset)) > 12 * HOUR:
        return None
    hours = int(offset) // HOUR
    rule = entry.fields.get("dstStartRule", "").upper()
    changes = entry.fields.get("dstOffset", "0") != "0" and rule != "FFFFFFFF"
    return _AMERICAN_ZONES.get(hours) if changes else f"Etc/GMT{-hours:+}"


def _meter_id(block: _Entry, source: str, has_owners: bool) -> str:
    """Portals number usage points from 1 for each customer, which identifies nothing."""
    point = re.search(r"(?:([^/]+)/)?UsagePoint/([^/]+)", block.address)
    if not point or len(point[2]) > 2:
        return point[2] if point else ""
    owner = f"{point[1]}/" if has_owners else ""
    return f"{source.rpartition('/')[2].partition('.')[0]}/{owner}{point[2]}"


def _add_piece(
    block: _Entry,
    kind: dict[str, str],
    meter_id: str,
    zone: str | None,
    source: str,
    findings: Findings,
) -> None:
    unit = _UNITS.get(kind.get("uom", ""))
    channel = _FLOWS.get(kind.get("flowDirection", "0"))
    power = kind.get("powerOfTenMultiplier") or "0"
    if not (unit and channel and kind.get("commodity", "1") in _ELECTRICITY):
        findings.notes.count(len(block.readings), "reading", "Left out {}: not active power.")
        return
    if kind.get("dataQualifier") in _EXTREMES:
        findings.notes.count(len(block.readings), "reading", "Left out {}: peaks, not means.")
        return
    if not re.fullmatch(r"-?\d", power):
        raise InputError("its powerOfTenMultiplier is not a small number. Export it again.")
    start, length, value = (np.array(column) for column in zip(*block.readings, strict=True))
    for row in np.flatnonzero(start < 0):
        if not row or not re.fullmatch(r"\d{1,6}", step := kind.get("intervalLength", "")):
            raise InputError(
                "a reading has no timePeriod, nor its block a start and step. Export it again."
            )
        start[row] = start[row - 1] + (length[row - 1] or int(step))
    convention = Convention(
        UNITS[findings.options.unit or unit],
        "utc",
        "start",
        cumulative=None if kind.get("accumulationBehaviour") in _REGISTERS else False,
        zone=zone,
    )
    findings.pieces.append(
        Piece(source, meter_id, channel, convention, start, value * 10.0 ** int(power), length)
    )

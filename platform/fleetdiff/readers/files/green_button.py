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
_REGISTERS = ("1", "2", "3")  # of accumulationBehaviour; 4 is a value per interval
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
    latest = types[0]
    for entry in entries:
        latest = entry if entry.kind == "ReadingType" else latest
        if entry.readings:
            reading_type = _linked_type(entry, meter_readings, types) or latest
            _add_piece(entry, reading_type.fields, zone, stream.name, findings)


def _entries(stream: ByteStream) -> Iterator[_Entry]:
    entry, depth = _Entry(), 0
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
            entry.readings.append(_reading(_texts(element)))
            element.clear()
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


def _reading(texts: dict[str, str]) -> tuple[int, int, float]:
    start, length, value = (texts.get(name, "") for name in ("start", "duration", "value"))
    if not re.fullmatch(r"[1-6]?\d{9} \d{0,9} (-?\d{1,18}(\.\d+)?)?", f"{start} {length} {value}"):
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
    changes = entry.fields.get("dstOffset", "0") != "0"
    return _AMERICAN_ZONES.get(hours) if changes else f"Etc/GMT{-hours:+}"


def _add_piece(
    block: _Entry, kind: dict[str, str], zone: str | None, source: str, findings: Findings
) -> None:
    unit = _UNITS.get(kind.get("uom", ""))
    channel = _FLOWS.get(kind.get("flowDirection", "0"))
    power = kind.get("powerOfTenMultiplier") or "0"
    if not (unit and channel and kind.get("commodity", "1") in _ELECTRICITY):
        findings.notes.count(len(block.readings), "reading", "Left out {}: not active power.")
        return
    if not re.fullmatch(r"-?\d", power):
        raise InputError("its powerOfTenMultiplier is not a small number. Export it again.")
    start, length, value = (np.array(column) for column in zip(*block.readings, strict=True))
    point = re.search(r"UsagePoint/([^/]+)", block.address)
    convention = Convention(
        UNITS[findings.options.unit or unit],
        "utc",
        "start",
        cumulative=None if kind.get("accumulationBehaviour") in _REGISTERS else False,
        zone=zone,
    )
    # Portals number usage points from 1 in every file, which identifies nothing.
    meter_id = point[1] if point else ""
    if 0 < len(meter_id) <= 2:
        meter_id = f"{source.rpartition('/')[2].partition('.')[0]}/{meter_id}"
    findings.pieces.append(
        Piece(source, meter_id, channel, convention, start, value * 10.0 ** int(power), length)
    )

"""Facts about published tables that their cells do not state, recognised by the header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fleetdiff.readers.pieces import Clock, Marks, NoReadings
from fleetdiff.readers.tables.vocabulary import words


@dataclass(frozen=True)
class Published:
    columns: tuple[str, ...] = ()
    note: str = ""
    unit: str | None = None
    clock: Clock | None = None
    zone: str | None = None
    marks: Marks | None = None
    cumulative: bool | None = None
    prefixed: bool = False  # each column's name is a meter, then a feed
    estimated: str = ""  # the column that names the feeds filled in on its row


_PUBLISHED = (
    Published(("meter id", "channel", "timestamp", "kw"), marks="start"),
    Published(
        ("lclid", "date time"),
        "Low Carbon London: stamps are GMT all year.",
        clock="utc",
        marks="start",
        cumulative=False,
    ),
    Published(
        ("utc timestamp", "cet cest timestamp", "interpolated"),
        "CoSSMic: each row holds kWh counters at the end of the interval that it starts.",
        unit="kWh",
        zone="Europe/Berlin",
        marks="start",
        cumulative=True,
        prefixed=True,
        estimated="interpolated",
    ),
    Published(
        ("customer", "generator capacity", "consumption category"),
        "Ausgrid solar homes: values are kWh. GC is import, CL controlled_load and GG pv.",
        unit="kWh",
    ),
)

# Formats without a header, by a row: New Zealand's EIEP13A, Spain's F5D, GHCN and EPW.
_HEADERS = {
    r"DET,([^,]*,){5}[XI],": "record,consent,ICP,response,clock adjustment,serial,flow direction,"
    "register code,hours available,start,end,status,kWh,kVArh",
    r"ES\d{16}\w*,20\d\d/\d\d/\d\d \d\d:\d\d,[01],\d*,\d*,": "CUPS,end,season,import Wh,export Wh",
    r"[A-Z]{2}\w{9},\d{8},[A-Z]{2}\w\w,-?\d+,": "station,date,element,value",
    r"(\d+,){5}[^,]*,([-\d.]+,){22}": "year,month,day,hour,-,flags,dry bulb C,dew point,"
    "relative humidity,pressure,etr,etrn,infrared,ghi,dni,dhi,gh illum,dn illum,dh illum,zenith,"
    "wind direction,wind speed",
}


def published_header(row: Sequence[str]) -> list[str]:
    text = ",".join(cell.strip() for cell in row[:40])
    if text.startswith("MEPMD0"):
        raise NoReadings("CMEP is not read. Export the readings as CSV or Green Button XML.")
    return next((names.split(",") for form, names in _HEADERS.items() if re.match(form, text)), [])


def recognise(header: tuple[str, ...]) -> Published:
    names = {words(name).replace(" ", "") for name in header}
    fitting = (
        published
        for published in _PUBLISHED
        if all(column.replace(" ", "") in names for column in published.columns)
    )
    return next(fitting, Published())

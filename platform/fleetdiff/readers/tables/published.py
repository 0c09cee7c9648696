"""Facts about published tables that their cells do not state, recognised by the header."""

from dataclasses import dataclass

from fleetdiff.readers.pieces import Clock, Marks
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


def recognise(header: tuple[str, ...]) -> Published:
    names = {words(name).replace(" ", "") for name in header}
    fitting = (
        published
        for published in _PUBLISHED
        if all(column.replace(" ", "") in names for column in published.columns)
    )
    return next(fitting, Published())

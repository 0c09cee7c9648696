"""The WPuQ heat-pump district, as published in HDF5."""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from fleetdiff.data.channels import IMPORT, NET, PV
from fleetdiff.data.units import UNITS
from fleetdiff.errors import import_extra
from fleetdiff.readers.files.sources import ByteStream
from fleetdiff.readers.pieces import Convention, Findings, NoReadings, Piece

MOST_ROWS = 40_000_000  # a year of seconds
# By the table's parent group and the field.
_CHANNELS = {
    ("HOUSEHOLD", "P_TOT"): IMPORT,
    ("HOUSEHOLD", "P_TOT_WITH_PV"): NET,
    ("HEATPUMP", "P_TOT"): "heat_pump",
    ("TRANSFORMER", "P_TOT"): NET,
    **{(side, "P_TOT"): PV for side in ("EAST", "SOUTH", "WEST")},
}


def read_wpuq(stream: ByteStream, findings: Findings) -> None:
    h5py = import_extra("h5py", "hdf5")
    options = findings.options
    convention = Convention(UNITS[options.unit or "W"], "utc", "start", False, zone="Europe/Berlin")
    with h5py.File(stream.seekable(), "r") as file:
        feeds = [feed for path, table in _tables(file, h5py) for feed in _feeds(path, table)]
        if not feeds:
            raise NoReadings("HDF5, but not in WPuQ's layout. Convert it to Parquet or CSV.")
        # The files are large, so read only what will be kept.
        wanted = [
            feed
            for feed in feeds
            if feed[1] in (options.channels or [feed[1]])
            if any(fnmatchcase(feed[0], pattern) for pattern in options.meters or ["*"])
        ]
        for meter_id, channel, group, table, field in wanted or feeds:
            rows = table.fields(["index", field])[:]
            stamp, value = rows["index"].astype(np.int64), rows[field].astype(np.float64)
            value[np.isinf(value)] = np.nan
            findings.pieces.append(
                Piece(
                    stream.name,
                    meter_id,
                    channel,
                    convention,
                    stamp,
                    value,
                    labels={"group": group},
                )
            )
    findings.notes.say("WPuQ: HOUSEHOLD is import, without the heat pump, which is heat_pump.")


def _tables(group: Any, h5py: Any) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Links, external storage and virtual data could reach other files, so none is followed."""
    names: list[str] = []
    group.visit(names.append)  # visits hard links only, and each object once
    for name in names:
        item = group[name]
        is_table = isinstance(item, h5py.Dataset) and name.endswith("/table") and item.ndim == 1
        if is_table and not (item.external or item.is_virtual) and len(item) <= MOST_ROWS:
            yield tuple(name.split("/")), item


def _feeds(path: tuple[str, ...], table: Any) -> Iterator[tuple[str, str, str, Any, str]]:
    fields = table.dtype.names or ()
    for (parent, field), channel in _CHANNELS.items():
        if len(path) >= 4 and path[-2] == parent and {"index", field} <= set(fields):
            meter_id = f"{path[1]}_{parent}" if channel == PV else path[1]
            yield meter_id, channel, path[0], table, field

"""`ingest`: meter files of any layout as one Parquet table of readings."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fleetdiff.data.options import ReadOptions
from fleetdiff.errors import InputError
from fleetdiff.machine import free_memory
from fleetdiff.readers.files.parquet import write_readings
from fleetdiff.readers.files.sources import Source, find_sources
from fleetdiff.readers.frames import Tables
from fleetdiff.readers.overview import Overview, overview
from fleetdiff.readers.read import read_sources
from fleetdiff.storage.location import Location

# Bytes of memory that reading takes for each byte of a file, on the generous side.
TEXT_GROWTH = 1
PACKED_GROWTH = 10


@dataclass(frozen=True)
class Ingested(Overview):
    out: str

    def summary(self) -> str:
        return f"{super().summary()}\n\nWrote {self.out}"


def ingest(
    files: Tables, *, out: str | Path, overwrite: bool = False, ray: bool | None = None, **read: Any
) -> Ingested:
    """Write meter data as one Parquet table that needs no options when it is read again.

    Parameters
    ----------
    files : frame or path
        Meter readings: a file, folder or pattern (local or s3://), a pandas DataFrame, an Arrow
        table, or a list of those.
    out : path
        A `.parquet` file, local or s3://. It gets `meter_id`, `channel`, `timestamp` (UTC, the
        start of the interval) and `kw`.
    overwrite : bool, default False
        Replace that file if it exists.
    ray : bool, optional
        Spread the files over Ray Data. By default only if they would not fit in memory.
    **read
        The reading options of docs/your-data.md, such as `unit="kWh"` and
        `timezone="Europe/London"`. By default each is worked out from the data.

    Returns
    -------
    Ingested
        What `inspect` finds of the readings, and `out`.
    """
    options, target = ReadOptions.parse(read, "Options"), Location.of(out)
    sources = find_sources(files)
    _check_target(target, sources, overwrite)
    if _outgrow_memory(sources) if ray is None else ray:
        from fleetdiff.distributed.ingest import ingest_on_ray

        found = ingest_on_ray(sources, options, target)
    else:
        readings = read_sources(sources, options)
        write_readings([readings], target)
        found = overview(readings)
    return Ingested(**vars(found), out=str(target))


def _check_target(target: Location, sources: list[Source], overwrite: bool) -> None:
    if not target.name.lower().endswith((".parquet", ".pq")) or target.is_folder():
        raise InputError(f"{target}: readings go in one file. Give a name that ends in .parquet.")
    if any(source.file == target for source in sources):
        raise InputError(f"{target}: this is among the files to read. Choose an --out elsewhere.")
    if target.exists() and not overwrite:
        raise InputError(f"{target}: exists already. Choose another --out, or add --overwrite.")


def _outgrow_memory(sources: list[Source]) -> bool:
    """One file is read by one process either way."""
    need = sum(
        source.file.size() * (TEXT_GROWTH if source.file.name.endswith(".csv") else PACKED_GROWTH)
        for source in sources
    )
    return len(sources) > 1 and need > free_memory()

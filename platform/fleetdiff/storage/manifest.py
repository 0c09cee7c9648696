"""`_manifest.json`: what an output folder holds. It is written last, so it also says "whole"."""

import hashlib
import json
import re
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, JsonValue, PositiveInt

from fleetdiff.errors import InputError
from fleetdiff.storage.location import Location
from fleetdiff.storage.versioned import read_versioned

FORMAT_VERSION = 1
MANIFEST_NAME = "_manifest.json"
# Parquet. Their names keep them from those who read the folder, or `*.parquet`, as one table.
GROUPS_NAME, TEMPERATURE_NAME = SIDE_TABLES = "_groups.pq", "_temperature.pq"
_REQUEST_NAME = re.compile(r"_request-[0-9a-f]{12}\.json")


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class SourceModel(_Record):
    """A model that values were drawn from. A model folder has no version."""

    name: str
    version: int | None
    checksum: str

    def __str__(self) -> str:
        return self.name if self.version is None else f"{self.name}/{self.version}"


class Part(_Record):
    file: str = Field(pattern=r"^part-\d+-[0-9a-f]+\.parquet$")
    rows: int


class OutputRequest(_Record):
    """Everything that decides the values in an output folder."""

    format_version: int = FORMAT_VERSION
    fleetdiff_version: str = Field(default_factory=lambda: version("fleetdiff"))
    table: Literal["days", "fleet"]
    models: tuple[SourceModel, ...]
    seed: int
    settings: dict[str, JsonValue]
    unit: str = "kW"
    resolution_minutes: int
    zone: str
    channels: tuple[str, ...]

    @classmethod
    def read(cls, file: Location) -> Self:
        remedy = "Use another folder, or remove it."
        return read_versioned(file.read_bytes(), FORMAT_VERSION, cls.model_validate, file, remedy)

    def write(self, file: Location) -> None:
        file.write_bytes(self.model_dump_json(indent=2).encode() + b"\n")

    def identity(self) -> dict[str, Any]:
        """A model counts by its content, so `homes@champion` and `homes/3` can be the same."""
        return {
            "table": self.table,
            "model": [model.checksum[:12] for model in self.models],
            "seed": self.seed,
            **self.settings,
            "fleetdiff": self.fleetdiff_version,
        }

    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.identity(), sort_keys=True).encode()).hexdigest()[:12]


class FleetFacts(_Record):
    """What a report needs to know of a fleet besides its values. Older folders lack it."""

    # For each scenario, the past year whose weather each of its own years took.
    weather_years: tuple[tuple[int, ...], ...] = ()
    trained_temperatures: tuple[float, float] | None = None  # daily means that all its models saw
    peak_months: dict[str, tuple[int, ...]] = Field(default_factory=dict)  # by channel, from 1
    trained_dates: tuple[tuple[date, date], ...] = ()  # the first and last of each model
    doubted_meters: dict[str, int] = Field(default_factory=dict)  # by group: perhaps a wrong unit


class Contents(_Record):
    """Which meters each part of a fleet holds. Every scenario is cut alike."""

    meter_ids: tuple[str, ...]  # in the order of the table
    part_meters: tuple[PositiveInt, ...] = Field(min_length=1)  # how many, for one scenario


class Manifest(OutputRequest):
    rows: int
    parts: tuple[Part, ...]
    warnings: tuple[str, ...] = ()
    devices: tuple[str, ...] = ()  # of the command that finished it
    side_tables: tuple[str, ...] = ()  # those of SIDE_TABLES that it has
    facts: FleetFacts = FleetFacts()
    contents: Contents | None = None  # older folders lack it


def is_output(folder: str | Path | Location) -> bool:
    """Whether `sample` or `generate` wrote here, finished or not."""
    folder = Location.of(folder)
    return (folder / MANIFEST_NAME).exists() or (folder.is_folder() and bool(request_files(folder)))


def read_manifest(folder: str | Path | Location) -> Manifest:
    """The manifest of a finished output folder."""
    folder = Location.of(folder)
    if (folder / MANIFEST_NAME).exists():
        return Manifest.read(folder / MANIFEST_NAME)
    if is_output(folder):
        raise InputError(f"{folder}: unfinished. Run the command that wrote it again to resume.")
    raise InputError(
        f"{folder}: no {MANIFEST_NAME} here. Give a folder that `fleetdiff sample` or "
        "`fleetdiff generate` wrote."
    )


def part_files(folder: str | Path | Location) -> list[Location]:
    """The Parquet parts of a finished output folder, in order."""
    folder = Location.of(folder)
    files = [folder / part.file for part in read_manifest(folder).parts]
    if missing := sorted(set(files) - set(folder.files())):
        raise InputError(f"{missing[0]}: missing. Run the command that wrote the folder again.")
    return files


def request_file(folder: Location, request: OutputRequest) -> Location:
    """Where a request is kept while its folder is unfinished."""
    return folder / f"_request-{request.digest()}.json"


def request_files(folder: Location) -> list[Location]:
    return [file for file in folder.files() if _REQUEST_NAME.fullmatch(file.name)]

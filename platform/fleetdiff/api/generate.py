"""Generate a fleet of meters over a calendar into a folder of Parquet parts."""

import hashlib
from collections.abc import Mapping
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from fleetdiff.errors import InputError
from fleetdiff.fleet.fleet import Fleet
from fleetdiff.fleet.settings import FleetSettings
from fleetdiff.readers.weather import read_weather
from fleetdiff.storage.folders import local_copy
from fleetdiff.storage.manifest import OutputRequest
from fleetdiff.tracking.packed_model import load_and_pack
from fleetdiff.workflows.samples import load_fleet, seconds_per_day
from fleetdiff.workflows.writing import Job, WriteSettings, Written, write_output

FLEET_FILE_SUFFIXES = (".yaml", ".yml")


def generate(
    model: str | Path,
    *,
    out: str | Path,
    meters: int | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    scenarios: int | None = None,
    weather: str | Path | None = None,
    seed: int | None = None,
    conditions: Mapping[str, str | float | bool] | None = None,
    workers: int | None = None,
    overwrite: bool = False,
) -> Written:
    """Write `scenarios` runs of `meters` new meters, from `start` to `end` inclusive, to `out`.

    `model` is a model, or a fleet file (.yaml) that mixes several and whose values the options
    override. Seeds, workers and resuming work as in `sample`.
    """
    options = {
        "meters": meters,
        "start": start,
        "end": end,
        "scenarios": scenarios,
        "weather": None if weather is None else str(weather),
        "seed": seed,
    }
    given = {name: value for name, value in options.items() if value is not None}
    settings = _fleet_settings(str(model), given, conditions or {})
    writing = WriteSettings.parse({"workers": workers, "overwrite": overwrite}, "Options")
    return write_output(_job(settings), out, writing)


def _fleet_settings(
    model: str, given: dict[str, Any], conditions: Mapping[str, Any]
) -> FleetSettings:
    if not model.lower().endswith(FLEET_FILE_SUFFIXES):
        if missing := [f"--{name}" for name in ("meters", "start", "end") if name not in given]:
            raise InputError(f"A fleet needs {', '.join(missing)}. Add that, or give a fleet file.")
        components = [{"model": model, "conditions": conditions}]
        return FleetSettings.parse({**given, "components": components}, "Options")
    if conditions:
        raise InputError(f"{model}: a fleet file takes its conditions under each component.")
    with local_copy(model) as file:
        written = FleetSettings.from_yaml(file)
    return FleetSettings.parse(written.model_dump() | given, "Options")


def _job(settings: FleetSettings) -> Job:
    weather = None if settings.weather is None else read_weather(settings.weather)
    components = settings.components
    models, packed = {}, {}
    for name in dict.fromkeys(component.model for component in components):
        models[name], packed[name] = load_and_pack(name)
    fleet = Fleet(settings, models, weather)
    days = settings.scenarios * settings.meters * ((settings.end - settings.start).days + 1)
    scenarios = f"{settings.scenarios:,} scenario{'s' * (settings.scenarios > 1)}"
    meters = f"{settings.meters:,} meter{'s' * (settings.meters > 1)}"
    return Job(
        request=OutputRequest(
            table="fleet",
            models=tuple(packed[component.model].source() for component in components),
            seed=settings.seed,
            settings=_recorded(settings, weather),
            resolution_minutes=fleet.resolution_minutes,
            zone=fleet.zone,
            channels=tuple(fleet.channels),
        ),
        title=f"{scenarios} of {meters}, {settings.start} to {settings.end},",
        source=fleet,
        load=partial(load_fleet, packed, settings, weather),
        work=days * sum(seconds_per_day(models[part.model]) * part.share for part in components),
        warnings=fleet.warnings,
    )


def _recorded(settings: FleetSettings, weather: pd.DataFrame | None) -> dict[str, Any]:
    """Models and weather count by content: a moved alias or an edited file is a new request."""
    recorded = settings.model_dump(
        mode="json", exclude={"seed": True, "components": {"__all__": {"model"}}}
    )
    if weather is not None:
        checksum = hashlib.sha256(weather.to_csv(lineterminator="\n").encode()).hexdigest()
        recorded["weather"] = {"file": Path(recorded["weather"]).name, "checksum": checksum[:16]}
    return recorded

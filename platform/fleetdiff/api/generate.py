"""Generate a fleet of meters over a calendar into a folder of Parquet parts."""

from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from fleetdiff.customers.conditions import Conditions
from fleetdiff.data.notes import counted
from fleetdiff.data.weather import checksum, daily_means
from fleetdiff.errors import InputError
from fleetdiff.fleet.fleet import Fleet
from fleetdiff.fleet.settings import FleetSettings
from fleetdiff.model.model import Model, ModelLike, source_of
from fleetdiff.readers.frames import TableLike, located
from fleetdiff.readers.weather import load_weather
from fleetdiff.storage.manifest import OutputRequest
from fleetdiff.tracking.resolve import load_model
from fleetdiff.workflows.samples import seconds_per_day
from fleetdiff.workflows.writing import OutputJob, WriteSettings, Written, write_output

FLEET_FILE_SUFFIXES = (".yaml", ".yml")


def generate(
    model: ModelLike,
    *,
    out: str | Path,
    meters: int | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    scenarios: int | None = None,
    weather: TableLike | None = None,
    seed: int | None = None,
    conditions: Conditions | None = None,
    workers: int | None = None,
    gpus: float | None = None,
    overwrite: bool = False,
) -> Written:
    """Write a fleet of new customers over a calendar to a folder of Parquet parts, in kW.

    The same call resumes an unfinished folder. A different one is refused without `overwrite`.

    Parameters
    ----------
    model : str, path or Model
        A model, as for `load_model`, or a fleet file (.yaml) that mixes several. The other
        arguments override its values.
    out : path
        The folder, local or s3://.
    meters : int, optional
        How many customers. Required without a fleet file.
    start : str or date, optional
        The first local day, such as "2030-01-01". Required without a fleet file.
    end : str or date, optional
        The last local day, included. Required without a fleet file.
    scenarios : int, optional
        How many times to draw the fleet. By default the fleet file's, or 1.
    weather : frame or path, optional
        Dated weather for every day, with `temperature` in °C. By default the fleet file's, or else
        simulated for each scenario.
    seed : int, optional
        The same seed gives the same values. By default the fleet file's, or 0.
    conditions : mapping, optional
        Attributes that every customer has, such as {"tariff": "night"}. By default a mix.
    workers : int, optional
        Ray actors to use; the values do not depend on it. By default none for a small request, else
        all that fit.
    gpus : float, optional
        0 keeps off GPUs, and 1 asks for them even if none is up. By default a large request uses
        any that torch can.
    overwrite : bool, default False
        Replace what another request wrote in `out`.

    Returns
    -------
    Written
        The `folder`, its `rows` and `parts`, and any `warnings`.
    """
    file = None if weather is None else located(weather, "weather")
    options = {"meters": meters, "start": start, "end": end, "scenarios": scenarios, "seed": seed}
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    given |= {"weather": str(file)} if file else {}
    writing = WriteSettings.parse(
        {"workers": workers, "gpus": gpus, "overwrite": overwrite}, "Options"
    )
    if isinstance(model, str | Path) and str(model).lower().endswith(FLEET_FILE_SUFFIXES):
        if conditions:
            raise InputError(f"{model}: a fleet file takes its conditions under each component.")
        written = FleetSettings.from_yaml(model).model_dump()
        settings = FleetSettings.parse(written | given, "Options")
        models = {part.model: load_model(part.model) for part in settings.components}
    else:
        if missing := [f"--{name}" for name in ("meters", "start", "end") if name not in given]:
            raise InputError(f"A fleet needs {', '.join(missing)}. Add that, or give a fleet file.")
        name = model.name if isinstance(model, Model) else str(model)
        components = [{"model": name, "conditions": conditions or {}}]
        settings = FleetSettings.parse(given | {"components": components}, "Options")
        models = {name: load_model(model)}
    zone = models[settings.components[0].model].card.zone
    table, cautions = None, [text for each in models.values() for text in each.cautions]
    if settings.weather is not None:
        needed = dict.fromkeys(name for each in models.values() for name in each.card.weather)
        read = load_weather(file or settings.weather, zone, needed, settings.years)
        table, cautions = read.table, [*cautions, *read.cautions]
        if not any(each.pipeline.hourly_weather for each in models.values()):
            table = daily_means(table)
    return write_output(_job(settings, models, table, cautions), out, writing)


def _job(
    settings: FleetSettings,
    models: dict[str, Model],
    weather: pd.DataFrame | None,
    cautions: list[str],
) -> OutputJob:
    components = settings.components
    fleet = Fleet(settings, {name: model.pipeline for name, model in models.items()}, weather)
    days = settings.scenarios * settings.meters * fleet.days_drawn
    size = f"{counted(settings.scenarios, 'scenario')} of {counted(settings.meters, 'meter')}"
    return OutputJob(
        request=OutputRequest(
            table="fleet",
            models=tuple(source_of(models[part.model]) for part in components),
            seed=settings.seed,
            settings=_recorded(settings, weather),
            resolution_minutes=fleet.resolution_minutes,
            zone=fleet.zone,
            channels=tuple(fleet.channels),
        ),
        title=f"{size}, {settings.start} to {settings.end},",
        source=fleet,
        work=days * sum(seconds_per_day(models[part.model]) * part.share for part in components),
        warnings=[*cautions, *fleet.warnings],
    )


def _recorded(settings: FleetSettings, weather: pd.DataFrame | None) -> dict[str, Any]:
    """Models and weather count by content: a moved alias or an edited file is a new request."""
    recorded = settings.model_dump(
        mode="json", exclude={"seed": True, "components": {"__all__": {"model"}}}
    )
    if weather is not None:
        recorded["weather"] = {
            "file": Path(recorded["weather"]).name,
            "checksum": checksum(weather),
        }
    return recorded

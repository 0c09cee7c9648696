"""What a model says of itself. Reading it needs no torch."""

import json
from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import Field

from fleetdiff.data.days import SplitSettings
from fleetdiff.errors import InputError
from fleetdiff.model.settings import Recipe
from fleetdiff.settings import Settings

FORMAT_VERSION = 1
CARD_FILE = "model.json"
RESTORE = "Restore the folder from a copy, or train the model again."


class Card(Settings):
    format_version: int = FORMAT_VERSION
    unit: Literal["kW"] = "kW"
    resolution_minutes: int = Field(ge=1, le=1440)
    zone: str
    channels: tuple[str, ...]
    fingerprint: str  # of all the days, held-out ones included
    split: SplitSettings
    settings: Recipe
    first_date: date
    last_date: date
    days: int  # trained on
    meters: int
    holidays: str | None
    weather: tuple[str, ...]
    attributes: tuple[str, ...]
    parameters: int
    iterations: int
    seconds: float
    sampler: Literal["fast", "solver", "paper"]  # the default one
    passes: int  # through the network, for each day that it draws
    metrics: dict[str, float]
    notes: tuple[str, ...]


def read_card(folder: str | Path) -> Card:
    file = Path(folder, CARD_FILE)
    try:
        values = json.loads(file.read_bytes())
        version = int(values["format_version"])
    except FileNotFoundError:
        raise InputError(
            f"{folder} is not a model folder: it has no {CARD_FILE}. Check the path."
        ) from None
    except (OSError, ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise InputError(f"{file} is damaged ({error}). {RESTORE}") from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{folder} has model format {version}, and this fleetdiff reads up to "
            f"{FORMAT_VERSION}. Upgrade fleetdiff."
        )
    try:
        return Card.parse(values, f"{file} is damaged")
    except InputError as error:
        raise InputError(f"{error}. {RESTORE}") from None

"""Model format 1: a folder of JSON and safetensors, so loading one runs no code from it."""

import hashlib
import json
import typing
from collections.abc import Mapping
from typing import Any

import numpy as np
from safetensors import SafetensorError
from safetensors import numpy as safetensors

from fleetdiff.calibration.per_customer import CustomerCalibration
from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.attributes import Attributes
from fleetdiff.customers.copula import ResidualCopula
from fleetdiff.customers.daily_mean import DailyMeanModel
from fleetdiff.customers.population import Population
from fleetdiff.customers.weather_generator import WeatherGenerator
from fleetdiff.data.calendar import DayCovariates
from fleetdiff.data.scaling import Scaling
from fleetdiff.errors import InputError
from fleetdiff.model.card import CARD_FILE, RESTORE, Card, read_card
from fleetdiff.model.pipeline import Learned, SamplerSpec
from fleetdiff.storage.folders import Files
from fleetdiff.storage.location import Location

ARRAYS_FILE = "arrays.safetensors"
VALUES_FILE = "values.json"
CHECKSUMS_FILE = "checksums.json"

# The stored keys of each class, which never change. `key=field` where its field is named otherwise.
# Weights are stored under the names of the networks' layers, so those cannot change either.
KEYS: dict[type, str] = {
    Learned: "population samplers weights own_marginals=customer_calibrations calibrations",
    Population: "scaling climate southern meters dates date_days parent_days=donor_days "
    "habits=profile_features blur=jitter attributes attribute_features levels=daily_means "
    "level_calibration=daily_mean_calibration memory=copula mean_kw peak_kw",
    Scaling: "kind centre spread=scale knee least signed",
    WeatherGenerator: "columns low high centre spread=std normal swing persistence mixing",
    DayCovariates: "day_of_year weekday holiday weather",
    Attributes: "names labels values",
    DailyMeanModel: "response residuals",
    ResidualCopula: "persistence shared own mixing knows_sequence knows_sharing",
    SamplerSpec: "method sigmas network spread=noise_scale float32",
    CustomerCalibration: "maps",
    Calibration: "source target has_zeros ceiling",
}


def encode(card: Card, learned: Learned) -> Files:
    """The folder's files, in the order of writing: one that is cut short has no card."""
    arrays: dict[str, np.ndarray] = {}
    files = {VALUES_FILE: json.dumps(_flattened(learned, "", arrays), indent=1).encode()}
    files[ARRAYS_FILE] = safetensors.save(arrays)
    files[CARD_FILE] = card.model_dump_json(indent=1).encode()
    checksums = {name: _checksum(content) for name, content in files.items()}
    return {CHECKSUMS_FILE: json.dumps(checksums).encode()} | files


def read(folder: Location) -> tuple[Card, Learned]:
    card, name = read_card(folder), CHECKSUMS_FILE
    try:
        checksums, files = json.loads((folder / name).read_bytes()), {}
        for name in (ARRAYS_FILE, VALUES_FILE, CARD_FILE):
            files[name] = (folder / name).read_bytes()
            if _checksum(files[name]) != checksums[name]:
                raise ValueError("it is not as it was saved")
        arrays = safetensors.load(files[ARRAYS_FILE])
        return card, _rebuilt(Learned, json.loads(files[VALUES_FILE]), "", arrays)
    except (ValueError, LookupError, TypeError, RecursionError, SafetensorError) as error:
        cause = error if (folder / name).exists() else "it is missing"
        raise InputError(f"{folder / name} is damaged ({cause}). {RESTORE}") from None


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()  # Git may rewrite line ends


def _fields(kind: type) -> dict[str, str]:
    """The field that each stored key stands for."""
    return {entry.split("=")[0]: entry.split("=")[-1] for entry in KEYS[kind].split()}


def _flattened(value: Any, path: str, arrays: dict[str, np.ndarray]) -> Any:
    """The value for JSON, with null in place of each array, which goes into `arrays`."""
    if isinstance(value, np.ndarray):
        arrays[path] = np.ascontiguousarray(value)
        return None
    if type(value) in KEYS:
        value = {key: getattr(value, field) for key, field in _fields(type(value)).items()}
    if isinstance(value, dict):
        return {key: _flattened(part, f"{path}/{key}", arrays) for key, part in value.items()}
    return value


def _rebuilt(kind: Any, value: Any, path: str, arrays: Mapping[str, np.ndarray]) -> Any:
    def part(kind: Any, key: str) -> Any:
        return _rebuilt(kind, value[key], f"{path}/{key}", arrays)

    if kind is np.ndarray:
        return arrays[path]
    if kind in KEYS:
        kinds = typing.get_type_hints(kind)
        return kind(**{field: part(kinds[field], key) for key, field in _fields(kind).items()})
    if isinstance(value, list):
        return tuple(_rebuilt(None, each, path, arrays) for each in value)
    return {key: part(kind.__args__[1], key) for key in value} if isinstance(value, dict) else value

"""A model folder: JSON and safetensors, so loading one runs no code from it.

Each format has a table of the stored keys of its classes, which never change. An entry is
`key=field` where the field is named otherwise. Weights are stored under the names of the networks'
layers, so those cannot change either.
"""

import hashlib
import json
import typing
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from safetensors import SafetensorError
from safetensors import numpy as safetensors

from fleetdiff.data.days import MINUTES_PER_DAY
from fleetdiff.errors import InputError
from fleetdiff.model import format_2
from fleetdiff.model.card import CARD_FILE, RESTORE, read_card
from fleetdiff.model.format_1 import pipeline as format_1
from fleetdiff.model.generator import AnyGenerator
from fleetdiff.model.paper import PaperLearned, PaperPipeline
from fleetdiff.model.pipeline import Pipeline
from fleetdiff.model.population_generator import CustomerLearned
from fleetdiff.model.refined import RefinedLearned, RefinedPipeline
from fleetdiff.model.settings import block_of
from fleetdiff.storage.location import Files, Location

ARRAYS_FILE = "arrays.safetensors"
VALUES_FILE = "values.json"
CHECKSUMS_FILE = "checksums.json"
KEYS = {1: format_1.KEYS, 2: format_2.KEYS}


def encode(model: AnyGenerator) -> Files:
    """The folder's files, in the order of writing: one that is cut short has no card."""
    codec = _Codec(KEYS[model.card.format_version])
    files = {VALUES_FILE: json.dumps(codec.flattened(model.learned, ""), indent=1).encode()}
    files[ARRAYS_FILE] = safetensors.save(codec.arrays)
    later_keys = {"unseen_ranks", "device"} if model.card.format_version == 1 else None
    files[CARD_FILE] = model.card.model_dump_json(indent=1, exclude=later_keys).encode()
    checksums = {name: _checksum(content) for name, content in files.items()}
    return {CHECKSUMS_FILE: json.dumps(checksums).encode()} | files


def read(folder: Location) -> AnyGenerator:
    card, name = read_card(folder), CHECKSUMS_FILE
    kinds: tuple[type, type[AnyGenerator]] = CustomerLearned, Pipeline
    if card.format_version == 1:
        kinds = format_1.Learned1, format_1.Pipeline1
    elif card.settings.preset == "paper":
        kinds = PaperLearned, PaperPipeline
    elif block_of(card.settings, MINUTES_PER_DAY // card.resolution_minutes) > 1:
        kinds = RefinedLearned, RefinedPipeline
    try:
        checksums, files = json.loads((folder / name).read_bytes()), {}
        for name in (ARRAYS_FILE, VALUES_FILE, CARD_FILE):
            files[name] = (folder / name).read_bytes()
            if _checksum(files[name]) != checksums[name]:
                raise ValueError("it is not as it was saved")
        codec = _Codec(KEYS[card.format_version], safetensors.load(files[ARRAYS_FILE]))
        return kinds[1](card, codec.rebuilt(kinds[0], json.loads(files[VALUES_FILE]), ""))
    except (ValueError, LookupError, TypeError, RecursionError, SafetensorError) as error:
        cause = error if (folder / name).exists() else "it is missing"
        raise InputError(f"{folder / name} is damaged ({cause}). {RESTORE}") from None


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()  # Git may rewrite line ends


@dataclass(frozen=True)
class _Codec:
    keys: Mapping[type, str]
    arrays: dict[str, np.ndarray] = field(default_factory=dict)

    def flattened(self, value: Any, path: str) -> Any:
        """The value for JSON, with null in place of each array, which goes into `arrays`."""
        if isinstance(value, np.ndarray):
            self.arrays[path] = np.ascontiguousarray(value)
            return None
        if type(value) in self.keys:
            value = {key: getattr(value, name) for key, name in self._fields(type(value)).items()}
        if isinstance(value, dict):
            return {key: self.flattened(part, f"{path}/{key}") for key, part in value.items()}
        return value

    def rebuilt(self, kind: Any, value: Any, path: str) -> Any:
        def part(kind: Any, key: str) -> Any:
            return self.rebuilt(kind, value[key], f"{path}/{key}")

        if kind is np.ndarray:
            return self.arrays[path]
        if kind in self.keys:
            kinds = typing.get_type_hints(kind)
            return kind(
                **{name: part(kinds[name], key) for key, name in self._fields(kind).items()}
            )
        if isinstance(value, list):
            return tuple(self.rebuilt(None, each, path) for each in value)
        if isinstance(value, dict):
            return {key: part(kind.__args__[1], key) for key in value}
        return value

    def _fields(self, kind: type) -> dict[str, str]:
        """The field that each stored key stands for."""
        return {entry.split("=")[0]: entry.split("=")[-1] for entry in self.keys[kind].split()}

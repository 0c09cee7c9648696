"""A model's folder: JSON and safetensors only, so loading one runs no code from it."""

import hashlib
import json
import typing
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from safetensors import numpy as safetensors

from fleetdiff.errors import InputError
from fleetdiff.model.card import CARD_FILE, RESTORE, Card, read_card

ARRAYS_FILE = "arrays.safetensors"
VALUES_FILE = "values.json"
CHECKSUMS_FILE = "checksums.json"
CHECKED_FILES = (ARRAYS_FILE, VALUES_FILE, CARD_FILE)


def write_folder(folder: Path, card: Card, state: object) -> None:
    """`state` is a dataclass of arrays, plain values, dicts of those, and other such classes."""
    arrays: dict[str, np.ndarray] = {}
    contents = {VALUES_FILE: json.dumps(_flattened(state, "", arrays), indent=1).encode()}
    contents[ARRAYS_FILE] = safetensors.save(arrays)
    contents[CARD_FILE] = card.model_dump_json(indent=1).encode()
    checksums = {name: _checksum(content) for name, content in contents.items()}
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in ({CHECKSUMS_FILE: json.dumps(checksums).encode()} | contents).items():
        (folder / name).write_bytes(content)


def read_folder(folder: Path, kind: type) -> tuple[Card, Any]:
    card = read_card(folder)
    name = CHECKSUMS_FILE
    try:
        checksums, contents = json.loads((folder / name).read_bytes()), {}
        for name in CHECKED_FILES:
            contents[name] = (folder / name).read_bytes()
            if _checksum(contents[name]) != checksums[name]:
                raise ValueError("it is not as it was saved")
        arrays = safetensors.load(contents[ARRAYS_FILE])
        return card, _rebuilt(kind, json.loads(contents[VALUES_FILE]), "", arrays)
    except Exception as error:  # whatever a damaged file provokes in its parser
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{folder / name} is damaged ({cause}). {RESTORE}") from None


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()  # Git may rewrite line ends


def _flattened(value: Any, path: str, arrays: dict[str, np.ndarray]) -> Any:
    """The value for JSON, with null in place of each array, which goes into `arrays`."""
    if isinstance(value, np.ndarray):
        arrays[path] = np.ascontiguousarray(value)
        return None
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, dict):
        return {name: _flattened(part, f"{path}/{name}", arrays) for name, part in value.items()}
    return value


def _rebuilt(kind: Any, value: Any, path: str, arrays: Mapping[str, np.ndarray]) -> Any:
    if kind is np.ndarray:
        return arrays[path]
    if isinstance(value, list):
        return tuple(_rebuilt(None, part, path, arrays) for part in value)
    if not isinstance(value, dict):
        return value
    is_dict = typing.get_origin(kind) is dict
    kinds = dict.fromkeys(value, kind.__args__[1]) if is_dict else typing.get_type_hints(kind)
    return kind(
        **{name: _rebuilt(kinds[name], value[name], f"{path}/{name}", arrays) for name in kinds}
    )

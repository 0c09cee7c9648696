"""A model folder as bytes, which reach any node without a shared disk."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from fleetdiff.model.model import Model
from fleetdiff.storage.folder_bytes import Files, unpacked
from fleetdiff.storage.manifest import SourceModel
from fleetdiff.tracking.resolve import resolve_model

MODEL_SUFFIXES = (".json", ".safetensors")


@dataclass(frozen=True)
class PackedModel:
    name: str
    version: int | None
    files: Files = field(repr=False)

    def load(self, device: str = "cpu") -> Model:
        with unpacked(self.files) as folder:
            return Model.load(folder).to(device)

    def source(self) -> SourceModel:
        checksum = hashlib.sha256()
        for name, content in sorted(self.files.items()):
            checksum.update(name.encode())
            checksum.update(content)
        return SourceModel(name=self.name, version=self.version, checksum=checksum.hexdigest())


def load_and_pack(reference: str | Path) -> tuple[Model, PackedModel]:
    """Load from the folder itself first, so that a damaged model is named where it lies."""
    found = resolve_model(reference)
    model = Model.load(found.folder)
    files = (file for file in found.folder.iterdir() if file.suffix in MODEL_SUFFIXES)
    contents = {file.name: file.read_bytes() for file in files}
    return model, PackedModel(found.name, found.version, contents)

"""Where a model's latest checkpoint waits, and then the model itself until it is registered."""

import io
import shutil
import zipfile
from dataclasses import dataclass

from fleetdiff.errors import InputError
from fleetdiff.model.model import Model
from fleetdiff.storage.location import Files, Location


@dataclass(frozen=True)
class WorkFolder:
    place: Location

    @property
    def model(self) -> Location:
        return self.place / "model"

    def check_writable(self) -> None:
        (self.place / "started").write_bytes(b"")

    def save_checkpoint(self, files: Files) -> None:
        """As one file, so that a crash leaves the old checkpoint or the new, never a mix."""
        with self._checkpoint.writing() as draft, zipfile.ZipFile(draft, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)

    def saved_checkpoint(self) -> Files | None:
        """None if there is none, or it is damaged."""
        if not self._checkpoint.exists():
            return None
        try:
            with zipfile.ZipFile(io.BytesIO(self._checkpoint.read_bytes())) as archive:
                return {name: archive.read(name) for name in archive.namelist()}
        except zipfile.BadZipFile:
            return None

    def saved_model(self) -> Model | None:
        """None if there is none, or it is not whole."""
        try:
            return Model.load(self.model.uri)
        except InputError:
            return None

    def clear(self) -> None:
        if self.place.is_remote:
            for file in self.place.files(recursive=True):
                file.delete()
        else:
            shutil.rmtree(self.place.path, ignore_errors=True)

    @property
    def _checkpoint(self) -> Location:
        return self.place / "checkpoint.zip"

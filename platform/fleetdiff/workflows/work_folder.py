"""Where a model's latest checkpoint waits, and then the model itself until it is registered."""

import io
import shutil
import zipfile
from dataclasses import dataclass

from fleetdiff.storage.folder_bytes import Files
from fleetdiff.storage.location import Location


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

    def save_model(self, files: Files) -> None:
        for name, content in files.items():
            (self.model / name).write_bytes(content)
        self._model_is_whole.write_bytes(b"")

    def saved_model(self) -> Files | None:
        if not self._model_is_whole.exists():
            return None
        return {file.name: file.read_bytes() for file in self.model.files()} or None

    def clear(self) -> None:
        self._model_is_whole.delete()
        if self.place.is_remote:
            for file in self.place.files(recursive=True):
                file.delete()
        else:
            shutil.rmtree(self.place.path, ignore_errors=True)

    @property
    def _checkpoint(self) -> Location:
        return self.place / "checkpoint.zip"

    @property
    def _model_is_whole(self) -> Location:
        return self.place / "trained"

"""A file or folder on the local disk or in S3, behind one small interface."""

import os
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
from pyarrow import fs

from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.storage.s3 import S3_ADVICE, S3_SCHEME, s3_filesystem

UNFINISHED_SUFFIX = ".unfinished"

Files = dict[str, bytes]  # a flat folder in memory, by file name


@dataclass(frozen=True, order=True)
class Location:
    """Only text, so it can travel to another node, which connects with its own credentials."""

    uri: str

    @classmethod
    def of(cls, place: "str | Path | Location") -> "Location":
        """Take a local path, made absolute, or an `s3://bucket/key` URI."""
        text = str(place)
        if text.startswith(S3_SCHEME):
            if not text.removeprefix(S3_SCHEME).partition("/")[0]:
                raise InputError(f"{text}: no bucket is named. Write s3://bucket/folder.")
            return cls(text.rstrip("/"))
        if not text or "\0" in text or "://" in text or text.startswith("s3:/"):
            raise InputError(f"{text!r}: not a place fleetdiff knows. Give a path or an s3:// URI.")
        return cls(os.path.abspath(os.path.expanduser(text)))  # noqa: PTH100, PTH111

    def __str__(self) -> str:
        return self.uri

    def __truediv__(self, name: str) -> "Location":
        return Location(f"{self.uri}/{name}" if self.is_remote else str(Path(self.uri, name)))

    @property
    def is_remote(self) -> bool:
        return self.uri.startswith(S3_SCHEME)

    @property
    def path(self) -> str:
        """The path within `filesystem`; pyarrow's readers take the two together."""
        return self.uri.removeprefix(S3_SCHEME)

    @property
    def filesystem(self) -> fs.FileSystem:
        if self.is_remote:
            return s3_filesystem(bucket=self.path.partition("/")[0])
        return fs.LocalFileSystem()

    @property
    def name(self) -> str:
        return Path(self.path).name

    def exists(self) -> bool:
        return self._info().type != fs.FileType.NotFound

    def is_folder(self) -> bool:
        return self._info().type == fs.FileType.Directory

    def size(self) -> int:
        return int(self._info().size or 0)

    def stamp(self) -> tuple[int | None, ...]:
        """It changes when the file does. Locally, also if its size and time are put back."""
        info = self._info()
        with self._explaining_reads():
            changed = None if self.is_remote else Path(self.uri).stat().st_ctime_ns
        return info.size, info.mtime_ns, changed

    def files(self, *, recursive: bool = False) -> list["Location"]:
        """The files in this folder, sorted; none if there is no such folder."""
        selector = fs.FileSelector(self.path, allow_not_found=True, recursive=recursive)
        with self._explaining_reads():
            found = self.filesystem.get_file_info(selector)
        scheme = S3_SCHEME if self.is_remote else ""
        return sorted(Location.of(scheme + info.path) for info in found if info.is_file)

    def open(self) -> pa.NativeFile:
        """A seekable binary file, to be closed by the caller."""
        with self._explaining_reads():
            return self.filesystem.open_input_file(self.path)

    def read_bytes(self) -> bytes:
        with self.open() as file, self._explaining_reads():
            return bytes(file.read())

    def write_bytes(self, data: bytes) -> None:
        with self.writing() as draft:
            draft.write_bytes(data)

    def write_chunks(self, chunks: Iterable[bytes]) -> None:
        """They go to S3 as they come, so a failure may leave a part of the file there."""
        with ExitStack() as stack:
            stack.enter_context(self.explaining_writes())
            if self.is_remote:
                file = stack.enter_context(self.filesystem.open_output_stream(self.path, None))
            else:
                file = stack.enter_context(stack.enter_context(self.writing()).open("wb"))
            for chunk in chunks:
                file.write(chunk)

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """A local path to write to. The file appears here whole when the block ends, or never."""
        folder = Path(tempfile.gettempdir()) if self.is_remote else Path(self.uri).parent
        draft = folder / f".{self.name[:100]}.{uuid.uuid4().hex[:8]}{UNFINISHED_SUFFIX}"
        with self.explaining_writes():
            folder.mkdir(parents=True, exist_ok=True)
            try:
                yield draft
                self._publish(draft)
            finally:
                draft.unlink(missing_ok=True)

    def delete(self) -> None:
        """Remove this file, if it is there."""
        with self.explaining_writes():
            if not self.is_remote:
                Path(self.uri).unlink(missing_ok=True)
            elif self.exists():
                self.filesystem.delete_file(self.path)

    @contextmanager
    def explaining_writes(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            advice = S3_ADVICE if self.is_remote else "Check the free space and the permissions."
            raise FleetdiffError(f"Could not write {self}: {_cause(error)}. {advice}") from error

    @contextmanager
    def _explaining_reads(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            raise InputError(f"{self}: no such file. Check the path.") from None
        except (OSError, pa.ArrowInvalid) as error:
            if self.is_remote and isinstance(error, OSError):
                raise FleetdiffError(f"Could not read {self}: {error}. {S3_ADVICE}") from error
            raise InputError(f"{self}: {_cause(error)}. Check the path.") from None

    def _info(self) -> fs.FileInfo:
        with self._explaining_reads():
            return self.filesystem.get_file_info(self.path)

    def _publish(self, draft: Path) -> None:
        if self.is_remote:
            fs.copy_files(
                str(draft),
                self.path,
                source_filesystem=fs.LocalFileSystem(),
                destination_filesystem=self.filesystem,
            )
            return
        with draft.open("rb+") as file:
            os.fsync(file.fileno())  # or a power cut could leave the new name on no content
        draft.replace(self.uri)


def output_folder(place: "str | Path | Location") -> Location:
    folder = Location.of(place)
    if folder.exists() and not folder.is_folder():
        raise InputError(f"{folder}: this is a file. Give a folder for the output.")
    return folder


def _cause(error: Exception) -> str:
    code = getattr(error, "errno", None)
    return os.strerror(code) if code else str(error).rstrip(".")

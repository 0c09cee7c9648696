"""Find the files that the user means, and open them through any compression or archive."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, Any, cast

import pyarrow as pa

from fleetdiff.errors import InputError
from fleetdiff.readers.frames import Frame, Tables, listed_tables
from fleetdiff.storage.location import Location
from fleetdiff.storage.manifest import is_output, part_files, read_manifest
from fleetdiff.storage.patterns import matching

MOST_NESTING = 4
MOST_MEMBERS = 100_000
MOST_EXPANSION = 500  # times the packed size, once past SMALL_BYTES
SMALL_BYTES = 64 << 20
MOST_BYTES_IN_MEMORY = 1 << 30
HEAD_BYTES = 4096
DATA_SUFFIXES = {
    *(".csv", ".tsv", ".txt", ".dat", ".nem12", ".mdff", ".epw", ".tm2"),
    *(".xml", ".xlsx", ".xlsm", ".xls"),
    *(".parquet", ".pq", ".hdf5", ".h5", ".zip", ".tar", ".tgz", ".gz", ".bz2", ".xz", ".zst"),
}
_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda file: pa.CompressedInputStream(file, "zstd"),
}


@dataclass(frozen=True)
class Source:
    file: Location | Frame
    is_named: bool  # by the user, rather than found in a folder


@dataclass(frozen=True)
class ByteStream:
    """A plain file's bytes, from the start."""

    name: str
    head: bytes
    file: IO[bytes]
    is_member: bool = False

    def seekable(self) -> IO[bytes]:
        """Formats with an index at the end are unpacked into memory first."""
        if self.file.seekable():
            return self.file
        content = self.file.read(MOST_BYTES_IN_MEMORY + 1)
        if len(content) > MOST_BYTES_IN_MEMORY:
            raise InputError("unpacks to more than 1 GB. Unpack it first.")
        return io.BytesIO(content)


def find_sources(files: Tables) -> list[Source]:
    sources: dict[Location | Frame, Source] = {}
    for file in listed_tables(files):
        if isinstance(file, Frame):
            sources[file] = Source(file, is_named=True)
            continue
        places = matching(file)
        if not places:
            raise InputError(f"{file}: no such file. Check the path.")
        for place in places:
            is_folder = place.is_folder()
            for found in _in_folder(place) if is_folder else [place]:
                sources.setdefault(found, Source(found, not is_folder and len(places) == 1))
    if not sources:
        raise InputError("No meter file was given. Name a file, a folder or a pattern.")
    return list(sources.values())


def _in_folder(folder: Location) -> list[Location]:
    if is_output(folder):
        if read_manifest(folder).table != "fleet":
            raise InputError(
                f"{folder}: holds sampled days, which have no dates. "
                "Give a folder that `fleetdiff generate` wrote."
            )
        return part_files(folder)
    files = [
        file for file in folder.files(recursive=True) if _is_data(file.uri.removeprefix(folder.uri))
    ]
    if not files:
        raise InputError(f"{folder}: no meter files in this folder. Check the path.")
    return files


def _is_data(name: str) -> bool:
    """Markets name files as in `NEM12#1#MDP#RETAILER` or `meters.V01`. `a.csv.1` is a copy."""
    path = PurePosixPath(name)
    hidden = any(part.startswith((".", "_", "~$")) and part != ".." for part in path.parts)
    is_open = not (path.suffix[1:].isalpha() or has_data_suffix(path.stem)) or "#" in path.name
    return not (hidden or name.endswith(("/", "~"))) and (has_data_suffix(name) or is_open)


def has_data_suffix(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in DATA_SUFFIXES


def streams(file: Location | Frame) -> Iterator[ByteStream]:
    """The file, or each file inside it. Members are only ever read, never written to disk."""
    with file.open() as opened:
        allowance = [max(SMALL_BYTES, MOST_EXPANSION * opened.size())]
        head = opened.read(HEAD_BYTES)
        opened.seek(0)
        yield from _unpacked(ByteStream(str(file), head, opened), allowance, 0)


def _unpacked(stream: ByteStream, allowance: list[int], depth: int) -> Iterator[ByteStream]:
    if depth > MOST_NESTING:
        raise InputError(f"archives nested more than {MOST_NESTING} deep. Unpack them first.")
    decompress = next(
        (how for mark, how in _DECOMPRESSORS.items() if stream.head.startswith(mark)), None
    )
    if decompress:
        inner = _metered(stream.name, decompress(stream.file), allowance, stream.is_member)
        yield from _unpacked(inner, allowance, depth + 1)
    elif stream.head.startswith(b"PK\x03\x04"):
        yield from _zip_members(stream, allowance, depth)
    elif stream.head[257:262] == b"ustar":
        with tarfile.open(fileobj=stream.file, mode="r|") as archive:
            for count, member in enumerate(archive):
                _check_members(count)
                if member.isfile() and _is_data(member.name):
                    file = archive.extractfile(member)
                    inner = _metered(f"{stream.name}/{member.name}", file, [member.size], True)
                    yield from _unpacked(inner, allowance, depth + 1)
    else:
        yield stream


def _zip_members(stream: ByteStream, allowance: list[int], depth: int) -> Iterator[ByteStream]:
    whole = stream.seekable()
    archive = zipfile.ZipFile(whole)
    _check_members(len(archive.namelist()))
    if "[Content_Types].xml" in archive.namelist():
        whole.seek(0)
        yield ByteStream(stream.name, stream.head, whole, stream.is_member)
        return
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        if member.flag_bits & 1:
            raise InputError("protected by a password. Unpack it first.")
        if _is_data(member.filename):
            name = f"{stream.name}/{member.filename}"
            inner = _metered(name, archive.open(member), allowance, True)
            yield from _unpacked(inner, allowance, depth + 1)


def _check_members(count: int) -> None:
    if count > MOST_MEMBERS:
        raise InputError(f"an archive of more than {MOST_MEMBERS:,} files. Split it.")


def _metered(name: str, file: Any, allowance: list[int], is_member: bool) -> ByteStream:
    buffered = io.BufferedReader(_Metered(file, allowance), HEAD_BYTES)
    return ByteStream(name, buffered.peek(HEAD_BYTES), cast(IO[bytes], buffered), is_member)


class _Metered(io.RawIOBase):
    """Stops a small archive from unpacking without end."""

    def __init__(self, file: IO[bytes], allowance: list[int]) -> None:
        self._file, self._allowance = file, allowance

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        content = self._file.read(min(len(buffer), 1 << 23))
        self._allowance[0] -= len(content)
        if self._allowance[0] < 0:
            raise InputError(f"unpacks to over {MOST_EXPANSION} times its size. Unpack it first.")
        buffer[: len(content)] = content
        return len(content)

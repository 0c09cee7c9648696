"""A flat folder as bytes, the form in which checkpoints and models pass between nodes."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

Files = dict[str, bytes]


def packed(folder: Path) -> Files:
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def saved_by(save: Callable[[Path], object]) -> Files:
    with tempfile.TemporaryDirectory(prefix="fleetdiff-") as scratch:
        save(Path(scratch))
        return packed(Path(scratch))


@contextmanager
def unpacked(files: Files) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="fleetdiff-") as scratch:
        for name, content in files.items():
            Path(scratch, Path(name).name).write_bytes(content)
        yield Path(scratch)

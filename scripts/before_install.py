"""Refuse a Python that is too old, and say if pip is about to download CUDA.

It runs before anything is installed, so it keeps to the syntax of old Pythons.
Usage: before_install.py python|torch
"""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CUDA_NOTICE = """\
pip is about to download PyTorch with NVIDIA's CUDA libraries: about 3 GB, and over 5 GB on disk.
Without an NVIDIA GPU you do not need them. For the CPU build, press Ctrl-C and run
  make install TORCH_INDEX=URL
with the address of the CPU wheels from PyTorch's installation guide."""


def too_old(version: "tuple[int, ...]") -> "str | None":
    needed = re.findall(r'requires-python = ">=(\d+)\.(\d+)', (ROOT / "pyproject.toml").read_text())
    if version[:2] >= tuple(map(int, needed[0])):
        return None
    return (
        "fleetdiff needs Python {0}.{1} or later, and this is {2}.{3}. "
        "Name a newer one, as in: make install PYTHON=python{0}.{1}"
    ).format(*(needed[0] + tuple(version[:2])))


def downloads_cuda() -> bool:
    """On Linux the default build of torch has CUDA, and a CPU build has a version like 2.1+cpu."""
    pinned = re.findall(r"torch==(\S+)", (ROOT / "constraints.txt").read_text())[0]
    if sys.platform != "linux" or "Version: " + pinned in _pip("show", "torch"):
        return False
    return pinned + "+cpu" not in _pip("index", "versions", "torch")


def _pip(*arguments: str) -> str:
    command = [sys.executable, "-m", "pip", *arguments]
    return subprocess.run(command, capture_output=True, text=True).stdout


if __name__ == "__main__":
    if sys.argv[1] == "python":
        sys.exit(too_old(sys.version_info[:2]))
    if downloads_cuda():
        print(CUDA_NOTICE, file=sys.stderr)

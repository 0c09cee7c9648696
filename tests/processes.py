"""Starting, watching and killing the real processes of a test."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

FLEETDIFF = [sys.executable, "-m", "fleetdiff"]
PRIVATE_MOUNTS = ["unshare", "--map-root-user", "--mount"]
PATIENCE_SECONDS = 300  # only ever used up by a test that fails


@contextmanager
def started(command, **options):
    """A process that, with all its descendants, does not outlive the block."""
    with subprocess.Popen([str(word) for word in command], text=True, **options) as process:
        try:
            yield process
        finally:
            kill_tree(process)


def kill_tree(process):
    if process.poll() is not None:
        return
    root = psutil.Process(process.pid)
    for member in [root, *root.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()


def wait_for(condition, what, process=None, pause=0.05):
    """The first true value of `condition()`, which `process` must live to bring about."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        began = time.monotonic()
        if value := condition():
            return value
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        assert process is None or process.poll() is None, f"{process.args} ended before {what}."
        # A costly condition, asked without rest, would take the core that the work needs.
        time.sleep(min(max(pause, 10 * (time.monotonic() - began)), 1))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def can_mount():
    """Whether a process may mount a file system that only it sees."""
    try:
        trial = [*PRIVATE_MOUNTS, "mount", "-t", "tmpfs", "tmpfs", "/tmp"]
        return subprocess.run(trial, capture_output=True).returncode == 0
    except FileNotFoundError:
        return False

"""One cluster for the streams and servers of a process, which may close in any order."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from fleetdiff.distributed.session import ray_cluster

_lock = threading.RLock()  # a forgotten stream may be collected while this is held
_cluster = ExitStack()
_leases = 0


@contextmanager
def leased_cluster() -> Iterator[None]:
    """Like `ray_cluster`, but it ends with the last block, not with the one that started it."""
    global _leases
    with _lock:
        if not _leases:
            _cluster.enter_context(ray_cluster())
        _leases += 1
    try:
        yield
    finally:
        with _lock:
            _leases -= 1
            if not _leases:
                _cluster.close()

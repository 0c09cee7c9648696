"""Batches whose rounding does not depend on the request or on the number of cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import torch


def in_batches(draw: Callable[[np.ndarray], np.ndarray], out: np.ndarray, size: int) -> None:
    """Fill `out` with what `draw` gives for each batch of its rows.

    Rounding depends on a batch's shape and on the threads that share it. So every batch is
    filled up to one size, and has one thread.
    """

    def fill(first: int) -> None:
        rows = np.minimum(np.arange(first, first + size), len(out) - 1)
        out[first : first + size] = draw(rows)[: len(out) - first]

    firsts, threads = range(0, len(out), size), torch.get_num_threads()
    if threads == 1:
        for first in firsts:
            fill(first)
        return
    try:  # a pool for each call, since a lasting one would not survive a fork
        with ThreadPoolExecutor(threads, initializer=torch.set_num_threads, initargs=(1,)) as pool:
            list(pool.map(fill, firsts))
    finally:
        torch.set_num_threads(threads)

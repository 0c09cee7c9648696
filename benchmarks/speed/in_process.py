"""The machine, the samplers, and where a worker's time goes."""

import cProfile
import pstats
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import torch
from benchmarks.results.work import Work

from fleetdiff.diffusion.precision import fast_dtype
from fleetdiff.model.model import Model
from fleetdiff.model.request import Request
from fleetdiff.storage.parquet import encode_part

Row = dict[str, str]
MATRIX = 2048


def seconds_of(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


@contextmanager
def threads(count: int) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    yield
    torch.set_num_threads(before)


def gflops(dtype: torch.dtype, cores: int) -> float:
    matrix = torch.randn(MATRIX, MATRIX).to(dtype)
    with threads(cores):
        return 2 * MATRIX**3 / min(seconds_of(lambda: matrix @ matrix) for _ in range(8)) / 1e9


def machine() -> list[Row]:
    is_used = fast_dtype(torch.device("cpu")) == torch.bfloat16
    return [
        {
            "Cores": str(cores),
            "float32 GFLOPS": f"{gflops(torch.float32, cores):.0f}",
            "bfloat16 GFLOPS": f"{gflops(torch.bfloat16, cores):.0f}" if is_used else "not used",
        }
        for cores in sorted({1, torch.get_num_threads()})
    ]


def samplers(work: Work, dataset: str, model: Model) -> list[Row]:
    """Each sampler of one model, on the same noise, judged by the yardstick."""
    rng, split = np.random.default_rng(0), work.yardstick_split(dataset)
    train, real = (
        rng.permutation(work.measured_days(split / f"{part}.parquet").to_numpy())
        for part in ("train", "heldout")
    )
    rows, slowest = [], 0.0
    for sampler in dict.fromkeys(["paper", "solver", model.card.sampler]):
        model.sample(1, sampler=sampler)
        days = len(real) * max(1, 40 // model.pipeline.passes(sampler))
        began = time.perf_counter()
        kw = model.sample(days, sampler=sampler)
        rate = days / (time.perf_counter() - began)
        slowest = slowest or rate
        scores = work.yardstick.score_days(kw[: len(real), 0], real, train)
        rows.append(
            {
                "Sampler": sampler,
                "Passes": str(model.pipeline.passes(sampler)),
                "Days a second": f"{rate:,.0f}",
                "Against the paper's": f"{rate / slowest:.1f}",
                **{name: f"{scores[name]:.3f}" for name in ("auc", "daily_peak", "novelty")},
            }
        )
    return rows


def shares(name: str, model: Model) -> Row:
    """One worker's piece of work, into Parquet bytes, against its network passes alone."""
    request = Request(512 * max(1, 750 // model.steps))
    model.sample(1)
    with threads(1), cProfile.Profile() as profile:
        whole = seconds_of(lambda: encode_part([model.pipeline.draw([request])[0].table()]))
    network = pstats.Stats(profile).get_stats_profile().func_profiles["in_batches"].cumtime
    card = model.card
    return {
        "Model": name,
        "Parameters": f"{card.parameters:,}",
        "Sampling time outside the networks": f"{1 - network / whole:.0%}",
        "Training steps a second": f"{card.iterations / card.seconds:.1f}",
    }

"""`check_gpu`: does this machine's GPU train and draw as the CPU does?"""

import re
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch

from fleetdiff.customers.conditions import Context
from fleetdiff.data.complete import complete_days
from fleetdiff.data.simulate import simulated_fleet
from fleetdiff.data.split import split_days
from fleetdiff.devices import gpu_fault
from fleetdiff.diffusion.precision import fast_dtype
from fleetdiff.errors import InputError, last_line
from fleetdiff.model.settings import ModelSettings
from fleetdiff.readers.read import read_readings
from fleetdiff.storage.location import Files
from fleetdiff.training.fit import fit
from fleetdiff.training.hooks import Hooks, StepReport

SETTINGS = ModelSettings(iterations=100, width=32, depth=2, batch=64)
DAYS = 1024
ROUNDING, RETRAINED = 0.03, 0.15  # mean gaps between two sets of days, over their mean kW


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    text: str


@dataclass(frozen=True)
class GpuChecked:
    device: str
    checks: tuple[Check, ...]

    @property
    def failed(self) -> bool:
        return not all(check.passed for check in self.checks)

    def summary(self) -> str:
        lines = [f"{'pass' if c.passed else 'FAIL'}  {c.name:<8} {c.text}" for c in self.checks]
        ending = "does not work. --gpus 0 keeps fleetdiff off it" if self.failed else "works"
        return "\n".join([*lines, f"The device {self.device} {ending}."])


def check_gpu(device: str = "cuda") -> GpuChecked:
    """Train a small model on a device, resume it, draw from it, and compare that with the CPU.

    Parameters
    ----------
    device : str, default "cuda"
        "cuda", a numbered one such as "cuda:1", or "cpu" to run the same checks without a GPU.

    Returns
    -------
    GpuChecked
        Each of the `checks` has `passed` and a `text`. A fault does not raise: see `failed`.
    """
    if not re.fullmatch(r"cpu|cuda(:\d{1,2})?", device):
        raise InputError(f"{device!r:.40} is no device. Give cuda, a card such as cuda:1, or cpu.")
    checks = []
    try:
        for check in _checks(device):
            checks.append(check)
    except Exception as error:  # a faulty driver can raise anything
        checks.append(Check("error", False, f"{type(error).__name__}: {last_line(error)}"))
    return GpuChecked(device, tuple(checks))


def _checks(device: str) -> Iterator[Check]:
    if device != "cpu" and (fault := gpu_fault()):
        yield Check("device", False, f"No GPU: {fault}")
        return
    name = "The CPU" if device == "cpu" else torch.cuda.get_device_name(device)
    precision = str(fast_dtype(torch.device(device))).removeprefix("torch.")
    yield Check("device", True, f"{name}, with torch {torch.__version__}, in {precision}.")

    readings, weather = simulated_fleet(meters=6, days=60)
    data = split_days(complete_days(read_readings(readings))[0]), SETTINGS, Context(weather)
    reports, halfway = list[StepReport](), list[Files]()
    hooks = Hooks(reports.append, lambda encode: halfway.append(encode()), checkpoint_seconds=0)
    model = fit(*data, hooks=hooks, device=device)
    losses = [report.metrics["loss"] for report in reports if report.stage == "training"]
    late = float(np.mean(losses[len(losses) // 2 :]))  # one batch's is mostly luck
    text = f"The loss went from {losses[0]:.2f} to {late:.2f} in {model.card.seconds:.1f} s."
    yield Check("train", late < losses[0], text)

    on_cpu = model.sample(DAYS, sampler="solver")
    resumed = fit(*data, device=device, resume=halfway[len(halfway) // 2])
    gap = _gap(resumed.sample(DAYS, sampler="solver"), on_cpu)
    text = f"From a checkpoint, days differ by {gap:.1%}. The limit is {RETRAINED:.0%}."
    yield Check("resume", gap <= RETRAINED, text)

    model = model.to(device)
    piece = model.sample(100, start=300, sampler="solver")
    began = time.perf_counter()
    whole = model.sample(DAYS, sampler="solver")
    speed = DAYS / (time.perf_counter() - began)
    repeats = np.array_equal(piece, whole[300:400])
    text = (
        f"{speed:,.0f} days a second. A day {'is' if repeats else 'is NOT'} the same in any batch."
    )
    yield Check("sample", repeats, text)

    gap = _gap(whole, on_cpu)
    text = f"Its days differ from the CPU's by {gap:.2%}. The limit is {ROUNDING:.0%}."
    yield Check("compare", gap <= ROUNDING, text)


def _gap(kw: np.ndarray, reference: np.ndarray) -> float:
    return float(np.abs(kw - reference).mean() / np.abs(reference).mean())

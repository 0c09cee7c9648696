"""What can be shown of GPUs without one."""

import pytest
import torch

import fleetdiff
from fleetdiff.devices import gpu_fault, local_device, wanted_gpus
from fleetdiff.model.batched_sampler import BatchedSampler, batch_days
from fleetdiff.model.request import BLOCK_DAYS

without_a_gpu = pytest.mark.skipif(torch.cuda.is_available(), reason="this machine has a GPU")


def test_the_gpu_check_passes_on_the_cpu():
    checked = fleetdiff.check_gpu("cpu")
    assert [check.name for check in checked.checks if check.passed] == [
        "device",
        "train",
        "resume",
        "sample",
        "compare",
    ]
    assert not checked.failed


@without_a_gpu
def test_a_gpu_that_is_not_there_is_explained():
    checked = fleetdiff.check_gpu()
    assert checked.failed and gpu_fault() in checked.summary()
    assert local_device() == "cpu"
    with pytest.raises(fleetdiff.InputError, match="Use --gpus 0"):
        local_device(1)


def test_the_option_overrides_the_variable(monkeypatch):
    monkeypatch.setenv("FLEETDIFF_GPUS", "1")
    assert (wanted_gpus(), wanted_gpus(0), local_device(0)) == (1, 0, "cpu")
    monkeypatch.setenv("FLEETDIFF_GPUS", "yes")
    with pytest.raises(fleetdiff.InputError, match="FLEETDIFF_GPUS is 'yes'"):
        wanted_gpus()


@pytest.mark.parametrize("tokens", [1, 16, 48, 300, 1560, 10**5])
def test_whole_blocks_need_no_padding_on_a_gpu(tokens):
    assert BLOCK_DAYS % batch_days(tokens, torch.device("cuda")) == 0


def test_a_fleets_batches_are_mostly_days_on_a_gpu(tiny_model, monkeypatch):
    calls, call = [], BatchedSampler.__call__
    monkeypatch.setattr(
        BatchedSampler, "__call__", lambda s, x, *rest: calls.append(len(x)) or call(s, x, *rest)
    )
    with pytest.warns(UserWarning):
        tiny_model.generate(20, "2030-01-01", "2030-12-31")
    size = batch_days(tiny_model.pipeline._tokens(), torch.device("cuda"))
    assert sum(calls) / sum(-(-days // size) * size for days in calls) > 0.85

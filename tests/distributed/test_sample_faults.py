"""Sampling while real processes are killed and a real disk fills. A lost node: tests/deploy."""

import os
import shlex
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pyarrow.parquet as pq
import pytest
from processes import PRIVATE_MOUNTS, can_mount, started, wait_for

import fleetdiff
from fleetdiff.distributed.actor_pool import ActorPool
from fleetdiff.distributed.resources import ActorPoolSpec
from fleetdiff.storage.location import Location
from fleetdiff.storage.manifest import part_files
from fleetdiff.workflows.samples import Samples, SampleSettings

PARTS = 3
PIECE_SECONDS = 0.5
FLEETDIFF = [
    sys.executable,
    "-c",
    "import fleetdiff.cli, fleetdiff.workflows.samples as samples;"
    f"samples.PIECE_SECONDS = {PIECE_SECONDS}; fleetdiff.cli.main()",
]


@pytest.fixture(scope="module")
def unbroken(tiny_model, tiny_model_folder, tmp_path_factory):
    """A request of a few parts, and the files that it makes when nothing goes wrong."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fleetdiff.workflows.samples.PIECE_SECONDS", PIECE_SECONDS)
        days = PARTS * Samples.cut(tiny_model, SampleSettings(days=1)).piece_days
        folder = tmp_path_factory.mktemp("unbroken")
        fleetdiff.sample(tiny_model_folder, days=days, out=folder)
        yield days, contents(folder)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def assert_resumes(model, folder, unbroken):
    days, expected = unbroken
    kept = {file: file.stat().st_mtime_ns for file in folder.glob("*.parquet")}
    assert 0 < len(kept) < PARTS
    assert not (folder / "_manifest.json").exists()
    assert len(pd.read_parquet(folder)) == sum(pq.read_metadata(file).num_rows for file in kept)
    with pytest.raises(fleetdiff.InputError, match="different request"):
        fleetdiff.sample(model, days=days, seed=1, out=folder)
    assert fleetdiff.sample(model, days=days, out=folder).parts_kept == len(kept)
    assert {file: file.stat().st_mtime_ns for file in kept} == kept
    assert contents(folder) == expected


def test_an_actor_killed_while_writing_loses_and_doubles_nothing(
    tiny_model_folder, tmp_path, unbroken, cluster
):
    days, expected = unbroken

    def kill():
        wait_for(lambda: any(tmp_path.glob("part-*")), "the first part")
        os.kill(sampler_pid(), signal.SIGKILL)
        return len(list(tmp_path.glob("part-*")))

    with ThreadPoolExecutor() as pool:
        parts_at_the_kill = pool.submit(kill)
        fleetdiff.sample(tiny_model_folder, days=days, out=tmp_path, workers=1)
    assert parts_at_the_kill.result() < PARTS == len(part_files(tmp_path))
    assert contents(tmp_path) == expected


def test_a_killed_driver_is_resumed(tiny_model_folder, tmp_path, unbroken, cluster_environment):
    command = [*FLEETDIFF, "sample", tiny_model_folder, "--days", unbroken[0], "--out", tmp_path]
    with started([*command, "--workers", 1], env=cluster_environment) as driver:
        wait_for(lambda: any(tmp_path.glob("part-*")), "the first part")
        driver.kill()
    wait_for(lambda: not sampler_pid(), "the actor to end with its driver")
    assert_resumes(tiny_model_folder, tmp_path, unbroken)


@pytest.mark.skipif(not can_mount(), reason="needs `unshare` to mount a small disk")
def test_a_full_disk_is_reported_and_resumed(tiny_model_folder, tmp_path, unbroken):
    days, expected = unbroken
    room = sum(map(len, expected.values())) // 2
    command = [*FLEETDIFF, "sample", str(tiny_model_folder), "--days", str(days), "--out", "disk"]
    script = (
        f"mkdir disk; mount -t tmpfs -o size={room} tmpfs disk; "
        f"{shlex.join(command)}; status=$?; cp -a disk rescued; exit $status"
    )
    ended = subprocess.run(
        [*PRIVATE_MOUNTS, "sh", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert ended.returncode == 1
    assert "No space left on device. Check the free space" in ended.stderr
    assert "Traceback" not in ended.stderr
    assert_resumes(tiny_model_folder, tmp_path / "rescued", unbroken)


def test_work_that_kills_every_actor_ends_the_job(cluster, monkeypatch):
    monkeypatch.setattr("fleetdiff.distributed.actor_pool.ATTEMPTS", 1)
    samplers = ActorPool(str, lambda _, item: os._exit(1), ActorPoolSpec(size=1, gpu_share=0))
    with pytest.raises(fleetdiff.FleetdiffError, match="died on the same work"):
        list(samplers.results([0]))


def test_a_write_that_fails_on_an_actor_is_explained(cluster, tmp_path):
    (tmp_path / "file").touch()
    part = Location.of(tmp_path / "file/part.parquet")
    samplers = ActorPool(
        str, lambda _, item: part.write_bytes(item), ActorPoolSpec(size=1, gpu_share=0)
    )
    with pytest.raises(fleetdiff.FleetdiffError, match=r"^Could not write .*part\.parquet"):
        list(samplers.results([b""]))


def sampler_pid():
    """Of the one sampler that lives in the tests' own cluster."""
    from ray._private.state import actors

    alive = actors(actor_state_name="ALIVE").values()
    return next(
        (actor["Pid"] for actor in alive if actor["ActorClassName"] == "SamplingActor"), None
    )

"""Ray's own autoscaler, whose nodes are processes on loopback, starting from no worker."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from processes import FLEETDIFF, PATIENCE_SECONDS, free_port, started, wait_for

import fleetdiff
from fleetdiff.workflows.samples import Samples, SampleSettings

HEAD, HEAD_ID = "ray.head.default", "f" * 51 + "0" * 5  # as Ray's stand-in for a cloud expects
STORE_BYTES = 10**8
CHANGE = r"->(\w+) \(id=([\w-]+), type=([\w.]+)"


def config(address):
    def group(most, **resources):
        resources["object_store_memory"] = STORE_BYTES
        return {"resources": resources, "node_config": {}, "min_workers": 0, "max_workers": most}

    provider = {
        "type": "external",
        "module": "ray.autoscaler._private.fake_multi_node.node_provider.FakeMultiNodeProvider",
        "gcs_address": address,
        "head_node_id": HEAD_ID,
    }
    stages = "initialization setup head_setup worker_setup head_start_ray worker_start_ray"
    switches = "use_node_id_as_ip disable_node_updaters disable_launch_config_check launch_multiple"
    return {
        "cluster_name": "loopback",
        "provider": provider | dict.fromkeys(switches.split(), True),
        "available_node_types": {
            HEAD: group(0, CPU=0),
            "cpu": group(2, CPU=1),
            "gpu": group(1, CPU=1, GPU=1),
        },
        "head_node_type": HEAD,
        "max_workers": 3,
        "idle_timeout_minutes": 0.15,
        "auth": {},
        "file_mounts": {},
        "cluster_synced_files": [],
        **{f"{stage}_commands": [] for stage in stages.split()},
    }


@pytest.fixture(scope="module")
def autoscaler(tmp_path_factory):
    """The variables of a command that joins it, and the file in which the autoscaler reports."""
    folder, port = tmp_path_factory.mktemp("autoscaler"), free_port()
    address, file = f"127.0.0.1:{port}", folder / "autoscaler.json"
    file.write_text(json.dumps(config(address)))
    # Without this file in its HOME, Ray asks the clouds' metadata addresses where it runs.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    with tempfile.TemporaryDirectory() as short:
        common = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0", "RAY_TMPDIR": short}
        common |= {"RAY_USAGE_STATS_ENABLED": "0", "RAY_AUTH_TOKEN": "0" * 64, "HOME": str(folder)}
        variables = {
            "AUTOSCALER_UPDATE_INTERVAL_S": "1",
            "RAY_CLOUD_INSTANCE_ID": HEAD_ID,
            "RAY_FAKE_CLUSTER": "1",
            "RAY_OVERRIDE_NODE_ID_FOR_TESTING": HEAD_ID,
            "RAY_enable_autoscaler_v2": "1",
            "RAY_enable_worker_prestart": "0",
            "RAY_worker_niceness": "0",
        }
        command = [Path(sys.executable).with_name("ray"), "start", "--head", "--block"]
        command += ["--num-cpus", 0, "--port", port, "--node-ip-address", "127.0.0.1"]
        command += ["--include-dashboard", "false", "--object-store-memory", STORE_BYTES]
        command += ["--include-log-monitor", "false", "--autoscaling-config", file]
        log = Path(short, "ray/session_latest/logs/monitor.log")
        options = {"env": os.environ | common | variables, "stdout": subprocess.DEVNULL}
        with started(command, process_group=0, **options) as head:
            try:
                wait_for(lambda: head.poll() or groups_up(log) == {HEAD: 1}, "the autoscaler")
                assert head.poll() is None, log.with_suffix(".err").read_text()[-3000:]
                yield common | {"RAY_ADDRESS": address}, log
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(head.pid, signal.SIGKILL)


def groups_up(log):
    """How many nodes of each group run Ray, by the autoscaler's latest word on each."""
    changes = re.findall(CHANGE, log.read_text() if log.exists() else "")
    latest = {node: (state, group) for state, node, group in changes}
    return Counter(group for state, group in latest.values() if state == "RAY_RUNNING")


def groups_asked(log):
    return re.findall(r"->REQUESTED \(id=[\w-]+, type=(\w+)", log.read_text())


def command(autoscaler, *words, **variables):
    environment = os.environ | autoscaler[0] | variables
    arguments = [*FLEETDIFF, *map(str, words), "--json"]
    options = {"capture_output": True, "text": True, "timeout": PATIENCE_SECONDS}
    done = subprocess.run(arguments, env=environment, **options)
    return done, json.loads(done.stdout)


def test_training_and_sampling_bring_up_the_nodes_that_they_need(
    autoscaler, home, meter_folder, tmp_path
):
    log = autoscaler[1]
    train = ["train", meter_folder / "meters.csv", "--name", "homes", "--resolution", "2h"]
    done, trained = command(autoscaler, *train, "--iterations", 5, "--preset", "quick", "--gpus", 1)
    assert done.returncode == 0, done.stderr
    assert set(groups_asked(log)) == {"gpu"}
    assert trained["card"]["device"] == "cpu" and "the CPU did the work" in done.stderr

    wait_for(lambda: groups_up(log) == {HEAD: 1}, "the workers to go")
    earlier, model = len(groups_asked(log)), fleetdiff.load_model("homes")
    days = Samples.cut(model, SampleSettings(days=1)).piece_days + 1
    sample = ["sample", "homes", "--days", days, "--workers", 2, "--out", tmp_path / "days"]
    done, written = command(autoscaler, *sample)
    assert (done.returncode, written.get("rows")) == (0, days), done.stderr
    assert groups_asked(log)[earlier:] == ["cpu", "cpu"]


def test_a_demand_that_no_group_can_meet_is_given_up_with_the_remedy(
    autoscaler, home, meter_folder
):
    train = ["train", meter_folder / "meters.csv", "--name", "homes", "--workers", 2, "--gpus", 1]
    done, failure = command(autoscaler, *train, FLEETDIFF_WAIT_MINUTES="0.1")
    assert "Waiting for 2 workers with 1 CPU and 1 GPU (free now: " in done.stderr
    assert done.returncode == 1 and "in 0.1 minutes" in failure["error"]
    assert "--gpus 0" in failure["error"] and "Traceback" not in done.stderr

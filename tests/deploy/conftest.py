"""What deploy/ describes, on loopback: a Ray head and a worker node, MLflow's server, and S3."""

import os
import secrets
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import boto3
import pytest
import requests
import yaml
from processes import (
    PATIENCE_SECONDS,
    PRIVATE_MOUNTS,
    can_mount,
    free_port,
    kill_tree,
    started,
    wait_for,
)

ROOT = Path(__file__).parents[2]
BUCKET = "deployment"
DATABASE_VARIABLE = "FLEETDIFF_TEST_DATABASE"  # a PostgreSQL URI, to use instead of SQLite


class Site:
    """The running services. Each node has a folder of its own for everything it writes."""

    def __init__(self, folder, stack, s3_variables):
        self.folder = folder
        self.store = f"s3://{BUCKET}"
        self.token = secrets.token_hex(16)
        self.mlflow_url = f"http://127.0.0.1:{free_port()}"
        self.ray_url = f"http://127.0.0.1:{free_port()}"
        self._ray_address = f"127.0.0.1:{free_port()}"
        self._stack = stack
        self._workers = []
        self._variables = s3_variables | {
            "FLEETDIFF_GPUS": "1",
            "FLEETDIFF_MINUTES_LIMIT": "0.02",
            "FLEETDIFF_STORE": self.store,
            "FLEETDIFF_TOKEN": self.token,
            "MLFLOW_DISABLE_TELEMETRY": "true",
            "MLFLOW_TRACKING_URI": self.mlflow_url,
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # binds to 127.0.0.1
            "RAY_TMPDIR": stack.enter_context(tempfile.TemporaryDirectory()),  # short, for sockets
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_enable_worker_prestart": "0",
            "RAY_health_check_period_ms": "500",
            "RAY_worker_niceness": "0",  # or a busy machine starves the workers
        }

    def start(self, database):
        compose = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
        head = self._start(
            "head",
            f"{compose['head']['command']} --dashboard-host 127.0.0.1 {_node_options()} "
            f"--dashboard-port {self.ray_url.rpartition(':')[2]} "
            f"--port {self._ray_address.rpartition(':')[2]} "
            f"--ray-client-server-port {free_port()}",
        )
        wait_for(lambda: self.listed("nodes"), "the Ray head", head, 0.5)
        # Not earlier: on a busy machine the head would miss its own deadline.
        mlflow = self._start(
            "mlflow",
            f"{compose['mlflow']['command']} --host 127.0.0.1 --workers 1 "
            f"--port {self.mlflow_url.rpartition(':')[2]}",
            MLFLOW_ARTIFACTS_DESTINATION=f"{self.store}/mlflow",
            MLFLOW_BACKEND_STORE_URI=database,
            MLFLOW_SERVER_ENABLE_JOB_EXECUTION="false",
        )
        worker = self.add_worker()
        wait_for(lambda: len(self.listed("nodes")) == 2, "the worker node", worker, 0.5)
        wait_for(lambda: _get(f"{self.mlflow_url}/health"), "MLflow", mlflow, 0.5)

    def add_worker(self):
        """A node with a logical GPU. Where mounts are allowed, it cannot see the head's files."""
        command = (
            f"python tests/deploy/loopback_node.py start --block --address {self._ray_address} "
            f"--num-cpus 4 --num-gpus 1 {_node_options()}"
        )
        if can_mount():
            script = f"mount -t tmpfs tmpfs {shlex.quote(str(self.folder / 'head'))} && exec "
            command = shlex.join([*PRIVATE_MOUNTS, "sh", "-c", script + command])
        name = f"worker-{len(self._workers)}"
        self._workers.append(self._start(name, command, RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="1"))
        return self._workers[-1]

    def kill_worker(self):
        kill_tree(self._workers[-1])

    def submit(self, entrypoint):
        """Start a job through the Jobs API, and return a function that waits for its log."""
        command = ["ray", "job", "submit", "--address", self.ray_url, "--", *entrypoint.split()]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        job = self._stack.enter_context(started(command, env=self._environment("user"), **pipes))

        def log():
            text = job.communicate(timeout=PATIENCE_SECONDS)[0]
            assert job.returncode == 0, text
            return text

        return log

    def listed(self, kind):
        """The cluster's "nodes", "actors" or "tasks", living and dead."""
        reply = _get(f"{self.ray_url}/api/v0/{kind}?detail=1&limit=1000", self.ray_headers)
        return reply.json()["data"]["result"]["result"] if reply else []

    @property
    def ray_headers(self):
        return {"Authorization": f"Bearer {self._variables['RAY_AUTH_TOKEN']}"}

    def _start(self, name, command, **variables):
        environment = self._environment(name) | variables
        log = self._stack.enter_context((self.folder / f"{name}.log").open("w"))
        options = {"cwd": ROOT, "env": environment, "stdout": log, "stderr": log}
        process = self._stack.enter_context(
            started(shlex.split(command), process_group=0, **options)
        )
        self._stack.callback(_end_group, process)
        return process

    def _environment(self, name):
        home = self.folder / name
        home.mkdir(exist_ok=True)
        # Without this file in its HOME, Ray asks the clouds' metadata addresses where it runs.
        (home / "ray_bootstrap_config.yaml").write_text("{}")
        # The last two choose the processor's kernels, and so the last digit of every value.
        names = "LANG", "PYTHONPATH", "OMP_WAIT_POLICY", "OPENBLAS_", "ATEN_"
        kept = {key: value for key, value in os.environ.items() if key.startswith(names)}
        own = {"HOME": str(home), "TMPDIR": str(home), "FLEETDIFF_HOME": str(home / "state")}
        return kept | self._variables | own


def _end_group(process):
    """A node that fails to start leaves its agents behind."""
    kill_tree(process)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


def _node_options():
    """Ray's default ports would clash between nodes on one machine."""
    return (
        "--object-store-memory 200000000 --include-log-monitor false "
        "--min-worker-port 0 --max-worker-port 0 "
        f"--dashboard-agent-listen-port {free_port()}"
    )


def _get(url, headers=None):
    with suppress(requests.RequestException):
        return requests.get(url, headers=headers, timeout=30)


@pytest.fixture(scope="module")
def site(tmp_path_factory, s3_variables, request):
    folder = tmp_path_factory.mktemp("site")
    if not (database := os.environ.get(DATABASE_VARIABLE)):
        database = f"sqlite:///{shutil.copy(request.getfixturevalue('empty_database'), folder)}"
    with ExitStack() as stack:
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        for name, value in s3_variables.items():
            patch.setenv(name, value)
        boto3.Session().client("s3").create_bucket(Bucket=BUCKET)
        site = Site(folder, stack, s3_variables)
        site.start(database)
        patch.setenv("MLFLOW_TRACKING_URI", site.mlflow_url)
        yield site

"""Throughput of `fleetdiff serve` under load on loopback, against drawing in one process.

    python benchmarks/serve.py MODEL

MODEL is registered twice in a scratch home. Clients pull Arrow batches for a fixed time, and
halfway through, the champion alias moves to the second version. The clients share the server's
cores. Exits with 1 if a request failed or the alias was not followed.
"""

import argparse
import json
import os
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from typing import NamedTuple
from urllib.parse import urlsplit

import pyarrow as pa
import torch

import fleetdiff
from fleetdiff.serving.messages import ARROW, TOKEN_VARIABLE, VERSION_HEADER
from fleetdiff.tracking import registry
from fleetdiff.tracking.runs import start_run

NAME = "benchmark"
MOST_REQUESTS = 100_000  # of each client
LARGE_DRAW_DAYS = 4096  # enough for the model to keep every core busy


class Reply(NamedTuple):
    version: str | None  # None if the request failed
    seconds: float


def in_process_rate(model: fleetdiff.Model, cores: int, seconds: float) -> float:
    torch.set_num_threads(cores)
    model.sample(LARGE_DRAW_DAYS)
    began, days = time.perf_counter(), 0
    while time.perf_counter() - began < seconds:
        days += len(model.sample(LARGE_DRAW_DAYS, start=days))
    return days / (time.perf_counter() - began)


def pull(url: str, seed: int, days: int, deadline: float) -> list[Reply]:
    """One client: a request at a time, with no retry."""
    replies: list[Reply] = []
    headers = {"Accept": ARROW, "Content-Type": "application/json"}
    with closing(HTTPConnection(urlsplit(url).netloc, timeout=60)) as connection:
        while (began := time.perf_counter()) < deadline and len(replies) < MOST_REQUESTS:
            body = json.dumps({"days": days, "seed": seed, "start": len(replies) * days})
            try:
                connection.request("POST", f"/v1/models/{NAME}/sample", body, headers)
                reply = connection.getresponse()
                whole = pa.ipc.open_stream(reply.read()).read_all().num_rows >= days
                version = reply.getheader(VERSION_HEADER) if whole else None
            except (OSError, HTTPException, pa.ArrowInvalid):
                connection.close()
                version = None
            replies.append(Reply(version, time.perf_counter() - began))
    return replies


def measure(model: fleetdiff.Model, clients: int, days: int, cores: int, seconds: float) -> bool:
    first, second = (registry.register(NAME, model, start_run(NAME).id, {}) for _ in range(2))
    alone = in_process_rate(model, cores, seconds / 2)
    with (
        fleetdiff.serve(NAME, port=0, workers=cores) as server,
        ThreadPoolExecutor(clients) as pool,
    ):
        pull(server.url, clients, days, time.perf_counter() + 1)
        began = time.perf_counter()
        pulls = [pool.submit(pull, server.url, n, days, began + seconds) for n in range(clients)]
        time.sleep(seconds / 2)
        registry.promote(second, instead_of=first)
        replies = [reply for client in pulls for reply in client.result()]
        elapsed = time.perf_counter() - began
    versions = Counter(reply.version for reply in replies)
    served = (len(replies) - versions[None]) * days / elapsed
    cuts = statistics.quantiles([reply.seconds for reply in replies], n=100, method="inclusive")
    print(f"{clients} clients, {days} days a request, {cores} cores, {seconds:g} s")
    print(f"in process  {alone:8,.0f} days/s")
    print(f"served      {served:8,.0f} days/s, {served / alone:.0%} of that")
    print(f"latency     median {cuts[49]:.2f} s, P99 {cuts[98]:.2f} s")
    print(f"replies     {versions['1']} of version 1, {versions['2']} of version 2")
    print(f"errors      {versions[None]}")
    return set(versions) == {"1", "2"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", help="a registered name or a model folder")
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--days", type=int, default=256, help="in each request")
    parser.add_argument("--cores", type=int, default=min(torch.get_num_threads(), 4))
    parser.add_argument("--seconds", type=float, default=30)
    options = vars(parser.parse_args())
    model = fleetdiff.load_model(options.pop("model"))
    with tempfile.TemporaryDirectory(prefix="fleetdiff-") as home:
        os.environ["FLEETDIFF_HOME"] = home
        for name in ("MLFLOW_TRACKING_URI", "RAY_ADDRESS", TOKEN_VARIABLE):
            os.environ.pop(name, None)
        raise SystemExit(0 if measure(model, **options) else 1)


if __name__ == "__main__":
    main()

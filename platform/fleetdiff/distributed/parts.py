"""Parts written by sampling actors, so that the driver never holds the table."""

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial

import ray

from fleetdiff.distributed.actor_pool import ActorPool
from fleetdiff.distributed.devices import assigned_device
from fleetdiff.distributed.resources import ActorPoolSpec
from fleetdiff.storage.manifest import request_file
from fleetdiff.storage.output import Output, PartWritten
from fleetdiff.storage.parquet import Parts, encode_part, write_part


def write_on_actors(
    source: Parts, output: Output, numbers: Sequence[int], pool_spec: ActorPoolSpec
) -> Generator[PartWritten, None, None]:
    """Yield each part once it is in place."""
    task = partial(_write, output, ray.get_runtime_context().get_node_id())
    with closing(ActorPool(source.to, task, pool_spec).results(numbers)) as results:
        for number, (rows, content, device) in results:
            if content is not None:
                output.part(number).write_bytes(content)
            yield PartWritten(number, rows, device)


def _write(
    output: Output, driver_node: str, source: Parts, number: int
) -> tuple[int, bytes | None, str]:
    """A local folder is the driver's own: another node hands its part over, already encoded."""
    if output.folder.is_remote or _shares_disk(output, driver_node):
        return write_part(source.tables(number), output.part(number)), None, assigned_device()
    return *encode_part(source.tables(number)), assigned_device()


def _shares_disk(output: Output, driver_node: str) -> bool:
    # A `ray://` driver reports the head as its node, but its disk is elsewhere.
    same_node = ray.get_runtime_context().get_node_id() == driver_node
    return same_node and request_file(output.folder, output.request).exists()

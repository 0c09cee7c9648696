"""Opening a stream: find the model and check the request now, not at the first batch."""

import os
import warnings
from pathlib import Path

from fleetdiff.errors import InputError
from fleetdiff.serving.client import Client
from fleetdiff.serving.messages import TOKEN_VARIABLE, ModelInfo, SampleQuery
from fleetdiff.serving.sources import FromServer, InProcess, OnActors, Source
from fleetdiff.serving.stream import Stream, StreamSettings
from fleetdiff.tracking.names import CHAMPION, Reference
from fleetdiff.tracking.packed_model import load_and_pack

FIRST_PATIENCE_SECONDS = 3  # rides out a full queue, yet reports a wrong address soon

Opened = tuple[Source, ModelInfo, list[str]]


def open_stream(model: str | Path, settings: StreamSettings) -> Stream:
    if settings.server is None:
        source, info, notes = _local(model, settings)
    else:
        source, info, notes = _served(str(model), settings.server, settings)
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return Stream(source, settings, info)


def _local(model: str | Path, settings: StreamSettings) -> Opened:
    loaded, packed = load_and_pack(model)
    source: Source = OnActors(packed, settings.workers) if settings.workers else InProcess(loaded)
    info = ModelInfo.of(loaded, packed.name, packed.version)
    return source, info, loaded.check(settings.conditions, settings.sampler)


def _served(name: str, url: str, settings: StreamSettings) -> Opened:
    if settings.workers or settings.sampler:
        raise InputError("A server chooses its own workers and sampler. Leave those out.")
    version = None
    if (reference := Reference.parse(name)) and reference.alias == CHAMPION:
        name, version = reference.name, reference.version
    client = Client(url, os.environ.get(TOKEN_VARIABLE, "").strip())
    query = SampleQuery.parse({"days": 1, "conditions": settings.conditions, "version": version})
    _, heading = client.sample(name, query, FIRST_PATIENCE_SECONDS)
    return FromServer(client, heading), heading, heading.warnings

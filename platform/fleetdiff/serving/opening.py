"""Opening a stream: find the model and check the request now, not at the first batch."""

import os
import warnings
from functools import partial

from fleetdiff.errors import InputError
from fleetdiff.model.model import ModelLike
from fleetdiff.serving.client import Client
from fleetdiff.serving.messages import TOKEN_VARIABLE, ModelInfo, SampleHeading, SampleQuery
from fleetdiff.serving.sources import DaySource, from_server, in_process, on_actors
from fleetdiff.serving.stream import Stream, StreamSettings
from fleetdiff.tracking.names import CHAMPION, Reference
from fleetdiff.tracking.resolve import load_model, name_of

FIRST_PATIENCE_SECONDS = 3  # rides out a full queue, yet reports a wrong address soon


def open_stream(model: ModelLike, settings: StreamSettings) -> Stream:
    source: DaySource
    if settings.server is None:
        loaded, workers = load_model(model), settings.workers
        source = partial(on_actors, loaded, workers) if workers else partial(in_process, loaded)
        info, notes = ModelInfo.of(loaded), loaded.check(settings.conditions, settings.sampler)
    else:
        client = Client(settings.server, os.environ.get(TOKEN_VARIABLE, "").strip())
        info = heading = _served(name_of(model), client, settings)
        source, notes = partial(from_server, client, heading), heading.warnings
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return Stream(source, settings, info)


def _served(name: str, client: Client, settings: StreamSettings) -> SampleHeading:
    if settings.workers or settings.sampler:
        raise InputError("A server chooses its own workers and sampler. Leave those out.")
    version = None
    if (reference := Reference.parse(name)) and reference.alias == CHAMPION:
        name, version = reference.name, reference.version
    query = SampleQuery.parse({"days": 1, "conditions": settings.conditions, "version": version})
    return client.sample(name, query, FIRST_PATIENCE_SECONDS)[1]

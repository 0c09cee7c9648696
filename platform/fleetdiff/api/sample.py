"""Draw independent days into a folder of Parquet parts."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from fleetdiff.storage.manifest import OutputRequest
from fleetdiff.tracking.packed_model import load_and_pack
from fleetdiff.workflows.samples import Samples, SampleSettings, load_samples, seconds_per_day
from fleetdiff.workflows.writing import Job, WriteSettings, Written, write_output


def sample(
    model: str | Path,
    *,
    days: int,
    out: str | Path,
    seed: int = 0,
    conditions: Mapping[str, str | float | bool] | None = None,
    sampler: str | None = None,
    workers: int | None = None,
    overwrite: bool = False,
) -> Written:
    """Write `days` independent days to the folder `out`, which may be an s3:// URI.

    The same seed gives the same values for any number of workers. The same call resumes an
    unfinished folder; a different one is refused unless `overwrite` is set.
    """
    asked = {"days": days, "seed": seed, "conditions": conditions or {}, "sampler": sampler}
    settings = SampleSettings.parse(asked, "Options")
    writing = WriteSettings.parse({"workers": workers, "overwrite": overwrite}, "Options")
    loaded, packed = load_and_pack(model)
    warnings = loaded.check(settings.conditions, settings.sampler)
    samples = Samples.cut(loaded, settings)
    job = Job(
        request=OutputRequest(
            table="days",
            models=(packed.source(),),
            seed=settings.seed,
            settings=settings.model_dump(mode="json", exclude={"seed"}),
            resolution_minutes=loaded.card.resolution_minutes,
            zone=loaded.card.zone,
            channels=tuple(loaded.channels),
        ),
        title=f"{settings.days:,} day{'s' * (settings.days > 1)}",
        source=samples,
        load=partial(load_samples, packed, settings, samples.piece_days),
        work=settings.days * seconds_per_day(loaded, settings.sampler),
        warnings=warnings,
    )
    return write_output(job, out, writing)

"""What became of one model of a study."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Outcome:
    """A step that failed leaves its own fields empty, and keeps those of the steps before it."""

    name: str
    run_id: str
    model: str | None = None  # such as homes/3; other functions take it
    version: int | None = None
    champion: bool = False
    skipped: bool = False  # an earlier command had trained it
    resumed: bool = False
    verdict: str | None = None
    metrics: dict[str, float] = field(default_factory=dict)
    report: str | None = None
    days: str | None = None
    notes: tuple[str, ...] = ()
    failure: str | None = None

"""`rollback`: hand the champion alias back to the version that had it before."""

from dataclasses import dataclass
from datetime import UTC, datetime

from fleetdiff.errors import InputError
from fleetdiff.model.model import Model
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import Reference
from fleetdiff.tracking.registry import Version
from fleetdiff.tracking.resolve import load_model, name_of
from fleetdiff.tracking.tags import REPLACED, ROLLED_BACK


@dataclass(frozen=True)
class RolledBack:
    name: str
    champion: int
    previous: int | None

    def summary(self) -> str:
        if self.champion == self.previous:
            return f"{self.name}/{self.champion} is the champion already."
        undo = f" To undo: fleetdiff rollback {self.name} --to {self.previous}"
        return f"{self.name}/{self.champion} is now the champion.{undo if self.previous else ''}"


def rollback(name: str | Model, *, to: int | None = None) -> RolledBack:
    """Give the champion alias back to the version that had it before.

    Parameters
    ----------
    name : str or Model
        A registered name, or a `Model` that was loaded by it.
    to : int, optional
        The version to make champion. By default the one that the champion replaced.

    Returns
    -------
    RolledBack
        The `champion` now, and the `previous` one.
    """
    name = name.name if isinstance(name, Model) and name.version else name_of(name)
    reference = Reference.parse(name)
    if reference is None or str(reference) != reference.name:
        raise InputError(f"{name}: give the model's name alone, and any version with --to.")
    name = reference.name
    current = registry.find_version(reference)
    if to is None:
        to = _replaced_by(current or registry.require_version(reference))
    target = registry.require_version(Reference(name, version=to))
    previous = current.version if current else None
    if to != previous:
        load_model(f"models:/{target}")  # servers follow the alias, so the files must be whole
        # Going back must keep the target's own predecessor, or two rollbacks would go in a circle.
        registry.promote(target, instead_of=current, remember=to > (previous or 0))
        if current and to < current.version:
            registry.tag(current, {ROLLED_BACK: datetime.now(UTC).isoformat(timespec="seconds")})
    return RolledBack(name, to, previous)


def _replaced_by(champion: Version) -> int:
    if not champion.tags.get(REPLACED, "").isdecimal():
        raise InputError(
            f"{champion} replaced no earlier champion. Choose a version with --to; "
            "`fleetdiff models` lists them."
        )
    return int(champion.tags[REPLACED])

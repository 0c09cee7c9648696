"""`models`: what is registered, and which version is each name's champion."""

from dataclasses import dataclass

from fleetdiff.data.units import resolution_name
from fleetdiff.errors import InputError
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import Reference
from fleetdiff.tracking.store import shown_uri

HEADINGS = ("MODEL", "ALIASES", "RESOLUTION", "CHANNELS", "DAYS", "AUC", "CREATED (UTC)")


@dataclass(frozen=True)
class Models:
    tracking_uri: str
    versions: tuple[registry.Version, ...]

    def summary(self) -> str:
        if not self.versions:
            return f"No model is registered in {self.tracking_uri}. `fleetdiff train` makes one."
        rows = [HEADINGS, *map(_row, self.versions)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def models(name: str | None = None, *, promote: str | None = None) -> Models:
    """Every registered version, or those of `name`, oldest first.

    `promote`, such as `homes/3`, first makes that version its name's champion.
    """
    if promote is not None:
        if _reference(promote) == Reference(promote):
            raise InputError(f"Say which version of {promote} to promote, as in {promote}/2.")
        promoted = registry.crown(registry.require_version(_reference(promote)))
        name = name or promoted.name
    if name is None:
        return Models(shown_uri(), tuple(registry.versions()))
    newest = registry.require_version(Reference(_reference(name).name, alias="latest"))
    return Models(shown_uri(), tuple(registry.versions(newest.name)))


def _reference(text: str) -> Reference:
    if reference := Reference.parse(text):
        return reference
    raise InputError(f"{text!r} is not a model's name. `fleetdiff models` lists the names.")


def _row(version: registry.Version) -> tuple[str, ...]:
    minutes = version.tags.get("resolution_minutes", "")
    cells = (
        str(version),
        ", ".join(version.aliases),
        resolution_name(60 * int(minutes)) if minutes.isdecimal() else "",
        *(version.tags.get(tag, "") for tag in ("channels", "days", "auc")),
        f"{version.created:%Y-%m-%d %H:%M}",
    )
    return tuple(cell if cell.isprintable() else ascii(cell) for cell in cells)

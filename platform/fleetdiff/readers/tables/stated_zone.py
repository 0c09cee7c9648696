"""The zone that a table's header, titles or a column say its stamps are written in."""

import numpy as np

from fleetdiff.data.zones import wall_clock, zone_in
from fleetdiff.readers.pieces import Findings
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.layout import Layout
from fleetdiff.readers.tables.titles import Titles

_WINTER_AND_SUMMER = np.array(["2024-01-15", "2024-07-15"], "datetime64[s]").astype(np.int64)


def stated_zone(layout: Layout, titles: Titles, findings: Findings) -> str | None:
    options = findings.options
    if layout.timing.clock != "wall" or options.clock:
        return None
    columns = (field for field in layout.fields if vocab.ZONE.find(field.name))
    cells = [field.texts[0] for field in columns if len(field.texts) == 1]
    zone = next(filter(None, map(zone_in, [layout.timing.moment.name, *cells])), titles.zone)
    if not zone or (options.timezone and _is_label_for(zone, options.timezone)):
        return None
    findings.notes.say(f"The file says its stamps are written in {zone} (--clock).")
    return zone


def _is_label_for(offset: str, zone: str) -> bool:
    """`UTC+1` is often just a name for Central Europe, summer time and all."""
    same = wall_clock(_WINTER_AND_SUMMER, offset) == wall_clock(_WINTER_AND_SUMMER, zone)
    return offset.startswith("Etc/") and bool(same.any())

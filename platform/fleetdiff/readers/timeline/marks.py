"""Whether stamps mark the start or the end of their intervals, when the header does not say.

Exports cover whole days, so a first stamp one step after midnight gives end stamps away.
"""

import numpy as np

from fleetdiff.data.units import DAY
from fleetdiff.data.zones import wall_clock
from fleetdiff.errors import InputError
from fleetdiff.readers.pieces import Marks
from fleetdiff.readers.timeline.tracks import Track

MOST_VOTERS = 500
START_NOTE = "Took each stamp for the start of its interval (--stamps)."
END_NOTE = (
    "Took each stamp for the end of its interval, as they begin a step after midnight (--stamps)."
)


def infer_marks(tracks: list[Track], zones: list[str]) -> Marks:
    """`zones` are those in which the export may have begun at midnight."""
    voters = tracks[:: max(1, len(tracks) // MOST_VOTERS)]
    votes = [_vote(track, zones) for track in voters]
    starts, ends = (votes.count(marks) / len(votes) for marks in ("start", "end"))
    if min(starts, ends) >= 0.25:
        first, second = (voters[votes.index(marks)] for marks in ("start", "end"))
        if first.origin.source != second.origin.source:
            raise InputError(
                f"{second.name} seems stamped at the end of each interval, but {first.name} at "
                "the start. Say which with --stamps, or ingest the files separately."
            )
    return "end" if ends > 0.5 and starts < 0.25 else "start"


def _vote(track: Track, zones: list[str]) -> Marks | None:
    if not track.step:
        return None
    convention = track.origin.convention
    span = np.array([track.rows.stamp.min(), track.rows.stamp.max()])
    if convention.clock == "wall":
        zones = ["UTC"]
    elif convention.clock == "utc" or convention.named_timestamp:
        zones = [*zones, "UTC"]
    clocks = [wall_clock(span, zone) % DAY for zone in zones]
    if any(first == 0 for first, _ in clocks):
        return "start"
    for first, last in clocks:
        if first == track.step and last == 0:
            return "end"
        if first == track.step and last != DAY - track.step and not convention.named_timestamp:
            return "end"
    return "start" if any(last == DAY - track.step for _, last in clocks) else None

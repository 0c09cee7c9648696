"""Which columns hold the readings."""

from collections.abc import Sequence

import numpy as np

from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.names import (
    channel_in,
    is_foreign,
    part_in,
    remainder,
    stated_channel,
    unit_in,
)
from fleetdiff.readers.tables.sample import Field

ROLES = ("time", "end", "meter", "channel", "label", "ignore", "value")
MOST_COMPARED = 12
_CALENDAR = (vocab.YEAR, vocab.MONTH, vocab.DAY_OF_MONTH, vocab.PERIOD, vocab.MINUTE, vocab.TIME)


def find_values(free: list[Field], has_meters: bool) -> tuple[Field, ...]:
    """Those the user named as values or channels, and any that plainly hold other channels."""
    given = [field for field in free if field.role == "value" or named_channel(field)]
    if any(field.role == "value" for field in given):
        return tuple(given)
    found = _likely_values(free, has_meters)
    if not given:
        return found
    named = {"", *map(named_channel, given)}
    return (*given, *(field for field in found if channel_in(field.name) not in named))


def _likely_values(free: list[Field], has_meters: bool) -> tuple[Field, ...]:
    """Those with a unit or a telling name; else any numbers."""
    numeric = [field for field in free if not field.role and _could_be_readings(field)]
    with_unit = [field for field in numeric if unit_in(field.name)]
    worded = [field for field in numeric if _is_worded(field)]
    if any(field.texts for field in with_unit):
        chosen = [field for field in numeric if unit_in(field.name) or channel_in(field.name)]
    elif worded and (has_meters or not all(remainder(field.name) for field in worded)):
        chosen = worded
    else:
        chosen = [field for field in numeric if not _is_bookkeeping(field)] or numeric[-1:]
    means = [field for field in chosen if not _is_extreme(field)]
    return _one_per_quantity(means if any(field.texts for field in means) else chosen)


def named_channel(field: Field) -> str:
    return "" if field.role in ROLES else field.role


def _could_be_readings(field: Field) -> bool:
    if is_foreign(field.name) or vocab.STATUS.find(field.name):
        return False
    if field.kind == "text":
        return not remainder(field.name) and bool(unit_in(field.name))
    return field.kind == "number" or (field.kind == "empty" and bool(field.name))


def _is_worded(field: Field) -> bool:
    return bool(channel_in(field.name) or vocab.VALUE.find(field.name) or _is_register(field))


def _is_register(field: Field) -> bool:
    return bool(vocab.REGISTER.find(field.name))


def _is_extreme(field: Field) -> bool:
    """`Max power`, but not `15 min energy` or a meter named `max_2`."""
    return bool(vocab.EXTREME.find(field.name)) and not vocab.EXTREME.remove(remainder(field.name))


def _is_bookkeeping(field: Field) -> bool:
    """A row number, a part of the date, or an id."""
    if not field.is_whole:
        return False
    if any(not terms.remove(field.name) for terms in _CALENDAR):
        return True
    steps = np.diff(field.values)
    is_id = np.count_nonzero(steps) < len(field.texts) and field.numbers[0] >= 10_000
    return bool(is_id or (len(steps) > 2 and (steps == 1).all()))


def _one_per_quantity(fields: list[Field]) -> tuple[Field, ...]:
    """Of a counter, its energy per interval and its power, keep the energy."""
    best: dict[tuple[str, ...], list[Field]] = {}
    for field in fields:
        channel = channel_in(field.name) or "import"
        best.setdefault((channel, part_in(field.name), remainder(field.name)), []).append(field)
    kept = [
        field
        for rivals in best.values()
        for field in rivals
        if _directness(field) == max(map(_directness, rivals))
    ]
    if len(kept) <= MOST_COMPARED:
        kept = [field for field in kept if not any(_restates(field, other) for other in kept)]
    kept = [field for field in kept if not _is_total_of_meters(field, kept)]
    return tuple(sorted(kept, key=lambda field: field.index))


def _restates(field: Field, energy: Field) -> bool:
    """Whether one column is the other as mean power or running total, whatever their names."""
    ours, theirs = unit_in(field.name), unit_in(energy.name)
    if field is energy or not (ours and theirs and theirs.is_energy):
        return False
    own, kwh = np.nan_to_num(field.values) * ours.kilo, np.nan_to_num(energy.values) * theirs.kilo
    if ours.is_energy:
        return _agree(np.diff(own), kwh[1:]) or _agree(np.diff(own), kwh[:-1])
    return any(_agree(own, kwh * per_hour) for per_hour in (1, 2, 4, 6, 12, 60))


def _is_total_of_meters(field: Field, fields: list[Field]) -> bool:
    if remainder(field.name) or len(fields) < 3:
        return False
    others = [other for other in fields if other is not field]
    if not all(remainder(other.name) and not stated_channel(other.name) for other in others):
        return False
    return adds_up(others, field)


def adds_up(parts: Sequence[Field], total: Field) -> bool:
    return _agree(total.values, np.nansum([part.values for part in parts], axis=0))


def _agree(ours: np.ndarray, theirs: np.ndarray) -> bool:
    return bool(np.nansum(np.abs(ours - theirs)) < 0.02 * np.nansum(np.abs(ours)))


def _directness(field: Field) -> tuple[bool, ...]:
    unit = unit_in(field.name)
    is_energy, is_opening = (
        unit and unit.is_energy,
        _is_register(field) and vocab.START.find(field.name),
    )
    return bool(field.texts), not _is_register(field), bool(unit), bool(is_energy), not is_opening

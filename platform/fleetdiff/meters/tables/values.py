"""Which columns hold the readings."""

import numpy as np

from fleetdiff.meters.tables import vocabulary as vocab
from fleetdiff.meters.tables.names import channel_in, is_foreign, part_in, remainder, unit_in
from fleetdiff.meters.tables.sample import Field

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
    return tuple(sorted(kept, key=lambda field: field.index))


def _restates(power: Field, energy: Field) -> bool:
    """Whether one column is the other as mean power, whatever their names mean."""
    ours, theirs = unit_in(power.name), unit_in(energy.name)
    if not (ours and theirs and theirs.is_energy and not ours.is_energy):
        return False
    kw, kwh = np.nan_to_num(power.values) * ours.kilo, np.nan_to_num(energy.values) * theirs.kilo
    return any(np.abs(kw - kwh * n).sum() < 0.02 * np.abs(kw).sum() for n in (1, 2, 4, 6, 12, 60))


def _directness(field: Field) -> tuple[bool, ...]:
    unit = unit_in(field.name)
    is_energy, is_opening = (
        unit and unit.is_energy,
        _is_register(field) and vocab.START.find(field.name),
    )
    return bool(field.texts), not _is_register(field), bool(unit), bool(is_energy), not is_opening

"""What a column's name says: its unit, its channel, and in a wide table its meter."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from fleetdiff.data.channels import EXPORT, IMPORT, NET, PV
from fleetdiff.data.units import UNITS, Unit
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.vocabulary import words

_UNIT_PATTERNS = [
    (UNITS[name], re.compile(rf"(?<![a-zа-я])(?:{pattern})(?![a-zа-я])"))  # noqa: RUF001
    for name, pattern in (
        ("kW", r"kwh h"),
        ("kWh", r"kwh|kw h|kilowatt? ?(?:hours?|stunden?|heures?|uur)|квт ?(?:ч|год)|千瓦[时時]"),
        ("MWh", r"mwh|megawatt ?hours?"),
        ("GWh", r"gwh"),
        ("GW", r"gw$"),
        ("Wh", r"wh|watt ?hours?|wattstunden?"),
        ("kW", r"kw|kilowatts?|квт|千瓦"),
        ("MW", r"mw|megawatts?"),
        ("W", r"w$|watts?|вт"),
    )
]
# A unit's multiple, as in 万kW, (x1000 kWh) or [0.1 kWh].
_MULTIPLE = re.compile(r"(?:([万千])|[(\[] ?(?:in |[x*] ?)?(10+|0[.,]0*1) ?)(?:[kM]?W|千瓦)", re.I)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]")
_UNIT_SUFFIX = re.compile(
    r"(?:[\s_,-]{0,3}(?:[(\[\uff08] ?[km]?wh? ?[)\]\uff09]|(?<![a-z])[km]?wh?)){1,2}$", re.I
)
_OBIS = re.compile(r"(?:\d-\d+:)?(?<![\d.])([1-8])\.(?:5|7|8|9|29)\.(\d)(?![\d.])")
_DIRECTION = re.compile(r"(?<!\w)(?:[AP]([+-])|([+-])[AP])(?!\w)")
_EIEP, _FLOWS = re.compile(r"[XI] (?:[A-Z]{2}|7\d{3})"), {"X ": IMPORT, "I ": EXPORT}  # at the grid
_METER_THEN_FEED = re.compile(r"([^\W\d].*?\d)[\s_:/-]+([^\W\d].*)")


@dataclass(frozen=True)
class Name:
    channel: str
    part: str = ""
    meter_id: str = ""


@lru_cache(maxsize=1 << 16)
def unit_in(text: str) -> Unit | None:
    if re.search(r"\bmWh?\b", text):
        return None
    for place in (*_BRACKETED.findall(text), text):
        for unit, pattern in _UNIT_PATTERNS:
            if pattern.search(words(place)):
                return _multiplied(unit, text)
    return None


def _multiplied(unit: Unit, text: str) -> Unit:
    if not (match := _MULTIPLE.search(text)):
        return unit
    times = {"万": 1e4, "千": 1e3}.get(match[1]) or float(match[2].replace(",", "."))
    return Unit(f"{times:g} {unit.name}", times * unit.kilo, unit.is_energy)


@lru_cache(maxsize=1 << 16)
def foreign_kind(text: str) -> str:
    """What this names, if it is money, reactive power, gas or anything but active electricity."""
    obis = _OBIS.search(text)
    if re.search(r"[€$£]|/\s*[kM]Wh", text):
        return "money"
    if re.search(r"(?<!\S)(?:[QR][+-]|[+-][QR])(?!\S)|^R[IE]$", text) or (obis and obis[1] > "2"):
        return "reactive or apparent power"
    if re.search(r"°|/ ?m[2²^]", text):
        return "weather"
    if vocab.WATER.find(text) and not vocab.HEATER.find(text):
        return "water"
    kinds = [
        *vocab.NOT_POWER.items(),
        *(() if unit_in(text) else vocab.NOT_POWER_WITHOUT_UNIT.items()),
    ]
    return next((kind for kind, terms in kinds if terms.find(text)), "")


def stated_channel(text: str) -> str:
    if obis := _OBIS.search(text):
        return IMPORT if obis[1] == "1" else EXPORT
    if direction := _DIRECTION.search(text):
        return IMPORT if "+" in direction[0] else EXPORT
    if words(_without_unit(text)) == "grid":  # and net flow, if it goes negative
        return IMPORT
    return next((channel for channel, terms in vocab.CHANNELS if terms.find(text)), "")


@lru_cache(maxsize=1 << 16)
def channel_in(text: str) -> str:
    return stated_channel(text) or (IMPORT if vocab.DEMAND.find(text) else "")


def net_sign(text: str) -> int:
    """For a name such as `Import (+) / export (-)`, the sign that import has in it; else 0."""
    sides = {channel_in(side): side for side in text.split("/")}
    if not {IMPORT, EXPORT} <= sides.keys():
        return 0
    return -1 if re.search(r"\+|\bpos", sides[EXPORT], re.I) else 1


def part_in(text: str) -> str:
    obis = _OBIS.search(text)
    return obis[2].strip("0") if obis else vocab.PART.find(text)


@lru_cache(maxsize=1 << 16)
def remainder(text: str) -> str:
    """The words that say neither unit, channel, tariff nor "value"."""
    text = _DIRECTION.sub(" ", _OBIS.sub(" ", text))
    known = (*(terms for _, terms in vocab.CHANNELS), vocab.DEMAND, vocab.PART)
    is_tariff = part_in(text) and re.search(r"tari|rate", text, re.I)
    for terms in (*known, vocab.REGISTER, vocab.VALUE, vocab.FILLER):
        text = terms.remove(text)
    return re.sub(r"^[1-4]\b ?", "", text) if is_tariff else text


def name_channels(texts: Sequence[str], fallback: str = IMPORT) -> dict[str, Name]:
    """A channel for each of one meter's columns or registers. No two of them share a name."""
    found = {text: channel_in(text) for text in texts} | paired(texts)
    if len(texts) == 1:
        return {text: Name(channel or fallback, part_in(text)) for text, channel in found.items()}
    if {IMPORT, NET, PV} <= set(found.values()) and EXPORT not in found.values():
        # On a net meter, "generation" is what reaches the grid.
        found |= {text: EXPORT for text in texts if words(text).startswith("generat")}
    if sum(channel == EXPORT for channel in found.values()) > 1:
        # An OBIS code gives only the direction, which generation and its surplus share.
        found |= {text: PV for text in texts if stated_channel(_OBIS.sub("", text)) == PV}
    unknown = [text for text, channel in found.items() if not channel]
    if len(set(map(remainder, unknown))) == 1 and set(found.values()) == {"", EXPORT}:
        found |= dict.fromkeys(unknown, IMPORT)
    claims = {
        text: Name(channel or ("" if remainder(text) else fallback), part_in(text))
        for text, channel in found.items()
    }
    named: dict[str, Name] = {}
    for text in sorted(texts, key=lambda text: (not stated_channel(text), len(remainder(text)))):
        name = claims[text]
        if not name.channel and name.part and not remainder(text).isdigit():
            name = Name(_slug(vocab.PART.remove(_without_unit(text))), name.part)
        if not name.channel or name in named.values():
            name = Name(_slug(text))
        named[text] = Name(text) if name in named.values() else name
    return named


def name_wide_columns(
    texts: Sequence[str], fallback: str = IMPORT, *, prefixed: bool = False
) -> dict[str, Name]:
    """Where no column holds meter ids, the names may be meters, channels, or both."""
    if paired(texts):
        return name_channels(texts, fallback)
    splits = {text: _METER_THEN_FEED.fullmatch(_without_unit(text)) for text in texts}
    feeds = {text: (split[1], split[2]) for text, split in splits.items() if split}
    meters = {meter for meter, _ in feeds.values()}
    stated = any(channel_in(feed) for _, feed in feeds.values())
    named = all(remainder(meter) for meter in meters)
    if len(feeds) == len(texts) and (prefixed or (named and stated and len(meters) > 1)):
        return _by_meter(feeds, fallback, keep_unknown=True)
    rests = {text: remainder(text) for text in texts}
    channels = {channel_in(text) for text in texts}
    if len(texts) == 1:
        is_id = not any(channels) and re.fullmatch(r"\S*\d\S*", _without_unit(texts[0]))
        if not (is_id and rests[texts[0]]):
            return name_channels(texts, fallback)
    shared = Counter(rests.values())
    if all(shared) and len(shared) > 1 and min(shared.values()) > 1 and len(channels) > 1:
        return _by_meter({text: (rest, text) for text, rest in rests.items()}, fallback)
    if len({vocab.END_USE.find(text) for text in texts} - {""}) > max(1, len(texts) / 2):
        return name_channels(texts, fallback)
    numbered = all(re.search(r"\d", rest) for rest in shared) and len(shared) == len(texts)
    mostly_plain = sum(not channel_in(text) for text in texts) > 0.75 * len(texts)
    are_alike = numbered or mostly_plain or (len(channels) == 1 and len(shared) > 1)
    if all(shared) and are_alike and (len(shared) > 1 or not all(map(part_in, texts))):
        return name_meters(texts, fallback)
    return name_channels(texts, fallback)


def name_meters(texts: Sequence[str], fallback: str) -> dict[str, Name]:
    return {text: Name(channel_in(text) or fallback, "", _without_unit(text)) for text in texts}


def paired(texts: Sequence[str]) -> dict[str, str]:
    if flows := {text: _FLOWS[text[:2]] for text in texts if _EIEP.fullmatch(text)}:
        return flows
    short = {re.sub(r"\b(?:[km]?wh?|energy)\b", "", words(text)).strip(): text for text in texts}
    for taken, given in vocab.PAIRS:
        if taken in short and given in short and len(texts) <= 4:
            return {short[taken]: IMPORT, short[given]: EXPORT}
    return {}


def _by_meter(
    feeds: dict[str, tuple[str, str]], fallback: str, *, keep_unknown: bool = False
) -> dict[str, Name]:
    by_meter: dict[str, list[str]] = {}
    for meter, feed in feeds.values():
        by_meter.setdefault(meter, []).append(feed)
    names = {
        meter: name_channels(own, _slug(own[0]) if keep_unknown and remainder(own[0]) else fallback)
        for meter, own in by_meter.items()
    }
    return {
        text: Name(names[meter][feed].channel, names[meter][feed].part, meter)
        for text, (meter, feed) in feeds.items()
    }


def _without_unit(text: str) -> str:
    return _UNIT_SUFFIX.sub("", text) or text


def _slug(text: str) -> str:
    return words(_without_unit(text)).replace(" ", "_") or text

"""Dates as people spell them, and whether a file puts the day or the month first."""

import datetime
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from fleetdiff.readers.tables.vocabulary import MONTHS

FIRST_YEAR, LAST_YEAR = 1700, 2200
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_WEEKDAY = r"(?:[^\W\d]{1,12}\.?,? )?"
_NUMERIC = re.compile(
    rf"{_WEEKDAY}(\d{{1,4}}) ?([-/.年년]) ?(\d\d?) ?[-/.月월] ?(\d{{1,4}})[.日일]?"
    r"(?: \(?[^\W\d]{1,12}[).]?)?"
)
_MONTH_NAME = r"(?P<month>[^\W\d]{3,12})\.?"
_NAMED = [
    re.compile(_WEEKDAY + pattern)
    for pattern in (
        r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.| de)?[-/ ]?"
        rf"{_MONTH_NAME},?(?: de)?[-/ ]?(?P<year>\d+)",
        rf"{_MONTH_NAME}[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[-/ ](?P<year>\d+)",
        rf"(?P<year>\d{{4}})[-/ ]{_MONTH_NAME}[-/ ](?P<day>\d\d?)",
    )
]


class Spelling(NamedTuple):
    numbers: tuple[int, int, int]
    orders: tuple[str, ...]  # those that this way of writing allows


@lru_cache(maxsize=1 << 16)
def spelling_of(text: str) -> Spelling | None:
    if match := _NUMERIC.fullmatch(text):
        first, mark, second, third = match.groups()
        numbers = (int(first), int(second), int(third))
        if len(first) == 4 and len(third) <= 2:
            return Spelling(numbers, ("ymd",))
        if len(first) > 2 or len(third) not in (2, 4):
            return None
        orders = ("dmy", "mdy", "ymd") if len(third) == 2 else ("dmy", "mdy")
        return Spelling(numbers, (*orders, "dotted") if mark == "." else orders)
    for pattern in _NAMED:
        if (match := pattern.fullmatch(text)) and len(match["year"]) in (2, 4):
            for month, names in enumerate(MONTHS, start=1):
                if names.find(match["month"]):
                    return Spelling((int(match["year"]), month, int(match["day"])), ("ymd",))
    return None


@lru_cache(maxsize=1 << 16)
def day_number(numbers: tuple[int, int, int], order: str) -> int | None:
    """Days since 1970, if there is such a date."""
    year, month, day = (numbers[order.index(letter)] for letter in "ymd")
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        known = FIRST_YEAR <= year <= LAST_YEAR
        return datetime.date(year, month, day).toordinal() - _EPOCH if known else None
    except (ValueError, OverflowError):
        return None


@dataclass
class DateOrder:
    """Reads dates by the likeliest order so far, and remembers enough to be checked at the end."""

    given: str | None = None
    doubtful: set[Spelling] = field(default_factory=set)
    used: set[str] = field(default_factory=set)

    def days(self, spellings: Collection[Spelling]) -> dict[Spelling, int | None]:
        fresh = {spelling for spelling in spellings if len(spelling.orders) > 1}
        order = self.given or "ymd"
        if fresh and not self.given:
            self.doubtful |= fresh
            order = likely_orders(self.doubtful)[0]
            self.used.add(order)
        return {
            spelling: day_number(spelling.numbers, order if spelling in fresh else "ymd")
            for spelling in spellings
        }


def likely_orders(spellings: Collection[Spelling]) -> list[str]:
    """The orders that give real dates; of those, the one that gives consecutive days, if any."""
    days = {
        order: {day_number(spelling.numbers, order) for spelling in spellings} - {None}
        for order in ORDER_NAMES
        if all(order in spelling.orders for spelling in spellings)
    }
    most = max(map(len, days.values()))
    runs = {
        order: sum(day is not None and day + 1 in found for day in found)
        for order, found in days.items()
        if len(found) == most
    }
    best = [order for order, run in runs.items() if run == max(runs.values())]
    orders = best if max(runs.values()) >= (most - 1) / 2 else list(runs)
    if "dmy" in orders and all("dotted" in spelling.orders for spelling in spellings):
        return ["dmy"]
    return [order for order in orders if order != "ymd"] or orders

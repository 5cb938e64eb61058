"""Reads dates as people type them, and never guesses."""

import re
from datetime import date
from enum import StrEnum

MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:length]: str(number)
    for number, name in enumerate(MONTHS.split(), 1)
    for length in range(3, len(name) + 1)
}
# The day is taken as written, whatever the time and its zone.
_TIME = re.compile(
    r"(?:t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
)
_THREE_PARTS = re.compile(r"(\w+)[-/. ]+(\w+)[-/., ]+(\w+)", re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)", re.ASCII)

# Systems write 1899-12-30, 1900-01-01 and the like for a date that nobody entered.
EARLIEST = date(1900, 1, 2)


class DateOrder(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


class AmbiguousDateError(ValueError):
    """It is one date if the day is first, and another if the month is."""


def iso_date(text: str) -> date:
    """Only YYYY-MM-DD, for the command line."""
    day = date.fromisoformat(text)
    if day.isoformat() != text:
        raise ValueError(text)
    return day


def _readings(a: str, b: str, c: str, order: DateOrder | None) -> list[tuple[str, str, str]]:
    """The ways to take three parts as year, month and day."""
    if len(a) == 4 and a.isdigit():
        return [(a, _MONTH_NUMBERS.get(b, b), c)]
    if len(c) != 4:
        return []
    if a in _MONTH_NUMBERS:
        return [(c, _MONTH_NUMBERS[a], b)]
    if b in _MONTH_NUMBERS:
        return [(c, _MONTH_NUMBERS[b], a)]
    both = {DateOrder.DAY_FIRST: (c, b, a), DateOrder.MONTH_FIRST: (c, a, b)}
    return [both[order]] if order else list(both.values())


def parse(text: str, order: DateOrder | None) -> date:
    """Takes lower-case text with single spaces. Raises ValueError unless it is just one date."""
    text = _TIME.sub("", text)
    parts = _COMPACT.fullmatch(text) or _THREE_PARTS.fullmatch(text)
    days = set()
    for year, month, day in _readings(parts[1], parts[2], parts[3], order) if parts else []:
        try:
            days.add(date(int(year), int(month), int(day)))
        except (ValueError, OverflowError):
            continue
    if len(days) > 1:
        raise AmbiguousDateError(text)
    if not days or min(days) < EARLIEST:
        raise ValueError(text)
    return days.pop()

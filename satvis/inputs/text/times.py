"""Dates and times, to POSIX seconds. No offset means UTC, whatever the machine's zone."""

import calendar
import re
from datetime import UTC, date, datetime, time, timedelta

from satvis.base import limits
from satvis.base.errors import InputError, quoted

_ALLOWED = "allowed: a time such as 2026-03-01, 2026-03-01T12:00:00Z or 2026-03-01 14:00+02:00"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:[T ](.+))?", re.ASCII)
_DAY_OF_YEAR = re.compile(r"(\d{4})-(\d{3})(?:[T ](.+))?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d\d)(?:[T ](.+))?", re.ASCII)
_MONTHS = [
    "JANUARY",
    "FEBRUARY",
    "MARCH",
    "APRIL",
    "MAY",
    "JUNE",
    "JULY",
    "AUGUST",
    "SEPTEMBER",
    "OCTOBER",
    "NOVEMBER",
    "DECEMBER",
]
_DAY = r"(?P<day>\d{1,2})(?:ST|ND|RD|TH)?"
_MONTH = r"(?P<month>[A-Z]{3,9})"
_YEAR = r"(?P<year>\d{4})"
_MONTH_BY_NAME = [
    re.compile(r"[-/., ]{1,2}".join(order) + r"(?:(?:T|,? )(?P<clock>.+))?", re.ASCII)
    for order in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR), (_YEAR, _MONTH, _DAY))
]
# Python reads each of these without complaint, and not as it was meant.
_MISLEADING = {
    r"\d,?[T _]\d\d?(:?\d\d)?[.,]\d[\d.]*( ?(Z|UTC|GMT|[-+][\d:]+))?$": (
        "is ambiguous: only seconds may have decimals, so write 12.30 as 12:30"
    ),
    r"^(\d{4}-\d\d-\d\d|\d{8})[-+]": "is ambiguous: a time of day or an offset follows the date",
    r"\d\d:\d\d:\d\d:\d": "has four parts in its time; write a second's fraction after a point",
}


def time_s(value: object) -> float:
    moment = value
    if isinstance(value, str):
        try:
            moment = _parse(" ".join(value.replace("\u2212", "-").upper().split()))
        except InputError as error:
            raise InputError(f"{quoted(value)} {error}; {_ALLOWED}") from None
        except (ValueError, OverflowError):
            moment = None
    if not isinstance(moment, date):
        raise InputError(f"{quoted(value)} is not a date or time; {_ALLOWED}")
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    first, last = limits.YEARS
    if not first <= moment.year <= last:
        raise InputError(f"{quoted(str(value))} is out of range; allowed: years {first} to {last}")
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def start_s(value: object) -> float:
    """A time, or `now` to the second."""
    if isinstance(value, str) and value.strip().lower() == "now":
        return float(int(datetime.now(UTC).timestamp()))
    return time_s(value)


def full_year(year: int) -> int:
    """Spaceflight began in 1957, so a year of two digits from 57 on is of the last century."""
    first = limits.YEARS[0]
    return year if year >= 100 else first + (year - first) % 100


def _parse(text: str) -> datetime:
    for pattern, finding in _MISLEADING.items():
        if re.search(pattern, text[:100]):
            raise InputError(finding)
    for order in _MONTH_BY_NAME:
        if match := order.fullmatch(text):
            named = date(int(match["year"]), _month_named(match["month"]), int(match["day"]))
            return _at(named, match["clock"])
    if match := _YEAR_FIRST.fullmatch(text):
        return _at(date(int(match[1]), int(match[2]), int(match[3])), match[4])
    if match := _DAY_OF_YEAR.fullmatch(text):
        year = int(match[1])
        day = int(match[2])
        if not 1 <= day <= 365 + calendar.isleap(year):
            raise ValueError
        return _at(date(year, 1, 1) + timedelta(day - 1), match[3])
    if match := _YEAR_LAST.fullmatch(text):
        month, day = sorted((int(match[1]), int(match[2])))
        if month != day and day <= 12:
            raise InputError("is ambiguous: its day and month could be swapped")
        if len(match[3]) == 2:
            raise InputError("is ambiguous: its year has two digits")
        return _at(date(int(match[3]), month, day), match[4])
    return datetime.fromisoformat(text)


def _month_named(word: str) -> int:
    for number, name in enumerate(_MONTHS, start=1):
        if name.startswith(word):
            return number
    raise InputError("has no English month")


def _at(day: date, clock: str | None) -> datetime:
    clock = re.sub(r" ?(UTC|GMT)$", "Z", clock or "00:00")
    clock = re.sub(r" (?=[+\-Z])", "", clock)
    return datetime.combine(day, time.fromisoformat("0" + clock if clock[1:2] == ":" else clock))

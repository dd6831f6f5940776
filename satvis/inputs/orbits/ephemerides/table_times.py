"""The times in a table of positions: their clock, and how they are written."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache

from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, quoted
from satvis.base.timescale import UNIX_EPOCH_JD
from satvis.inputs.orbits.ephemerides import stk_report
from satvis.inputs.orbits.ephemerides.time_systems import counted_s, written_s
from satvis.inputs.text import clocks, times
from satvis.inputs.text.clocks import Clock
from satvis.inputs.text.columns import Column, words
from satvis.inputs.text.files import Document
from satvis.inputs.text.records import Record

_OF_A_CLOCK = "system|sys|scale|zone|offset|standard"
TIME_COLUMNS = {
    "time": Column(
        (
            f"{clocks.SYSTEM_WORDS}|time gregorian",
            "time|timestamp|datetime|epoch",
            "gregorian",
            "mod julian",
            "mjd|jd",
            "unix|posix",
            clocks.SYSTEM_WORDS,
            "date",
            "t",
        ),
        required=True,
        never=f"elapsed {_OF_A_CLOCK}",
    ),
    "date": Column(("date",)),
    "clock": Column(
        (
            "time system|sys|scale|zone|standard",
            "utc|gmt|tz|zone offset",
            "tz|zone|scale|timesys|clock",
        ),
        extras="time",
        lenient=True,
    ),
}
# The Julian date of day 0 in each count of days. GMAT's modified date is not the usual one.
_DAY_ZERO_JD = {
    "modjulian": 2_430_000.0,
    "mjd|modjd|modifiedjulian": 2_400_000.5,
    "jd|jed|julian": 0.0,
}
_NUMBER = re.compile(r"[-+\d]\d*([.,]\d*)?")
_OWN_ZONE = re.compile(r"(?P<utc>Z|UTC|GMT)$|:\d\d(\.\d*)? ?[-+][\d:]+$", re.IGNORECASE)
_MENTIONED = re.compile(r"\b(GPST?|TAI|TT|TDB|UT1)\b")


class TableTimes:
    """The clock is that of the headers or of a column, or else of a comment, or else UTC."""

    def __init__(self, document: Document, first: Record) -> None:
        places = first.places
        self._document = document
        self.header = places["time"].header
        text = "".join(words(self.header))
        counts = (jd for count, jd in _DAY_ZERO_JD.items() if re.search(count, text))
        self._zero_jd = next(counts, None)
        self._date_format = stk_report.date_format(self.header)
        self._is_unix = "unix" in text or "posix" in text
        has_date = "date" in places and places["date"].position != places["time"].position
        self.has_date = has_date and self._zero_jd is None and not self._is_unix
        self._has_column = "clock" in places and _names_clocks(first)
        for key, is_idle in (
            ("date", has_date and not self.has_date),
            ("clock", not self._has_column),
        ):
            if is_idle and key in first.cells:
                document.warn(f"the column {quoted(places[key].header)} is not used")
        self._find_clock(document, first)

    def _find_clock(self, document: Document, first: Record) -> None:
        places = first.places
        headers = [self.header, *([places["date"].header] if self.has_date else [])]
        self._stated, unknown = clocks.in_header(" ".join(headers))
        self.source = quoted(self.header)
        clock = self._stated or self._of_row(first)
        if not self._stated and clock:
            self.source = quoted(places["clock"].header)
        if commented := self._commented(document, first, clock):
            clock = commented
            self.source = "a comment"
        if unknown and not (clock or _OWN_ZONE.search(first.cells.get("time", ""))):
            raise InputError(
                f"{quoted(unknown[0])} in {quoted(self.header)} may name a clock that satvis does "
                f"not know; add the clock to that header; allowed: {clocks.ALLOWED}"
            )
        if unknown:
            document.warn(f"the word {quoted(unknown[0])} in {quoted(self.header)} is not used")
        self.clock = clock or Clock("UTC")

    def _of_row(self, record: Record) -> Clock | None:
        cell = record.cells.get("clock") if self._has_column else None
        return _named(cell) if cell else None

    def _commented(self, document: Document, first: Record, known: Clock | None) -> Clock | None:
        """Give the clock of the comments if the table names none, and otherwise warn of it."""
        if _OWN_ZONE.search(first.cells.get("time", "")):
            known = known or Clock("UTC")
        names = clocks.in_comments(first.comments)
        if known:
            for name, comment in names.items():
                if not _is_name_of(known, name):
                    document.warn(
                        f"the times are read as {known}, though it says {quoted(comment)}"
                    )
            return None
        found = {clocks.named(name) for name in names}
        if len(found) > 1:
            raise InputError(
                f"the comments name the clocks {', '.join(names)}; name one in the header, as in "
                "time_utc"
            )
        for comment in () if found else filter(_MENTIONED.search, first.comments):
            document.warn(
                f"the times are read as UTC, though it says {quoted(comment.strip())}; name the "
                "clock in the header, as in time_utc or time_gps"
            )
        return next(iter(found), None)

    def tai_s(self, record: Record, earlier_tai_s: Sequence[float]) -> float:
        """Read a row's time. Those before it tell which of a repeated hour is meant."""
        clock = self._of_row(record) or self.clock
        if clock.system != self.clock.system or self._stated not in (None, clock):
            raise InputError(f"the clock is {clock} here and {self.clock} above; allowed: one")
        cell = record.cells.get("time", "")
        cell = self._date_format.as_iso(cell) if self._date_format else cell
        if self._zero_jd is not None or self._is_unix:
            if clock.zone:
                raise InputError(f"a count of days or seconds has no zone, but {clock} is named")
            count = record.number("time", limits.ANY_NUMBER)
            if self._zero_jd is not None:
                count = (count + (self._zero_jd - UNIX_EPOCH_JD)) * DAY_S
            return counted_s(count, clock.system)
        if _NUMBER.fullmatch(cell):
            raise InputError(
                f"{quoted(cell)} counts time from an unknown start; allowed: dates with times, or "
                "a column headed jd, mjd or unix"
            )
        text = f"{record.cells.get('date', '')} {cell}" if self.has_date else cell
        if not clock.zone:
            return written_s(text, clock.system)
        time_s = times.time_s(text)
        if not (zone_match := _OWN_ZONE.search(text)):
            local = datetime.fromtimestamp(time_s, UTC).replace(tzinfo=clock.zone)
            return self._of_local(local, earlier_tai_s)
        if zone_match["utc"]:
            raise InputError(f"{quoted(text)} is in UTC, but the table says {clock}; give one")
        return counted_s(time_s, "UTC")

    def _of_local(self, local: datetime, earlier_tai_s: Sequence[float]) -> float:
        first_s, second_s = (counted_s(local.replace(fold=k).timestamp(), "UTC") for k in (0, 1))
        when = f"{local:%Y-%m-%d %H:%M} in {local.tzinfo}"
        if second_s < first_s:
            raise InputError(f"{when} does not exist, as the clocks skip it; check the zone")
        if first_s == second_s:
            return first_s
        if not earlier_tai_s:
            self._document.warn(f"it begins at {when}, which comes twice; the first is taken")
            return first_s
        last_s = earlier_tai_s[-1]
        due_s = 2 * last_s - earlier_tai_s[max(len(earlier_tai_s) - 2, 0)]
        return min(first_s, second_s, key=lambda time_s: (time_s <= last_s, abs(time_s - due_s)))


def _names_clocks(first: Record) -> bool:
    """A number is an offset in hours only where the header says so. It may be a clock's error."""
    is_of_zones = {"offset", "tz", "zone"} & set(words(first.places["clock"].header))
    return bool(is_of_zones or not _NUMBER.match(first.cells.get("clock", "")))


@lru_cache(maxsize=64)
def _named(cell: str) -> Clock:
    """A column of offsets may leave out the plus."""
    return clocks.named(f"+{cell}" if cell[0].isdigit() else cell)


def _is_name_of(clock: Clock, name: str) -> bool:
    try:
        return clocks.named(name) == clock
    except InputError:
        return False

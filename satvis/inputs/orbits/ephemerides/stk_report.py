"""STK's report of positions: its table for each satellite, and its formats of a date."""

import re
from collections.abc import Callable
from typing import NamedTuple

from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, quoted
from satvis.inputs.text.columns import words
from satvis.inputs.text.times import full_year

# As in "Satellite-A, Satellite-B:  J2000 Position & Velocity".
TITLE = re.compile(
    r"^(?P<names>Satellite-[^\s:,]+(?:, *Satellite-[^\s:,]+)*): (?P<kind>.*)", re.MULTILINE
)
_ROW = re.compile(r'\s*"?\d.*\d\.\d.*\d\.\d')


class Report(NamedTuple):
    # The first table's head, and then only the rows of all.
    lines: list[tuple[int, str]]
    # The satellite of each table, by the number of its first row's line.
    names: dict[int, str]


def as_one_table(lines: list[tuple[int, str]]) -> Report:
    """Each table must be of the same kind. Its title or a line above it names its satellite."""
    report = Report([], {})
    titled: list[str] = []
    name = None
    kinds: set[str] = set()
    headers: set[str] = set()
    for number, line in lines:
        if _ROW.match(line) and headers:
            if name or not report.names:
                report.names[number] = name or titled[0]
            name = None
        elif title := TITLE.match(line):
            titled = re.findall(r"Satellite-([^\s,]+)", title["names"])
            name = None if titled[1:] else titled[0]
            kinds.add(title["kind"].strip())
        elif (word := line.strip().removeprefix("Satellite-")) in titled:
            name = word
        elif re.match(r'\s*"?Time\b', line):
            headers.add(" ".join(line.split()))
            if titled[1:] and not name:
                name = titled[min(len(report.names), len(titled) - 1)]
        if len(kinds) > 1 or len(headers) > 1:
            raise InputError(
                f"{quoted(line.strip())} differs from the first table's; allowed: one kind"
            )
        is_between_tables = report.names and not re.match(r'\s*"?\d.*\d\.\d', line)
        if not is_between_tables and line.strip() not in titled:
            report.lines.append((number, line))
    return report


class DateFormat(NamedTuple):
    pattern: str
    iso: str | Callable[[re.Match[str]], str]

    def as_iso(self, cell: str) -> str:
        return re.sub(self.pattern, self.iso, cell)


def _time_of_day(fraction: str) -> str:
    minutes, seconds = divmod(float(f"0.{fraction}") * DAY_S, 60)
    return f"T{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"


def _packed_time(digits: str) -> str:
    """The digits are hours, minutes and seconds, and may have lost their last zeros."""
    digits = digits.ljust(6, "0")
    return f"T{digits[:2]}:{digits[2:4]}:{digits[4:6]}.{digits[6:]}"


_DAY_AND_YEAR = DateFormat(
    r"^(\d{1,3})/(\d{4}|\d\d)(?!\d)", lambda date: f"{full_year(int(date[2]))}-{int(date[1]):03}"
)
# By the letters that a header holds.
_WRITTEN_DATES = {
    "ddmmyyyy": DateFormat(r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4})", r"\3-\2-\1"),
    "yyyymmdd": DateFormat(r"^(\d{4}):(\d\d):(\d\d):", r"\1-\2-\3T"),
    "utcj": _DAY_AND_YEAR,
    "taij": _DAY_AND_YEAR,
}
# Other tools give the decimals of such a number other meanings, so the header must be STK's own.
_NUMBERED_DATES = {
    "Time(YYDDD)": DateFormat(
        r"^(\d\d?)(\d{3})(?:$|\.)(\d*)$",
        lambda date: f"{full_year(int(date[1]))}-{date[2]}{_time_of_day(date[3])}",
    ),
    "Time(YYYYDDD)": DateFormat(
        r"^(\d{4})(\d{3})(?:$|\.)(\d*)$", lambda date: f"{date[1]}-{date[2]}{_packed_time(date[3])}"
    ),
    "Time(YYYYMMDD)": DateFormat(
        r"^(\d{4})(\d\d)(\d\d)(?:$|\.)(\d*)$",
        lambda date: f"{date[1]}-{date[2]}-{date[3]}{_time_of_day(date[4])}",
    ),
}


def date_format(header: str) -> DateFormat | None:
    """Give the format that the header of the time names, if ISO 8601 spells its dates otherwise."""
    letters = "".join(words(header))
    written = (form for name, form in _WRITTEN_DATES.items() if name in letters)
    return _NUMBERED_DATES.get(header.replace(" ", "")) or next(written, None)

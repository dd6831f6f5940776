"""STK's report of positions, which has a table for each of its satellites."""

import re
from typing import NamedTuple

from satvis.base.errors import InputError, quoted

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

"""Two- and three-line element sets. The compiled reader of sgp4 checks nothing, so this does."""

import calendar
import re
from collections.abc import Iterator

from sgp4.alpha5 import from_alpha5

from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, quoted
from satvis.inputs.orbits.element_fields import InvalidRecord, checked, require_sgp4
from satvis.inputs.text import values
from satvis.inputs.text.files import Document
from satvis.values.orbit import ElementSet

# Loose on purpose: a damaged line must be seen as an element line, not taken for a name.
ELEMENT_LINE = re.compile(r"^[ \t]*(?:1\s+[A-Z]?\d{1,9}[UCS]\b|[12][ \t].*\d\.\d{4})", re.MULTILINE)

_NUMBER = r"(?P<number>[A-HJ-NP-Z]\d{4}|\d{5}| \d{4}|  \d{3}|   \d\d|    \d)"
_ANGLE = r"(?:(?:\d{3}| \d\d|  \d|   )\.\d{4}|[ \d]\d\.\d{5}|\d\.\d{6})"
_POWER = r"(?:[ +\-0]\d{5}[ +\-0]\d|\d{5}-\d\d|[ ]{8})"
_END = r"(?P<checksum>\d)?(?:\s.*)?"
_LINE_1 = re.compile(
    rf"1 {_NUMBER}[A-Z ] (?P<object>.{{8}}) (?P<year>\d\d)(?P<day>(?:\d{{3}}| \d\d|  \d)\.\d{{8}}) "
    rf"[ +\-0]\.\d{{8}} {_POWER} (?P<bstar>{_POWER}) (?P<type>[ \d]) "
    rf"(?P<serial>[ \d]{{4}}){_END}",
    re.ASCII,
)
_LINE_2 = re.compile(
    rf"2 {_NUMBER} (?P<inclination>{_ANGLE}) (?P<node>{_ANGLE}) (?P<eccentricity>[ \d]{{7}}) "
    rf"(?P<perigee>{_ANGLE}) (?P<anomaly>{_ANGLE}) (?P<motion>[ \d]\d\.\d{{8}})[ \d]{{5}}{_END}",
    re.ASCII,
)
# The same fields after a paste that left one space between them, and the columns to put them in.
_COLLAPSED_1 = re.compile(
    r"1 (\w{1,5})([UCS]) (?:(\d{5}[A-Z]{0,3}) )?(\d{5}\.\d{8}) ([+-]?\.\d{8}) ([+-]?\d{5}[+-]\d) "
    r"([+-]?\d{5}[+-]\d) (\d) (\d{2,5})",
    re.ASCII,
)
_COLLAPSED_2 = re.compile(
    r"2 (\w{1,5}) (\d{1,3}\.\d{4}) (\d{1,3}\.\d{4}) (\d{7}) (\d{1,3}\.\d{4}) (\d{1,3}\.\d{4}) "
    r"(\d{1,2}\.\d{8}) ?(\d{2,6})",
    re.ASCII,
)
_COLUMNS_1 = "1 {:>5}{} {:8} {} {:>10} {:>8} {:>8} {} {:>5}"
_COLUMNS_2 = "2 {:>5} {:>8} {:>8} {} {:>8} {:>8} {:>11}{:>6}"
_WEIGHTS = bytes(int(chr(b)) if chr(b) in "0123456789" else int(chr(b) == "-") for b in range(256))


def read_tle(document: Document, ignore_checksum: bool) -> Iterator[ElementSet | InvalidRecord]:
    name = ""
    first = None
    # The added line flushes a line 1 left over at the end.
    for number, raw in enumerate([*document.text.split("\n"), "end"], start=1):
        line = raw.strip()
        if not line or line.startswith("#"):
            continue
        kind = line[0] if ELEMENT_LINE.match(line) else "name"
        if first and kind != "2":
            yield InvalidRecord(document.at(first[0]), name, "line 1 has no line 2 after it")
            name = ""
            first = None
        if kind == "name":
            name = line.removeprefix("0 ")
        elif kind == "1":
            first = number, line
        else:
            places = document.at(first[0] if first else number), document.at(number)
            yield read_pair(places, name, first[1] if first else None, line, ignore_checksum)
            name = ""
            first = None


def read_pair(
    places: tuple[str, str], name: str, first: str | None, second: str, ignore_checksum: bool
) -> ElementSet | InvalidRecord:
    """`places` say where each line stands."""
    at = places[0]
    try:
        if first is None:
            raise InputError("line 2 has no line 1 before it")
        if restored := _in_columns(first, second):
            # The checksums are all that vouches for the repair.
            first, second = restored
            ignore_checksum = False
        one = _fields(_LINE_1, first, ignore_checksum)
        ephemeris_type = require_sgp4(int(one["type"].strip() or 0))
        epoch_s = _epoch_s(int(one["year"]), float(one["day"]))
        at = places[1]
        two = _fields(_LINE_2, second, ignore_checksum)
        catalog_id = from_alpha5(one["number"].replace(" ", "0"))
        if catalog_id != from_alpha5(two["number"].replace(" ", "0")):
            raise InputError(
                f"mismatched lines: line 1 is for satellite {one['number'].strip()} and line 2 "
                f"for {two['number'].strip()}"
            )
        elements = ElementSet(
            name=values.name(name or catalog_id),
            catalog_id=catalog_id,
            epoch_s=epoch_s,
            mean_motion_rev_day=float(two["motion"]),
            eccentricity=float("." + two["eccentricity"].replace(" ", "0")),
            inclination_deg=float(two["inclination"]),
            node_deg=float(two["node"]),
            perigee_deg=float(two["perigee"]),
            mean_anomaly_deg=float(two["anomaly"]),
            bstar_per_radius=_power(one["bstar"]),
            object_id=one["object"].strip(),
            ephemeris_type=ephemeris_type,
            issue=(0.0, int(one["serial"].replace(" ", "0"))),
        )
        return checked(elements)
    except InputError as error:
        return InvalidRecord(at, name, str(error))


def _in_columns(first: str, second: str) -> tuple[str, str] | None:
    """Only where line 1 shows the collapse: else a short line 2 may have lost a zero."""
    if len(first) >= 69:
        return None
    one = _COLLAPSED_1.fullmatch(first.replace("\t", " "))
    two = _COLLAPSED_2.fullmatch(second.replace("\t", " "))
    if not (one and two):
        return None
    return _COLUMNS_1.format(*one.groups("")), _COLUMNS_2.format(*two.groups())


def _fields(layout: re.Pattern[str], line: str, ignore_checksum: bool) -> re.Match[str]:
    match = layout.fullmatch(line.ljust(68))
    if not match:
        raise InputError(
            f"the columns are shifted or damaged in {quoted(line)}; a TLE line has 69 characters "
            "in fixed columns"
        )
    tally = sum(line[:68].encode("ascii", "replace").translate(_WEIGHTS)) % 10
    if match["checksum"] != str(tally) and not ignore_checksum:
        raise InputError(
            f"the checksum is {match['checksum'] or 'missing'} but the line adds up to {tally} "
            "(--ignore-checksum accepts a set edited by hand)"
        )
    return match


def _epoch_s(year: int, day: float) -> float:
    # Some catalogues run a day past the end of the year.
    if not 0 <= day < 368:
        raise InputError(f"the epoch's day of year is {day:g}; allowed: 1 to 366")
    year += 2000 if year < 57 else 1900
    return calendar.timegm((year, 1, 1, 0, 0, 0)) + (day - 1) * DAY_S


def _power(text: str) -> float:
    """`-11606-4` is -0.11606e-4. A two-digit exponent takes the place of the sign."""
    if text[5] == "-":
        return float(f".{text[:5]}e{text[5:]}")
    sign = "-" if text[0] == "-" else ""
    return float(f"{sign}.{text[1:6].replace(' ', '0')}e{text[6:].replace(' ', '0')}")

"""The clock that a table names for its times: in a header, in a column or in a comment."""

import re
from collections.abc import Iterable
from datetime import UTC, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from satvis.base.errors import InputError, quoted
from satvis.base.limits import COMMENT_CHARACTERS
from satvis.inputs.text import values
from satvis.inputs.text.columns import known_words, words

ALLOWED = "UTC, GPS, TAI, TT, TDB, an offset such as UTC+2, or a zone such as Europe/Oslo"
# STK adds a G for a Gregorian date, and its JED is a Julian date in TT. A1 is GMAT's own clock.
_SYSTEMS = {
    **dict.fromkeys(("utc", "utcg", "utcj", "utcjfour", "gmt", "z", "zulu"), "UTC"),
    **dict.fromkeys(("gps", "gpst", "gpsg"), "GPS"),
    **dict.fromkeys(("tai", "taig", "taij"), "TAI"),
    **dict.fromkeys(("tt", "tdt", "tdtg", "jed"), "TT"),
    **dict.fromkeys(("tdb", "tdbg"), "TDB"),
}
SYSTEM_WORDS = "|".join(word for word in _SYSTEMS if word not in ("z", "zulu"))
# Words of a header that say how a time is written or what it is of, and leave its clock alone.
_NEUTRAL = (
    "time timestamp stamp datetime date epoch t gregorian calendar mod modified julian j jd mjd "
    "unix posix iso isot 8601 rfc 3339 yyyy yy mm mon dd ddd doy hh ss sss ssssss fff format str "
    "string text s sec secs seconds d day days in of the state sample orbit ephemeris position "
    "sat satellite obs observation current simulation sim tag measurement mmm month year ms us ns "
    "fix point record valid absolute 0 1 ymd yd"
)
_KNOWN = frozenset([*_SYSTEMS, *_NEUTRAL.split()])
# Clocks that satvis cannot convert. Most zones end as JST or PDT do, and such a name is ambiguous.
_OTHER = re.compile(r"ut|ut[01]|local|lclg?|[cew]?et|eet|tc[gb]|msk|glonass|[a-z]{1,2}[sd]t")
# As in UTC+2, GMT-03:30 or (+0200).
_OFFSET = re.compile(
    r"(?:(?:UTC|GMT|UT) ?_?|(?<![\w:]))(?P<sign>[-+]) ?(?P<h>\d\d?)(?::?(?P<min>\d\d))?h?(?![\d.])",
    re.IGNORECASE,
)
_REGIONS = "Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Etc|Europe|Indian|Pacific|US"
_ZONE = re.compile(rf"\b(?:{_REGIONS})/[\w/+-]+")
# The parts of a comment such as "all times are in TAI": a name, and what may stand before it.
_NAME = r"(?P<name>(?:UTC|GMT) ?[-+] ?[\d:]+|[-+][\d:]+|[A-Za-z][\w/+-]*)"
_LINK = r"(?:[\s:=(\[]|\b(?:are|is|all|given|expressed|in|the)\b)+"
_TIMES = r"\b(?:times?|epochs?|dates?|time ?stamps?)"
# After these words a clock follows, whatever it is called. After the loose ones, any word may.
_KEYED = re.compile(
    rf"\b(?:time[ _]?(?:system|scale|zone|standard)|tz){_LINK}{_NAME}", re.IGNORECASE
)
_LOOSE = (
    # As in "epochs in TAI", "GPS time", and an offset that follows no time of day.
    re.compile(rf"(?:{_TIMES}|\bclock){_LINK}{_NAME}", re.IGNORECASE),
    re.compile(rf"{_NAME}[ _]times?\b", re.IGNORECASE),
    re.compile(r"(?<!\d )(?<!\d)\b(?P<name>(?:UTC|GMT) ?[-+] ?[\d:]+)"),
)
_HOURS = r"(\d\d?(?:[:.,]\d\d?)?) ?(?:h|hrs?|hours?)"
_OFFSET_SPELLINGS = (
    ("[\u2010-\u2015\u2212\ufe58\ufe63\uff0d]", "-"),
    ("[\uff0b\ufe62]|\u00b1(?= ?0)", "+"),
    (r"(UTC|GMT)[ _]*(?:plus|p)[ _]*(?=\d)", r"\1+"),
    (r"(UTC|GMT)[ _]*(?:minus|m)[ _]*(?=\d)", r"\1-"),
    (
        r"(UTC|GMT)(?:[ _]offset)?[ :=(\[]*([-+]) *(?=\d\d?(?![\d-]| [a-z]{3} )|\d\d[034][05]\b)",
        r"\1\2",
    ),
    (r"((?:UTC|GMT)[-+]\d\d?)[h_ ](00|30|45)(?!\d)", r"\1:\2"),
    (rf"{_HOURS} (?:ahead of|east of) (?:UTC|GMT)", r"UTC+\1"),
    (rf"{_HOURS} (?:behind|west of) (?:UTC|GMT)", r"UTC-\1"),
)
_UNSIGNED = re.compile(r"(?:UTC|GMT)[ ~\u00b1]?\d\d?(?:[.,]\d)? ?h?\s*(?:$|[)\]])", re.IGNORECASE)
_DECIMAL_HOURS = re.compile(
    r"(?P<hours>(?:UTC|GMT|UT|^|\(|(?:zone|offset|tz)\W{1,3})[-+]\d\d?)[.,](?P<part>\d+)",
    re.IGNORECASE,
)
# 5.30 could be hours and minutes, and so is not among these.
_MINUTES_OF = {"": "00", "25": "15", "5": "30", "75": "45"}
_MOST_OFFSET = timedelta(hours=14)


class Clock(NamedTuple):
    system: str
    # Of civil time that is not UTC itself.
    zone: tzinfo | None = None

    def __str__(self) -> str:
        return str(self.zone or self.system)


class Named(NamedTuple):
    """What a header says of its clock."""

    clock: Clock | None
    unknown: list[str]


def in_header(header: str) -> Named:
    """Read a header, or the name of a clock. One that names two, or another, is refused."""
    zone, rest = _zone_in(_with_plain_offsets(header))
    # A zone's name can be spelt with known words by chance, as JST is.
    parts = (
        [w] if _OTHER.fullmatch(w) and w not in _KNOWN else known_words(w, _KNOWN)
        for w in words(rest)
    )
    found = [word for part in parts for word in part]
    systems = {_SYSTEMS[word] for word in found if word in _SYSTEMS}
    if found[:2] == ["a", "1"]:
        systems, found = {*systems, "A1"}, found[2:]
    systems |= {"UTC"} if zone else set()
    unknown = [word for word in found if word not in _KNOWN and not (zone and word == "local")]
    # A number that is left beside a clock may be an offset in a spelling that is not known.
    has_number = "UTC" in systems and any(len(word) < 3 and word.isdigit() for word in unknown)
    if len(systems) > 1 or has_number or any(map(_OTHER.fullmatch, unknown)):
        raise unsupported(header)
    has_offset = zone and zone != UTC
    return Named(Clock(systems.pop(), zone if has_offset else None) if systems else None, unknown)


def unsupported(text: str) -> InputError:
    return InputError(f"the time system of {quoted(text)} is not supported; allowed: {ALLOWED}")


def named(text: str) -> Clock:
    """Read the name of a clock, as a cell has it."""
    clock, unknown = in_header(text)
    if unknown or not clock:
        raise unsupported(text)
    return clock


def in_comments(comments: Iterable[str]) -> dict[str, str]:
    """Find the names of clocks that comments state, each with its comment."""
    names: dict[str, str] = {}
    for comment in (line.strip()[:COMMENT_CHARACTERS] for line in comments):
        plain = _with_plain_offsets(comment)
        found = [match["name"] for match in _KEYED.finditer(plain)]
        for match in (match for pattern in _LOOSE for match in pattern.finditer(plain)):
            name = match["name"]
            is_other = _OTHER.fullmatch(name.lower()) and (
                name.isupper() or name.lower() == "local"
            )
            if name.lower() in _SYSTEMS or is_other or _OFFSET.fullmatch(name) or _ZONE.match(name):
                found.append(name)
        # In "local time, UTC+2" the offset says what local means.
        has_zone = any(_OFFSET.search(name) or _ZONE.match(name) for name in found)
        names |= {n: comment for n in found if not (has_zone and _OTHER.fullmatch(n.lower()))}
    return names


def _with_plain_offsets(text: str) -> str:
    """Respell each offset as in UTC+5:30. One with no sign, or with odd decimals, is refused."""

    def in_minutes(match: re.Match[str]) -> str:
        if (minutes := _MINUTES_OF.get(match["part"].rstrip("0"))) is None:
            raise InputError(f"the offset in {quoted(text)} is ambiguous; allowed: as in UTC+5:30")
        return f"{match['hours']}:{minutes}"

    plain = text
    for spelling, usual in _OFFSET_SPELLINGS:
        plain = re.sub(spelling, usual, plain, flags=re.IGNORECASE)
    if _UNSIGNED.search(plain):
        raise InputError(f"the offset in {quoted(text)} has no sign; allowed: as in UTC+2 or UTC-5")
    return _DECIMAL_HOURS.sub(in_minutes, plain)


def _zone_in(text: str) -> tuple[tzinfo | None, str]:
    """Find an offset or a zone, and give the text without it."""
    if match := _ZONE.search(text):
        return ZoneInfo(values.timezone(match[0])), text.replace(match[0], " ")
    if not (match := _OFFSET.search(text)):
        return None, text
    offset = timedelta(hours=int(match["h"]), minutes=int(match["min"] or 0))
    if offset > _MOST_OFFSET:
        raise unsupported(text)
    return timezone(-offset if match["sign"] == "-" else offset), text.replace(match[0], " ")

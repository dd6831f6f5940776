"""The one table of units, for typed values and for columns alike."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from satvis.base.errors import InputError, quoted

DEGREES = "deg"
METRES = "m"
KILOMETRES = "km"
SECONDS = "s"
MEGABITS = "Mbit/s"
DATA = "Mbit"
# What may be a unit after a number.
PATTERN = r"[A-Za-z/°º%]+(?:(?<=m)(?:²|\^?2))?"

_METRES = {
    "m meter meters metre metres": Fraction(1),
    "km kilometer kilometers kilometre kilometres": Fraction(1000),
    "ft foot feet": Fraction("0.3048"),
}
_SECONDS = {
    "s sec secs second seconds": Fraction(1),
    "ms": Fraction("0.001"),
    "min mins minute minutes": Fraction(60),
    "h hr hrs hour hours": Fraction(3600),
    "d day days": Fraction(86_400),
    "w wk week weeks": Fraction(7 * 86_400),
    "y yr yrs year years": Fraction("365.25") * 86_400,
}
_DEGREES = {"deg degs degree degrees ° º dd": Fraction(1), "rad radians": Fraction(math.degrees(1))}
_SPEEDS = {"m/s m/sec": Fraction(1), "km/s km/sec": Fraction(1000)}
_AREAS = {"m2 m² m^2": Fraction(1), "cm2 cm² cm^2": Fraction("0.0001")}
_GRAMS = {"kg": Fraction(1000), "g": Fraction(1)}
_HERTZ = {name: Fraction(1000**power) for power, name in enumerate(("hz", "khz", "mhz", "ghz"))}
_ONE_UNIT = "% percent", "kg/m2 kg/m² kg/m^2", "sfu", "db", "db/k dbk", "dbw"
_BAUD = {
    "baud bd sps": Fraction(1),
    "kbaud kbd ksps ksym/s": Fraction(1000),
    "mbaud mbd msps msym/s": Fraction(10**6),
    "gbaud gbd gsps": Fraction(10**9),
}
# Each kind of quantity, by the spellings of its units. The usual spelling comes first.
_KINDS = (
    *(_METRES, _SECONDS, _DEGREES, _SPEEDS, _AREAS, _GRAMS, _HERTZ, _BAUD),
    *({names: Fraction(1)} for names in _ONE_UNIT),
)

# A data rate is spelt in too many ways to list: a prefix, bits or bytes, and a time.
_DATA_RATE = re.compile(
    r"(?:(?<![a-z])|(?<=rate)|(?<=throughput))"
    r"(?:(?P<prefix>kilo|mega|giga|tera|[kmgt]i?)[ _-]?)?"
    r"(?P<base>bits?(?![ _-]?rate)|bytes?|b(?=ps|[ _]?(/|per|s\b)))"
    r"(?:[ _]?(?:/|per|p)?[ _]?(?P<time>s|sec|seconds?|min|minute|h|hr|hour|d|day))?(?![a-z])",
    re.IGNORECASE,
)
# Units are short words, so one counts only where a sentence would put it.
_STATED = re.compile(
    r"(?:\bin |\b(?:are|is) |[\[(_]|[:=] ?|\bunits? )(?P<unit>[a-z]+|°)(?![\w/])",
    re.IGNORECASE,
)
_PREFIXES = "kmgt"
_DATA_RATES = "bit/s, kbit/s, Mbit/s, Gbit/s, or bytes as in MB/day"


def spellings(unit: str) -> dict[str, Fraction]:
    """Give the size of every unit of the same kind, by each of its spellings."""
    for kind in _KINDS:
        sizes = {name: size for names, size in kind.items() for name in names.split()}
        if unit.lower() in sizes:
            return {name: size / sizes[unit.lower()] for name, size in sizes.items()}
    return {}


@lru_cache(maxsize=1024)
def known_factor(given: str, wanted: str) -> Fraction | None:
    """Give what a value in the `given` unit is multiplied by, or None if that does not fit.

    A fraction keeps 12 h at exactly 0.5 d.
    """
    if wanted == DATA:
        return known_factor(f"{given}/s", MEGABITS)
    if wanted != MEGABITS:
        return spellings(wanted).get(given.lower())
    if not (match := _DATA_RATE.fullmatch(given)):
        return None
    prefix = (match["prefix"] or "").lower()
    step = 1024 if len(prefix) == 2 else 1000
    size = step ** (_PREFIXES.index(prefix[0]) + 1) if prefix else 1
    # MBPS is Mbps in capitals. Otherwise a capital B stands for bytes.
    is_bytes = "yte" in given.lower() or (match["base"] == "B" and not given.endswith("PS"))
    return Fraction(size * (8 if is_bytes else 1), 10**6) / spellings(SECONDS)[_time_of(match)]


def _time_of(data_rate: re.Match[str]) -> str:
    return (data_rate["time"] or SECONDS).lower()


def data_rates_in(text: str) -> list[str]:
    """Find the units of a data rate in a header or a sentence."""
    return [match[0] for match in _DATA_RATE.finditer(text)]


def stated_in(line: str) -> Iterator[tuple[str, str]]:
    """Give each unit that a sentence states, with the words that lead up to it.

    A unit after a number belongs to that number, as in "a 3 m dish".
    """
    rates = [match.span() for match in _DATA_RATE.finditer(line)]
    others = [
        match.span("unit")
        for match in _STATED.finditer(line)
        if spellings(match["unit"]) and not any(a <= match.start("unit") < b for a, b in rates)
    ]
    since = 0
    for start, end in sorted([*rates, *others]):
        if not re.search(r"\d ?$", line[:start]):
            yield line[start:end], line[since:start]
            since = end


def allowed(wanted: str) -> str:
    if wanted == MEGABITS:
        return _DATA_RATES
    if wanted == DATA:
        return "bit, kbit, Mbit, Gbit, or bytes as in GB"
    kinds = (kind for kind in _KINDS if wanted.lower() in " ".join(kind).split())
    return ", ".join(names.split()[0] for names in next(kinds, ())) or "a number alone"


def factor(given: str, wanted: str) -> Fraction:
    """Do as `known_factor` does, but refuse a unit that does not fit."""
    if (known := known_factor(given, wanted)) is None:
        raise InputError(f"the unit {quoted(given)} does not fit; allowed: {allowed(wanted)}")
    return known

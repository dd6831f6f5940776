"""The units that may follow a typed value."""

import math
import re
from fractions import Fraction

from satvis.base.errors import InputError, quoted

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
_DEGREES = {"deg degs degree degrees ° º": Fraction(1), "rad radians": Fraction(math.degrees(1))}
_BITS = {
    "bit/s bps": Fraction(1),
    "kbit/s kbps kb/s": Fraction(10**3),
    "mbit/s mbps mb/s": Fraction(10**6),
    "gbit/s gbps gb/s": Fraction(10**9),
}
_GRAMS = {"kg": Fraction(1000), "g": Fraction(1)}
_HERTZ = {name: Fraction(1000**power) for power, name in enumerate(("hz", "khz", "mhz", "ghz"))}
# Each kind of quantity, by the spellings of its units. The usual spelling comes first.
_KINDS = _METRES, _SECONDS, _DEGREES, _BITS, _GRAMS, _HERTZ, {"% percent": Fraction(1)}
_BYTES = re.compile(r"[kKMG]?B(/s|ps)")


def factor(given: str, wanted: str) -> Fraction:
    """What a value in the `given` unit is multiplied by. A fraction keeps 12 h at exactly 0.5 d."""
    for kind in _KINDS:
        sizes = {name: size for names, size in kind.items() for name in names.split()}
        if wanted.lower() not in sizes:
            continue
        if given.lower() in sizes and not _BYTES.fullmatch(given):
            return sizes[given.lower()] / sizes[wanted.lower()]
        allowed = ", ".join(names.split()[0] for names in kind)
        raise InputError(f"the unit {quoted(given)} does not fit; allowed: {allowed}")
    raise InputError(f"the unit {quoted(given)} does not fit; allowed: a number alone")

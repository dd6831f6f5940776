"""The frames that an ephemeris may be in, and what producers call them."""

import re

from satvis.base.errors import InputError, quoted
from satvis.values.orbit import Frame

FRAMES = "ITRF (ECEF), EME2000 (J2000), GCRF (ICRF), TEME or TOD (true of date)"
_SPELLINGS: dict[Frame, str] = {
    # Polar motion is left out, so the frames that turn with the Earth are all one.
    "ITRF": r"ITR[FS][-_ ]?(\d\d|\d{4})?|(EARTH[-_ ]?)?FIXED|ECE?F|TDR|GRC|EFG|GTOD|PEF|WGS-?84",
    "EME2000": "EME2000|J2000|J2K|(EARTH)?MJ2000EQ",
    "GCRF": "GCR[FS]|(EARTH)?ICRF[123]?|INERTIAL",
    "TEME": "TEME|TEME ?OF ?DATE",
    "TOD": "TOD(_EARTH)?|TRUE[ _]?OF[ _]?DATE",
}


def frame_named(text: str) -> Frame:
    for frame, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, text.upper()):
            return frame
    raise InputError(f"the frame {quoted(text)} is not supported; allowed: {FRAMES}")


def require_earth(centre: str) -> None:
    if centre.upper() != "EARTH":
        raise InputError(f"the centre {quoted(centre)} is not supported; allowed: Earth")

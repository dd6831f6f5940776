"""The frames that an ephemeris may be in, and what producers call them."""

import re
from typing import Literal

from satvis.base.errors import InputError, quoted

Frame = Literal["ITRF", "EME2000", "GCRF", "TEME", "TOD"]

_SPELLINGS: dict[Frame, str] = {
    "ITRF": r"ITRF[-_ ]?(\d\d|\d{4})?|FIXED",
    "EME2000": "EME2000|J2000",
    "GCRF": "GCRF|ICRF[123]?|INERTIAL",
    "TEME": "TEME|TEMEOFDATE",
    "TOD": "TOD|TRUEOFDATE",
}


def frame_named(text: str) -> Frame:
    for frame, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, text.upper()):
            return frame
    raise InputError(
        f"the frame {quoted(text)} is not supported; allowed: ITRF, EME2000 (J2000), GCRF (ICRF), "
        "TEME or true of date"
    )


def require_earth(centre: str) -> None:
    if centre.upper() != "EARTH":
        raise InputError(f"the centre {quoted(centre)} is not supported; allowed: Earth")

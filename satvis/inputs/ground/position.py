"""A station as it is typed on a flag, or in a list of a scenario."""

import re

from satvis.base.errors import InputError, quoted

_ALLOWED = "allowed: LAT,LON or LAT,LON,HEIGHT_M with decimal points, as in -33.9,18.4"
_LONGEST = 200
_ANGLE = r"\d(?:[\d.,:°º˚'′’\"″” ]|deg)*"
_HEIGHT = r"(?:[ ,;]+(?P<height>\S.*))?"
# Hemisphere letters say where each coordinate ends, and which is which.
_NORTH = rf"(?P<north>{_ANGLE}[NS])"
_EAST = rf"(?P<east>{_ANGLE}[EW])"
_LETTERED = [
    re.compile(rf"{first}[ ,;]*{second}{_HEIGHT}", re.IGNORECASE)
    for first, second in ((_NORTH, _EAST), (_EAST, _NORTH))
]
_DECIMAL_COMMA = re.compile(r"[^,.]*\d,\d+[^,.]*")


def split_station(value: object) -> dict[str, object]:
    """`LAT,LON[,HEIGHT_M]`, as text or as a sequence, under the keys of a scenario file."""
    parts = _parts(value) if isinstance(value, str) and len(value) <= _LONGEST else value
    if not isinstance(parts, list | tuple) or len(parts) not in (2, 3):
        raise InputError(f"{quoted(value)} is not a station; {_ALLOWED}")
    return dict(zip(("latitude_deg", "longitude_deg", "height_m"), parts, strict=False))


def _parts(given: str) -> list[str]:
    text = " ".join(given.split()).strip("()[] ")
    for order in _LETTERED:
        if match := order.fullmatch(text):
            return [part for part in match.group("north", "east", "height") if part]
    if ";" in text:
        return text.split(";")
    # A unit belongs to the number before it.
    spaced = re.split(r",? (?![a-zA-Z]+\b(?![\d.]))", text)
    if "," not in text:
        return spaced
    commas = [bool(_DECIMAL_COMMA.fullmatch(part)) for part in spaced]
    if len(spaced) in (2, 3) and commas[0] and commas[1]:
        return spaced
    if len(spaced) == 2 and any(commas) and _may_be_longitude(spaced[1]) and "." not in text:
        raise InputError(
            f"{quoted(given)} is ambiguous: a comma may mark decimals or part values; {_ALLOWED}"
        )
    return text.split(",")


def _may_be_longitude(text: str) -> bool:
    whole = re.fullmatch(r"[-+]?([0-9]{1,3})(,[0-9]+)?", text)
    return bool(whole and int(whole[1]) <= 180)

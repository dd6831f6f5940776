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
# A space, unless a unit follows it: that belongs to the number before.
_BETWEEN_VALUES = re.compile(r",? (?![a-zA-Z]+\b(?![\d.]))")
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
    spaced = _BETWEEN_VALUES.split(text)
    if "," not in text:
        return spaced
    has_comma = [bool(_DECIMAL_COMMA.fullmatch(part)) for part in spaced]
    # In `48,1 11,3` both coordinates have a comma, so it marks decimals.
    if len(spaced) in (2, 3) and has_comma[0] and has_comma[1]:
        return spaced
    # In `48,1 11` only one has: that is 48.1 and 11, or 48 and 1°11'.
    if _has_two_meanings(text) and ", " not in text:
        raise InputError(
            f"{quoted(given)} is ambiguous: a comma may mark decimals or part values; {_ALLOWED}"
        )
    return text.split(",")


def station_doubts(value: object) -> list[str]:
    """Say how a station is read in which a comma may also mark decimals, as in `48,11, 100`."""
    texts = value if isinstance(value, list | tuple) else [value]
    return [
        f"the station {quoted(text)} is read as latitude, longitude and height; if its first comma "
        "marks decimals, write a point there"
        for text in texts
        if isinstance(text, str) and ", " in text and _has_two_meanings(" ".join(text.split()))
    ]


def _has_two_meanings(text: str) -> bool:
    spaced = _BETWEEN_VALUES.split(text)
    commas = sum(bool(_DECIMAL_COMMA.fullmatch(part)) for part in spaced)
    return len(spaced) == 2 and commas == 1 and _may_be_longitude(spaced[1]) and "." not in text


def _may_be_longitude(text: str) -> bool:
    whole = re.fullmatch(r"[-+]?([0-9]{1,3})(,[0-9]+)?", text)
    return bool(whole and int(whole[1]) <= 180)

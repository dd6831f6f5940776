"""The frame of a table of positions: named in its headers, in a column, in a title or by a flag."""

import re
from collections.abc import Iterator
from contextlib import suppress

from satvis.base.errors import InputError, quoted
from satvis.base.limits import COMMENT_CHARACTERS
from satvis.inputs.orbits.ephemerides.frame_names import FRAMES, frame_named, require_earth
from satvis.inputs.text.columns import Column, words
from satvis.inputs.text.files import Document
from satvis.inputs.text.records import Record
from satvis.inputs.text.units import METRES, spellings
from satvis.values.orbit import Frame

FRAME_COLUMNS = {
    "frame": Column(
        ("frame", "coordinate|coord|reference|ref system|sys", "axes"),
        extras="reference ref coordinate coord name",
        lenient=True,
    ),
    "centre": Column(("center|centre", "central body"), extras="name body", lenient=True),
}
_BESIDE_A_FRAME = {
    *(
        "x",
        "y",
        "z",
        "r",
        "pos",
        "position",
        "in",
        "sat",
        "satellite",
        "sc",
        "coord",
        *spellings(METRES),
    ),
    *(
        "v",
        "vx",
        "vy",
        "vz",
        "vel",
        "velocity",
        "dot",
        "s",
        "sec",
        "per",
        "ps",
        "mps",
        "kmps",
        "kms",
        "ms",
    ),
}
# These say only that the frame does not turn. "Inertial" is one frame to STK, another to the next.
_INERTIAL = re.compile("eci|inertial", re.IGNORECASE)
_USABLE = (
    r"ITR[FS](?:[-_ ]?\d+)?|ECE?F|Earth[-_ ]?Fixed|Fixed(?= Position)|EME2000|J2000|GCR[FS]|ICRF\d?"
    r"|TEME(?:OfDate)?|(?-i:TOD)|True[ _]?of[ _]?Date"
)
_UNUSABLE = re.compile(
    r"\w*eclip\w*|\w*MJ2000Ec|(?-i:MOD)|mean[ _]?of[ _]?(date|epoch)|\w+[ _]?of[ _]?epoch|[BM]1950"
    r"|LVLH|(?-i:RIC|NED)|RTN|RSW|VNC|ENU|GS[EM]|CIR[FS]|\w*(helio|bary|topo|seleno)cent\w+",
    re.IGNORECASE,
)
_BODIES = r"moon|luna|mars|venus|sun|jupiter|saturn|mercury|ssb|\w*barycent\w+"
# As in GMAT's LunaFixed.
_OTHER_BODY = re.compile(rf"({_BODIES})(fixed|inertial|mj2000\w*|j2000|icrf)?")
_MENTION = re.compile(
    rf"(?<![a-z\d])(?:{_UNUSABLE.pattern}|{_USABLE}|{_INERTIAL.pattern})(?![a-z\d])", re.IGNORECASE
)
_KEYED = re.compile(r"(?:frame|coord\w*[ _]?sys\w*|axes)\s*[:=]\s*([\w-]+)", re.IGNORECASE)
_CENTRE = re.compile(
    rf"(?:cent(?:er|re)|central[ _]?body)\w*\s*[:=]\s*({_BODIES})\b", re.IGNORECASE
)
_SATELLITE_NAME = re.compile(
    r"^\W*(?:(?:satellite|spacecraft|object|target)(?:[ _]name)?|name)"
    r"\s*[:=]\s*[\w-]+\s*(?=$|[,;])",
    re.IGNORECASE,
)
# With one of these, a comment may name a frame that the table is not in.
_ASIDE = {"from", "converted", "rotated", "transformed", "not", "since", "past", "after"}


def _name_in(header: str) -> str:
    """Give what a header has besides its axis and its unit."""
    return "".join(word for word in words(header) if word not in _BESIDE_A_FRAME)


def is_in_frame(header: str, position_header: str, frame: Frame) -> bool:
    """Tell whether a header names no frame, or that of the positions."""
    name = _name_in(header)
    return name in ("", _name_in(position_header)) or _is_like(name, frame)


def table_frame(document: Document, first: Record, given: Frame | None) -> Frame:
    """Take the frame of the headers or a column, or else of the comments, or else the given one."""
    for match in filter(None, map(_CENTRE.search, first.comments)):
        require_earth(match[1])
    headers = [first.places[axis].header for axis in "xyz"]
    names = {_name_in(header) for header in headers} - {""}
    if len(names) > 1:
        raise InputError(f"{quoted(headers)} name more than one frame; allowed: one")
    stated = dict.fromkeys(names, headers[0])
    if cell := first.cells.get("frame"):
        stated[cell] = cell
    in_comments = dict(_commented(first))
    frame = _one_frame(stated)
    if not frame:
        stated |= {name: line for name, line in in_comments.items() if not _is_aside(line)}
        frame = _one_frame(stated) or given
    if frame is None:
        raise InputError(
            f"{quoted(next(iter(stated.values()), headers[0]))} names no one frame that satvis "
            f"knows, and none is guessed; give --frame; allowed: {FRAMES}"
        )
    for name, where in (in_comments | stated).items():
        is_inertial = _INERTIAL.fullmatch(name)
        if is_inertial and frame == "ITRF" and name in stated:
            raise InputError(
                f"{quoted(where)} names an inertial frame, so the positions are not in ITRF; "
                "allowed: EME2000, GCRF, TEME or TOD"
            )
        if not _is_like(name, frame):
            document.warn(f"the positions are read in {frame}, though it says {quoted(where)}")
    return frame


def require_same_frame(record: Record, first: Record) -> None:
    if record.cells.get("frame") not in (None, first.cells.get("frame")):
        raise InputError(f"the frame changes to {quoted(record.cells['frame'])}; allowed: one")
    require_earth(record.cells.get("centre", "Earth"))


def _commented(first: Record) -> Iterator[tuple[str, str]]:
    for line in (comment.strip()[:COMMENT_CHARACTERS] for comment in first.comments):
        text = _SATELLITE_NAME.sub(" ", line)
        names = [match[0] for match in _MENTION.finditer(text)] or _KEYED.findall(text)
        yield from ((name, line) for name in names)


def _is_aside(comment: str) -> bool:
    return bool(_ASIDE & set(words(comment)))


def _known(name: str) -> Frame | None:
    with suppress(InputError):
        return None if _INERTIAL.fullmatch(name) else frame_named(name)
    return None


def _is_like(name: str, frame: Frame) -> bool:
    """EME2000 and GCRF are under a metre apart in a low orbit, and producers mix their names."""
    if _INERTIAL.fullmatch(name):
        return frame != "ITRF"
    return _known(name) == frame or {_known(name), frame} == {"EME2000", "GCRF"}


def _one_frame(stated: dict[str, str]) -> Frame | None:
    """Give the frame that these names agree on. Each comes with the text that it stands in."""
    for name, where in stated.items():
        if _UNUSABLE.fullmatch(name.upper().removeprefix("EARTH")) or _OTHER_BODY.fullmatch(name):
            kind = "the ecliptic" if re.search("eclip|ec$", name.lower()) else quoted(name)
            raise InputError(
                f"{quoted(where)} gives the positions in the frame of {kind}, which satvis cannot "
                f"use, whatever --frame says; allowed: {FRAMES}"
            )
    known = [name for name in stated if _known(name)]
    frame = _known(known[0]) if known else None
    if frame and not all(_is_like(name, frame) for name in known):
        raise InputError(f"{quoted(known)} are different frames; allowed: one")
    return frame

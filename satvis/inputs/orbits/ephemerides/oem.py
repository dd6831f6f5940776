"""CCSDS Orbit Ephemeris Messages (CCSDS 502.0-B), as KVN or XML."""

import math
import re
from collections.abc import Iterable
from xml.parsers import expat

from satvis.base import limits
from satvis.base.errors import InputError, quoted
from satvis.base.wording import printable
from satvis.inputs.orbits.ephemerides.frame_names import frame_named, require_earth
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment, numbers
from satvis.inputs.orbits.ephemerides.time_systems import parsed_s, time_system
from satvis.inputs.text import values
from satvis.inputs.text.stream import Lines

_REQUIRED = "CENTER_NAME", "REF_FRAME", "TIME_SYSTEM"
_CHECKS = dict(zip(_REQUIRED, (require_earth, frame_named, time_system), strict=True))
_STATE = "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"
_UNITS = dict(zip(_STATE, ["km"] * 3 + ["km/s"] * 3, strict=True))
_TIMES = "START_TIME", "STOP_TIME", "USEABLE_START_TIME", "USEABLE_STOP_TIME", "REF_FRAME_EPOCH"
_KEPT = {*_REQUIRED, *_STATE, *_TIMES, "OBJECT_NAME", "OBJECT_ID", "EPOCH"}
_LONGEST_VALUE = 1000
_LONGEST_TAG_BYTES = 1 << 20


class _Message:
    """What the two forms share."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.keys: dict[str, str] = {}
        self.segment: Segment | None = None
        self._stop_s = -math.inf

    def set(self, key: str, value: str) -> None:
        if key == "CCSDS_OEM_VERS" and not re.fullmatch(r"[123](\.0+)?", value):
            raise InputError(f"OEM version {quoted(value)} is not supported; allowed: 1.0 to 3.0")
        if key == "CREATION_DATE":
            self._reader.issued(value)
        if key in _CHECKS:
            _CHECKS[key](value)
        if key in _KEPT:
            self.keys[key] = value

    def begin(self) -> None:
        keys = self.keys
        self.keys = {}
        if missing := [key for key in _REQUIRED if key not in keys]:
            raise InputError(f"the metadata has no {missing[0]}, and it is never guessed")
        frame = frame_named(keys["REF_FRAME"])
        system = time_system(keys["TIME_SYSTEM"])
        if "REF_FRAME_EPOCH" in keys and frame in ("TOD", "TEME"):
            raise InputError(f"{frame} of a REF_FRAME_EPOCH is not supported; allowed: of date")

        def time_s(key: str, otherwise_s: float) -> float:
            return parsed_s(keys[key], system) if key in keys else otherwise_s

        self._stop_s = time_s("STOP_TIME", -math.inf)
        name = values.name(keys.get("OBJECT_NAME") or keys.get("OBJECT_ID") or "ephemeris")
        usable_s = time_s("USEABLE_START_TIME", -math.inf), time_s("USEABLE_STOP_TIME", math.inf)
        object_id = printable(keys.get("OBJECT_ID", ""))[:40]
        self.segment = self._reader.begin(
            Segment(name, frame, object_id, system, usable_s=usable_s)
        )

    def add(self, time: str, state: list[str]) -> None:
        if self.segment is None:
            raise InputError("a state stands outside any segment; allowed: metadata first")
        self._reader.add(self.segment, parsed_s(time, self.segment.time_system), numbers(state)[:6])

    def end(self, torn: bool = False) -> None:
        segment = self.segment
        self.segment = None
        if segment is None:
            return
        if not segment.tai_s:
            raise InputError("the segment has no states; the file may be cut short")
        if (short_s := self._stop_s - segment.tai_s[-1]) > 1:
            finding = f"the states end {short_s:,.0f} s before STOP_TIME"
            if torn:
                raise InputError(f"the file is cut short: {finding}, and this line has no end")
            self._reader.warn(f"{finding}; the file may be cut short")


def read_kvn(reader: Reader, lines: Lines) -> None:
    message = _Message(reader)
    block = ""
    line = ""
    for reader.line, line in lines:
        words = line.split()
        word = words[0].upper()
        if block == "COVARIANCE":
            block = "" if word == "COVARIANCE_STOP" else block
        elif word[0].isdigit() and not block:
            if len(words) not in (7, 10):
                raise InputError(
                    f"{quoted(line.strip())} is cut short or damaged; allowed: a time and 6 or 9 "
                    "numbers"
                )
            message.add(words[0], words[1:])
        elif word in ("META_START", "COVARIANCE_START") and not block:
            message.end()
            block = word.removesuffix("_START")
        elif word == "META_STOP" and block:
            message.begin()
            block = ""
        elif "=" in line and word != "COMMENT":
            key, _, value = line.partition("=")
            message.set(key.strip().upper(), value.strip())
        elif word != "COMMENT":
            raise InputError(
                f"{quoted(line.strip())} is out of place; allowed: KEY = VALUE, a state, COMMENT"
            )
    if block:
        raise InputError(f"the file is cut short: {block}_STOP is missing")
    message.end(torn=not line.endswith("\n"))


def read_xml(reader: Reader, blocks: Iterable[str]) -> None:
    message = _Message(reader)
    parser = expat.ParserCreate("utf-8")
    text = ""
    depth = 0
    tag_at = 0
    # An NDM may hold other messages, with tags of the same names.
    in_oem = False

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal text, depth, tag_at, in_oem
        reader.line = parser.CurrentLineNumber
        tag_at = parser.CurrentByteIndex
        text = ""
        depth = depth + 1
        tag = name.rpartition(":")[2].upper()
        if depth > limits.NESTING:
            raise InputError(f"nested deeper than the limit of {limits.NESTING} levels")
        in_oem = in_oem or tag == "OEM"
        if not in_oem:
            return
        if tag in _UNITS and (unit := attributes.get("units", _UNITS[tag])).lower() != _UNITS[tag]:
            raise InputError(f"{tag} is in {quoted(unit)}; allowed: {_UNITS[tag]}")
        if tag == "OEM":
            message.set("CCSDS_OEM_VERS", attributes.get("version", "2.0"))
        if tag in ("METADATA", "STATEVECTOR"):
            message.keys = {}

    def characters(more: str) -> None:
        nonlocal text
        text = (text + more).lstrip()[:_LONGEST_VALUE]

    def end(name: str) -> None:
        nonlocal depth, in_oem
        depth = depth - 1
        tag = name.rpartition(":")[2].upper()
        in_oem = in_oem and tag != "OEM"
        if not in_oem:
            return
        if tag == "STATEVECTOR":
            if missing := [key for key in ("EPOCH", *_STATE) if key not in message.keys]:
                raise InputError(f"the state has no {missing[0]}")
            message.add(message.keys["EPOCH"], [message.keys[key] for key in _STATE])
        elif tag == "METADATA":
            message.begin()
        elif tag == "SEGMENT":
            message.end()
        else:
            message.set(tag, text.strip())

    def refuse(*_: object) -> None:
        raise InputError("XML entity and DOCTYPE declarations are not allowed; remove them")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = refuse
    parser.buffer_text = True
    fed_bytes = 0
    try:
        for block in blocks:
            data = (block if fed_bytes else block.lstrip()).encode(errors="replace")
            parser.Parse(data)
            if (fed_bytes := fed_bytes + len(data)) - tag_at > _LONGEST_TAG_BYTES:
                raise InputError("an element is longer than the limit of 1 MB")
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        reader.line = error.lineno
        cause = expat.ErrorString(error.code)
        raise InputError(f"the XML is cut short or damaged: {cause}") from None

"""Files of ephemerides: what kind each is, and the segments in it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from pathlib import Path

from satvis.base import limits
from satvis.base.errors import InputError
from satvis.inputs.orbits.ephemerides import oem
from satvis.inputs.orbits.ephemerides.horizons import read_horizons
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment
from satvis.inputs.orbits.ephemerides.sp3 import read_sp3
from satvis.inputs.orbits.ephemerides.starlink import read_starlink
from satvis.inputs.orbits.ephemerides.stk import read_stk
from satvis.inputs.orbits.ephemerides.table import first_row, read_positions
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import refusal
from satvis.inputs.text.stream import TextStream, lines_of
from satvis.values.orbit import Frame

_ALLOWED = (
    "CCSDS OEM as KVN or XML, SP3, an STK .e file, a Starlink ephemeris, vectors from JPL "
    "Horizons, or a table with a header such as time,x,y,z"
)
# In TAI. Until then UTC ran at a rate of its own, with steps of fractions of a second.
_LEAP_SECONDS_BEGIN_S = 63_072_010


def read_file(path: Path, frame: Frame | None = None) -> tuple[Document, list[Segment]]:
    """The document holds only the start of the text. `frame` is for a table that names none."""
    stream = TextStream(path, limits.EPHEMERIS_BYTES)
    blocks = iter(stream)
    document = Document(str(path), next(blocks))
    segments = read_segments(document, blocks, frame)
    for _ in blocks:  # To the end, for the hash.
        pass
    return replace(document, sha256=stream.digest.hexdigest()), segments


def read_segments(
    document: Document, rest: Iterable[str] = (), frame: Frame | None = None
) -> list[Segment]:
    reader = Reader(document)
    try:
        _read(reader, chain([document.text], rest), frame)
    except InputError as error:
        if str(error).startswith((f"{document.name}:", f"{document.name}, line")):
            raise
        raise InputError(f"{document.at(reader.line)}: {error}") from None
    segments = [segment for segment in reader.segments if segment.tai_s]
    if not any(len(segment.tai_s) > 1 for segment in segments):
        raise InputError(f"{document.at(reader.line)}: the file ends with fewer than two states")
    if other := next((s.frame for s in segments if frame not in (None, s.frame)), None):
        document.warn(f"the file names its own frame, {other}, so {frame} is not used for it")
    if min(segment.tai_s[0] for segment in segments) < _LEAP_SECONDS_BEGIN_S:
        document.warn(
            "UTC had no whole leap seconds before 1972; satvis takes it as 10 s behind TAI there, "
            "so times may be off by up to 10 s"
        )
    return reader.segments


def _counted(blocks: Iterable[str]) -> list[str]:
    """A table is slow to read, so one that is too long is refused before any of it is."""
    held = []
    count = 0
    for block in blocks:
        held.append(block)
        count += block.count("\n")
        if count > limits.EPHEMERIS_TABLE_LINES:
            raise InputError(
                f"the table has more than the limit of {limits.EPHEMERIS_TABLE_LINES:,} lines; "
                "split it, or use longer steps"
            )
    return held


def _read(reader: Reader, blocks: Iterable[str], frame: Frame | None) -> None:
    document = reader.document
    start = document.text.lstrip()
    lines = lines_of(document.name, blocks)
    flags = re.IGNORECASE | re.MULTILINE
    if not start:
        raise InputError(f"{document.name}: the file is empty")
    if start.startswith("<") and re.search(r"<(\w+:)?(oem|ndm)\b", start, flags):
        oem.read_xml(reader, blocks)
        if not reader.segments:
            raise refusal(document, "it holds no OEM", _ALLOWED)
    elif re.search(r"^[ \t]*CCSDS_OEM_VERS", start, flags):
        oem.read_kvn(reader, lines)
    elif re.match(r"#[a-d][PV ]\d{4}|# [PV ]\d{4}( +\d\d?){4} ", start, flags):
        read_sp3(reader, lines)
    elif re.search(r"^[ \t]*BEGIN[ \t]+Ephemeris", start, flags):
        read_stk(reader, lines)
    elif re.search(r"^[ \t]*ephemeris_start:", start, flags):
        read_starlink(reader, lines)
    elif "$$SOE" in start:
        read_horizons(reader, blocks)
    elif first := first_row(document):
        read_positions(reader, lines_of(document.name, _counted(blocks)), first, frame)
    else:
        raise refusal(document, "its header is not that of an ephemeris", _ALLOWED)

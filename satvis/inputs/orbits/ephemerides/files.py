"""Files of ephemerides: what kind each is, and the satellites in them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.base.wording import alike
from satvis.inputs.orbits.ephemerides import oem
from satvis.inputs.orbits.ephemerides.cutting import arcs_of
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment
from satvis.inputs.orbits.ephemerides.sp3 import read_sp3
from satvis.inputs.orbits.ephemerides.stk import read_stk
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import refusal
from satvis.inputs.text.stream import TextStream, lines_of
from satvis.values.orbit import Ephemeris

_ALLOWED = "CCSDS OEM as KVN or XML, SP3, or an STK .e file"


def read_file(path: Path) -> tuple[Document, list[Segment]]:
    """The document holds only the start of the text."""
    stream = TextStream(path, limits.EPHEMERIS_BYTES)
    blocks = iter(stream)
    document = Document(str(path), next(blocks))
    segments = read_segments(document, blocks)
    for _ in blocks:  # To the end, for the hash.
        pass
    return replace(document, sha256=stream.digest.hexdigest()), segments


def read_segments(document: Document, rest: Iterable[str] = ()) -> list[Segment]:
    blocks = chain([document.text], rest)
    reader = Reader(document)
    start = document.text.lstrip()
    lines = lines_of(document.name, blocks)
    flags = re.IGNORECASE | re.MULTILINE
    try:
        if start.startswith("<") and re.search(r"<(\w+:)?oem\b", start, flags):
            oem.read_xml(reader, blocks)
        elif re.search(r"^[ \t]*CCSDS_OEM_VERS", start, flags):
            oem.read_kvn(reader, lines)
        elif re.match(r"#[a-d][PV ]\d{4}", start):
            read_sp3(reader, lines)
        elif re.search(r"^[ \t]*BEGIN[ \t]+Ephemeris", start, flags):
            read_stk(reader, lines)
        else:
            raise refusal(document, "this is not an ephemeris", _ALLOWED)
    except InputError as error:
        if str(error).startswith((f"{document.name}:", f"{document.name}, line")):
            raise
        raise InputError(f"{document.at(reader.line)}: {error}") from None
    if not any(len(segment.tai_s) > 1 for segment in reader.segments):
        raise InputError(f"{document.at(reader.line)}: the file ends with fewer than two states")
    return reader.segments


def ephemerides(segments: Sequence[Segment], where: str) -> tuple[list[Ephemeris], list[str]]:
    """Segments of one name and designator are one satellite, whichever file they are in."""
    groups = defaultdict(list)
    for segment in segments:
        groups[segment.name, segment.object_id].append(segment)
    uses = Counter(name for name, _ in groups)
    found = []
    empty = []
    for (name, object_id), own in groups.items():
        with located(f"{where}: {name}"):
            arcs = arcs_of(own)
        number = int(object_id) if re.fullmatch(r"[0-9]{1,9}", object_id) else None
        if arcs:
            unique = name if uses[name] == 1 else f"{name} [{object_id}]"
            found.append(Ephemeris(unique, number, arcs, object_id))
        else:
            empty.append(name)
    if not found:
        raise InputError(f"{where}: no two usable states follow each other")
    return found, alike(empty, "satellites", "left out, as no two usable states adjoin: {}")

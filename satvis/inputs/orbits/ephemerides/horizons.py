"""A reply from JPL Horizons with a table of vectors: as text or JSON, with or without CSV rows."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import takewhile

from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, quoted
from satvis.base.timescale import UNIX_EPOCH_JD
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment, numbers
from satvis.inputs.orbits.ephemerides.time_systems import counted_s, written_s
from satvis.inputs.text import values
from satvis.inputs.text.formats import refusal
from satvis.inputs.text.nested import read_json
from satvis.inputs.text.stream import Lines, lines_of

_KM_IN_AN_AU = 149_597_870.7
# The kilometres in each unit of length, and the seconds in its unit of time.
_UNITS = {"KM-S": (1.0, 1.0), "KM-D": (1.0, DAY_S), "AU-D": (_KM_IN_AN_AU, DAY_S)}
# CT is the older name of TDB, and UT has meant UTC since 1962.
_SYSTEMS = {"TDB": "TDB", "CT": "TDB", "TT": "TT", "UT": "UTC"}
# What each line above the table must say, and the setting of Horizons that makes it say so.
_SETTINGS = {
    "Center body name": (r"Earth \(399\)", "CENTER='500@399'"),
    "Center-site name": ("BODY CENTER|GEOCENTRIC", "CENTER='500@399'"),
    "Reference frame": ("ICRF|Ecliptic of J2000", "REF_SYSTEM=ICRF"),
    "Coordinate systm": (
        "Earth Mean Equator and Equinox|Ecliptic and Mean Equinox of Ref",
        "REF_PLANE=FRAME",
    ),
    "Output type": ("GEOMETRIC cartesian", "EPHEM_TYPE=VECTORS with VEC_CORR=NONE"),
    "Output units": ("|".join(_UNITS), "OUT_UNITS=KM-S"),
}
# Horizons's ecliptic is the ICRF turned about x by this angle.
_OBLIQUITY_RAD = math.radians(84_381.448 / 3600)
_FRAME_LINES = "Reference frame", "Coordinate systm"
_REQUIRED = "Center body name", "Reference frame", "Output units"
_FIELD = re.compile(r"^([A-Z][\w -]+?) *: *([^{\n]*)", re.MULTILINE)
_CLOCK = re.compile(r"^ *(?:JD|Calendar Date \()(TDB|CT|TT|UT)", re.MULTILINE)
_COLUMN = re.compile(r"\b(?:delta-T|V?[XYZ])\b")
_ROW = re.compile(
    r" *(?P<jd>\d{7}\.\d+)?[ ,=]*(?:A\.D\. (?P<date>\S+ [\d:.]+))?(?: *(?:TDB|CT|TT|UTC?)\b)?"
)
_LABEL = re.compile(r"\[.*?\]|\(\w+\)|[A-Z]+ *=|,")


def read_horizons(reader: Reader, blocks: Iterable[str]) -> None:
    document = reader.document
    if document.text.lstrip().startswith("{"):
        blocks = [str(read_json(replace(document, text="".join(blocks))).get("result"))]
    lines = lines_of(document.name, blocks)
    head = "".join(
        line for _, line in takewhile(lambda numbered_line: "$$SOE" not in numbered_line[1], lines)
    )
    if "Date_" in head:
        raise refusal(replace(document, text=head[head.index("Date_") :]), "", "")
    fields = _fields(head)
    is_ecliptic = any("Ecliptic" in fields.get(key, "") for key in _FRAME_LINES)
    clock = _CLOCK.search(head)
    columns = _COLUMN.findall(head, clock.start()) if clock else []
    if not clock or not {*"XYZ"} <= set(columns):
        raise InputError("its table holds no positions; allowed: EPHEM_TYPE=VECTORS, VEC_TABLE=2")
    system = _SYSTEMS[clock[1]]
    unit_km, unit_s = _UNITS[fields["Output units"][:4]]
    scales = [unit_km] * 3 + [unit_km / unit_s] * 3 * ("VZ" in columns)
    first = columns.index("X")
    name = fields.get("Target body name", "").partition(" (")[0].strip() or reader.file_stem()
    segment = reader.begin(Segment(values.name(name), "GCRF", time_system=system, is_table=True))
    for row, cells in _rows(reader, lines):
        if len(cells) < first + len(scales):
            raise InputError(f"the state at {quoted(row[0].strip())} is cut or damaged")
        state = [
            part * scale
            for part, scale in zip(numbers(cells[first:][: len(scales)]), scales, strict=True)
        ]
        if row["date"]:
            time_s = written_s(row["date"], system)
        else:
            time_s = counted_s((float(row["jd"]) - UNIX_EPOCH_JD) * DAY_S, system)
        reader.add(segment, time_s, _equatorial(state) if is_ecliptic else state)
    frame = "the ecliptic of J2000" if is_ecliptic else "GCRF"
    document.note(f"vectors from Horizons, in {frame} and {system}")


def _equatorial(state: list[float]) -> list[float]:
    """Turn a position, and any velocity, from the ecliptic back to the ICRF."""
    cos, sin = math.cos(_OBLIQUITY_RAD), math.sin(_OBLIQUITY_RAD)
    vectors = (state[k : k + 3] for k in range(0, len(state), 3))
    return [part for x, y, z in vectors for part in (x, cos * y - sin * z, sin * y + cos * z)]


def _fields(head: str) -> dict[str, str]:
    fields = {key: value.strip() for key, value in _FIELD.findall(head)}
    for key, (wanted, setting) in _SETTINGS.items():
        if key in _REQUIRED and key not in fields:
            raise InputError(f"the line {quoted(key)} is missing; allowed: Horizons's whole reply")
        if key in fields and not re.match(wanted, fields[key]):
            raise InputError(f"{key} is {quoted(fields[key])}; allowed: a reply to {setting}")
    return fields


def _rows(reader: Reader, lines: Lines) -> Iterator[tuple[re.Match[str], list[str]]]:
    """Give each time with its numbers, which may stand on the lines below it."""
    time = None
    cells: list[str] = []
    for number, line in lines:
        row = _ROW.match(line)
        assert row
        if row["jd"] or row["date"] or "$$EOE" in line:
            if time:
                yield time, cells
            if "$$EOE" in line:
                return
            time, cells, line = row, [], line[row.end() :]
            reader.line = number
        cells += _LABEL.sub(" ", line).split()
    raise InputError("the file is cut short: $$EOE is missing")

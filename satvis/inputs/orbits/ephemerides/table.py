"""A plain table of times and positions, and GMAT's report file, which is one."""

import math
import re
from collections.abc import Iterator
from itertools import chain

from satvis.base import limits
from satvis.base.errors import located, quoted
from satvis.inputs.orbits.ephemerides import stk_report
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment
from satvis.inputs.orbits.ephemerides.table_frames import (
    FRAME_COLUMNS,
    is_in_frame,
    require_same_frame,
    table_frame,
)
from satvis.inputs.orbits.ephemerides.table_times import TIME_COLUMNS, TableTimes
from satvis.inputs.text import values
from satvis.inputs.text.columns import Column
from satvis.inputs.text.files import Document
from satvis.inputs.text.records import Record
from satvis.inputs.text.stream import Lines
from satvis.inputs.text.tables import read_table
from satvis.inputs.text.units import METRES
from satvis.values.orbit import Frame

_FRAME_WORDS = "ecef ecf itrf itrs eci eme j mj gcrf gcrs icrf teme tod fixed 2000"
_NOT_A_POSITION = "v vel velocity dot rate a acc acceleration sigma error"
# A velocity in any other unit of time is left unused.
_NOT_A_VELOCITY = "sigma min minute h hr hour d day"
_COLUMNS = {
    **TIME_COLUMNS,
    **FRAME_COLUMNS,
    "name": Column(
        ("name", "satellite", "sat", "spacecraft", "object", "id"), extras="satellite id"
    ),
    **{
        axis: Column((axis,), METRES, True, f"pos position r {_FRAME_WORDS}", _NOT_A_POSITION)
        for axis in "xyz"
    },
    **{
        f"v{axis}": Column(
            (f"v|vel|velocity|dot {axis}",),
            METRES,
            False,
            f"s ps sec per {_FRAME_WORDS}",
            _NOT_A_VELOCITY,
        )
        for axis in "xyz"
    },
}
_VELOCITIES = "vx", "vy", "vz"
_GMAT_HEADER = re.compile(r"\b(\w+)\.((?:\w+\.)?V?[XYZ]|\w+(?:Gregorian|ModJulian))\b")
_SPACED_DATE = re.compile(r"\b(\d\d?) ([A-Za-z]{3}) (\d{4})\b")
_SPACE_BEFORE_CLOCK = re.compile(
    r"(\d{4}[-/]\d\d[-/]\d\d|[A-Za-z]-\d{4}|\d/\d\d(?:\d\d)?) (?=\d\d?:)"
)
_HEAD_CHARACTERS = 20_000
# Writers drop trailing zeros, but seldom more than these.
_UNEVEN_DECIMALS = 3


def first_row(document: Document) -> Record | None:
    """Give the first row of the table that the document starts with, if it is one of positions."""
    head = document.text[:_HEAD_CHARACTERS].splitlines(keepends=True)
    if stk_report.TITLE.search(document.text[:_HEAD_CHARACTERS]):
        kept = dict(stk_report.as_one_table(list(enumerate(head[:-1] or head))).lines)
        head = [kept.get(number, "\n") for number in range(len(head))]
    text = "".join(_one_word_each(line, join_clock=True) for line in head)
    records = read_table(Document(document.name, text), _COLUMNS)
    return next(records, None) if records else None


def read_positions(reader: Reader, lines: Lines, first: Record, given_frame: Frame | None) -> None:
    document = reader.document
    frame = table_frame(document, first, given_frame)
    times = TableTimes(document, first)
    keys = (*"xyz", *_velocities(document, first, frame))
    head = document.text[:_HEAD_CHARACTERS]
    spacecraft = _GMAT_HEADER.search(head)
    names: dict[int, str] = {}
    if stk_report.TITLE.search(head):
        report = stk_report.as_one_table(list(lines))
        lines, names = iter(report.lines), report.names
    name_at = {document.at(number): name for number, name in names.items()}
    name = spacecraft[1] if spacecraft else reader.file_stem()
    satellites: dict[str, Segment] = {}
    unstated_m = 0.0
    rows = _lines_in_place(reader, lines, join_clock=not times.has_date)
    for record in read_table(document, _COLUMNS, rows) or ():
        with located(record.where):
            require_same_frame(record, first)
            name = name_at.get(record.where, name)
            row_name = values.name(record.cells.get("name", name))
            if row_name not in satellites:
                segment = Segment(row_name, frame, time_system=times.clock.system, is_table=True)
                segment.is_named = bool(spacecraft or names) or "name" in record.cells
                satellites[row_name] = reader.begin(segment)
            unstated_m = unstated_m or _unstated_unit_m(record)
            state = [_in_metres(record, key, unstated_m) / 1000 for key in keys]
            reader.add(satellites[row_name], times.tai_s(record, satellites[row_name].tai_s), state)
    document.note(f"positions in {frame}; {times.clock} from {times.source}")


def _velocities(document: Document, first: Record, frame: Frame) -> tuple[str, ...]:
    """Give their keys, if all three are there and no header puts them in another frame."""
    headers = [first.places[key].header for key in _VELOCITIES if key in first.places]
    is_alike = all(is_in_frame(header, first.places["x"].header, frame) for header in headers)
    if len(headers) == len(_VELOCITIES) and is_alike:
        return _VELOCITIES
    if headers:
        document.warn(
            f"the columns {quoted(headers)} are not used; a velocity needs three, in the frame of "
            "the position"
        )
    return ()


def _one_word_each(line: str, join_clock: bool) -> str:
    """Between spaces, a time must be one cell. GMAT's headers lose the spacecraft's name."""
    # A satellite's name may spell a frame or a clock.
    line = stk_report.TITLE.sub(r"\g<kind>", line) if line[:1] == "S" else line
    line = _SPACED_DATE.sub(r"\1-\2-\3", line)
    line = _SPACE_BEFORE_CLOCK.sub(r"\1T", line) if join_clock else line
    return _GMAT_HEADER.sub(r"\2", line) if ".X" in line else line


def _lines_in_place(reader: Reader, lines: Lines, join_clock: bool) -> Iterator[str]:
    """With the blank ones put back, as the table counts them."""
    last = 0
    last_decimals = 0
    for reader.line, line in lines:
        decimals = len(line.rstrip()) - max(map(line.rstrip().rfind, ".,; \t|"))
        if not line.endswith("\n") and decimals < last_decimals - _UNEVEN_DECIMALS:
            reader.warn("the last number is short and the line has no end; it may be cut short")
        last_decimals = decimals
        yield from chain(["\n"] * (reader.line - last - 1), [_one_word_each(line, join_clock)])
        last = reader.line


def _unstated_unit_m(record: Record) -> float:
    """Of a column that names no unit. Only one of metres and kilometres gives an orbit."""
    if stated_m := record.places["x"].factor:
        return stated_m
    size = math.hypot(*(record.number(axis, limits.ANY_NUMBER) for axis in "xyz"))
    return 1.0 if size > limits.RADIUS_KM.high else 1000.0


def _in_metres(record: Record, key: str, unstated_m: float) -> float:
    try:
        # Nearly every cell is plain, and this is several times as fast.
        return float(record.cells[key]) * (record.places[key].factor or unstated_m)
    except (KeyError, ValueError):
        with located(key):
            return record.number(key, limits.ANY_NUMBER) * (
                1.0 if record.has_unit(key) else unstated_m
            )

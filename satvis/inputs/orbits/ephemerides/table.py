"""A plain table of times and positions, and GMAT's report file, which is one."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import chain

from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import Range
from satvis.base.timescale import UNIX_EPOCH_JD
from satvis.inputs.orbits.ephemerides.frame_names import FRAMES, frame_named
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment
from satvis.inputs.orbits.ephemerides.time_systems import TIME_SYSTEMS, counted_s, written_s
from satvis.inputs.text import values
from satvis.inputs.text.columns import Column, words
from satvis.inputs.text.files import Document
from satvis.inputs.text.records import Place, Record
from satvis.inputs.text.stream import Lines
from satvis.inputs.text.tables import read_table
from satvis.inputs.text.units import METRES, spellings
from satvis.values.orbit import Frame

_FRAME_WORDS = "ecef ecf itrf itrs eci eme j mj gcrf gcrs icrf teme tod fixed 2000"
_NOT_A_POSITION = "v vel velocity dot rate a acc acceleration sigma error"
_CLOCKS = "utc|utcg|gps|tai|tt|tdb"
_COLUMNS = {
    "time": Column(
        (
            f"{_CLOCKS}|time gregorian",
            "time|timestamp|datetime|epoch",
            "gregorian",
            "mod julian",
            "mjd|jd",
            "unix|posix",
            _CLOCKS,
            "date",
            "t",
        ),
        required=True,
        never="elapsed",
    ),
    "date": Column(("date",)),
    "name": Column(
        ("name", "satellite", "sat", "spacecraft", "object", "id"), extras="satellite id"
    ),
    **{
        axis: Column((axis,), METRES, True, f"pos position r {_FRAME_WORDS}", _NOT_A_POSITION)
        for axis in "xyz"
    },
    **{
        f"v{axis}": Column(
            (f"v|vel|velocity|dot {axis}",), METRES, False, f"s ps sec per {_FRAME_WORDS}", "sigma"
        )
        for axis in "xyz"
    },
}
_VELOCITIES = "vx", "vy", "vz"
_BESIDE_A_FRAME = {*"xyz", "r", "pos", "position", "in", *spellings(METRES)}
# Clocks that a header may name, and that satvis cannot convert. Most zones end as JST or PDT do.
_OTHER_CLOCK = re.compile(r"ut|local|lclg?|[cew]?et|eet|gpst|tc[gb]|msk|[a-z]{1,2}[sd]t")
# The Julian date of day 0 in each count of days. GMAT's modified date is not the usual one.
_DAY_ZERO_JD = {"modjulian": 2_430_000.0, "mjd": 2_400_000.5, "jd": 0.0}
_GMAT_HEADER = re.compile(r"\b(\w+)\.((?:\w+\.)?V?[XYZ]|\w+(?:Gregorian|ModJulian))\b")
_SPACED_DATE = re.compile(r"\b(\d\d?) ([A-Za-z]{3}) (\d{4})\b")
_SPACE_BEFORE_CLOCK = re.compile(r"(\d{4}[-/]\d\d[-/]\d\d|[A-Za-z]-\d{4}) (?=\d\d?:)")
_ANY_NUMBER = Range(-1e18, 1e18)
_HEAD_CHARACTERS = 20_000
# Writers drop trailing zeros, but seldom more than these.
_UNEVEN_DECIMALS = 3


def table_places(document: Document) -> Mapping[str, Place] | None:
    """The columns of the table that the document starts with, if it is one of positions."""
    head = document.text[:_HEAD_CHARACTERS].splitlines(keepends=True)
    text = "".join(_one_word_each(line, join_clock=True) for line in head)
    records = read_table(Document(document.name, text), _COLUMNS)
    return next((record.places for record in records or ()), None)


def read_positions(
    reader: Reader, lines: Lines, places: Mapping[str, Place], given_frame: Frame | None
) -> None:
    document = reader.document
    frame = _frame(places, given_frame)
    system = _time_system(places["time"].header)
    apart = "date" in places and places["date"].position != places["time"].position
    time_s = _time_reader(places["time"].header, system, apart)
    spacecraft = _GMAT_HEADER.search(document.text[:_HEAD_CHARACTERS])
    name = spacecraft[1] if spacecraft else reader.file_stem()
    satellites: dict[str, Segment] = {}
    unstated_m = 0.0
    rows = _lines_in_place(reader, lines, join_clock=not apart)
    for record in read_table(document, _COLUMNS, rows) or ():
        with located(record.where):
            own = values.name(record.cells.get("name", name))
            if own not in satellites:
                satellites[own] = reader.begin(Segment(own, frame, time_system=system))
            unstated_m = unstated_m or _unstated_unit_m(record)
            reader.add(satellites[own], time_s(record), _state(record, unstated_m))
    document.note(f"positions in {frame}; {system} from {quoted(places['time'].header)}")


def _one_word_each(line: str, join_clock: bool) -> str:
    """Between spaces, a time must be one cell. GMAT's headers lose the spacecraft's name."""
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


def _frame(places: Mapping[str, Place], given: Frame | None) -> Frame:
    headers = [places[axis].header for axis in "xyz"]
    names = {"".join(w for w in words(h) if w not in _BESIDE_A_FRAME) for h in headers} - {""}
    if len(names) > 1:
        raise InputError(f"{quoted(headers)} name more than one frame; allowed: one")
    name = next(iter(names), "")
    try:
        # "Inertial" is one frame to STK, and another to the next tool.
        return frame_named("" if name == "inertial" else name)
    except InputError:
        if given is None:
            raise InputError(
                f"the header {quoted(headers[0])} names no one frame that satvis knows, and none "
                f"is guessed; give --frame; allowed: {FRAMES}"
            ) from None
    return given


def _time_system(header: str) -> str:
    """UTC, unless the header names another."""
    own = words(header)
    if any(map(_OTHER_CLOCK.fullmatch, own)):
        raise InputError(
            f"the time system of {quoted(header)} is not supported; allowed: "
            + ", ".join(TIME_SYSTEMS)
        )
    if own[:2] == ["a", "1"]:
        return "A1"
    return next((system for system in TIME_SYSTEMS if system.lower() in own), "UTC")


def _time_reader(header: str, system: str, date_apart: bool) -> Callable[[Record], float]:
    text = "".join(words(header))
    zero_jd = next((jd for count, jd in _DAY_ZERO_JD.items() if count in text), None)

    def time_s(record: Record) -> float:
        cell = record.cells.get("time", "")
        if zero_jd is not None:
            days = record.number("time", _ANY_NUMBER) + (zero_jd - UNIX_EPOCH_JD)
            return counted_s(days * DAY_S, system)
        if "unix" in text or "posix" in text:
            return counted_s(record.number("time", _ANY_NUMBER), system)
        if re.fullmatch(r"[-+\d]\d*([.,]\d*)?", cell):
            raise InputError(
                f"{quoted(cell)} counts time from an unknown start; allowed: dates with times, or "
                "a column headed jd, mjd or unix"
            )
        return written_s(f"{record.cells.get('date', '')} {cell}" if date_apart else cell, system)

    return time_s


def _unstated_unit_m(record: Record) -> float:
    """Of a column that names no unit. Only one of metres and kilometres gives an orbit."""
    if stated_m := record.places["x"].factor:
        return stated_m
    size = math.hypot(*(record.number(axis, _ANY_NUMBER) for axis in "xyz"))
    return 1.0 if size > limits.RADIUS_KM.high else 1000.0


def _state(record: Record, unstated_m: float) -> list[float]:
    """In km and km/s."""
    has_velocity = all(key in record.places for key in _VELOCITIES)
    keys = (*"xyz", *(_VELOCITIES if has_velocity else ()))
    return [_in_metres(record, key, unstated_m) / 1000 for key in keys]


def _in_metres(record: Record, key: str, unstated_m: float) -> float:
    try:
        # Nearly every cell is plain, and this is several times as fast.
        return float(record.cells[key]) * (record.places[key].factor or unstated_m)
    except (KeyError, ValueError):
        with located(key):
            return record.number(key, _ANY_NUMBER) * (1.0 if record.has_unit(key) else unstated_m)

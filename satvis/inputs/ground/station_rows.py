"""One station from one record: a row of a table, or named values."""

import math
import re
from collections.abc import Callable
from functools import lru_cache

from satvis.base import limits
from satvis.base.constants import WGS84_INVERSE_FLATTENING, WGS84_RADIUS_KM
from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import Range
from satvis.inputs.text import values
from satvis.inputs.text.columns import Column, words
from satvis.inputs.text.records import ERROR_CELL, Record
from satvis.inputs.text.units import DEGREES, MEGABITS, METRES, SECONDS
from satvis.values.station import Station

_OF_A_STATION = "station site ground gs facility location position coordinates"
_LATITUDE = "latitude|lat"
_LONGITUDE = "longitude|long|lon|lng"
_MINUTES = "min|mins|minute|minutes|m"
_SECONDS = "sec|secs|second|seconds|s"
_SIDE = "hemisphere|hem|hemi|dir|direction|ref|ns|ew"
_NOT_DEGREES = f"{_MINUTES} {_SECONDS} {_SIDE} max geocentric error sigma".replace("|", " ")
_ELEVATION = "elevation|elev|el"


def _coordinate(name: str, letters: str) -> Column:
    extras = f"{_OF_A_STATION} antenna dish of the geodetic decimal wgs 84 d {letters}"
    phrases = tuple(name.split("|"))
    return Column(phrases, DEGREES, True, extras, _NOT_DEGREES, conventions="geocentric west")


_NAME = Column(
    ("name", "station", "site", "facility", "location", "id"),
    extras="station site ground gs facility",
)
_MINIMUM = Column(
    (
        f"min|minimum|lowest {_ELEVATION}",
        f"{_ELEVATION} mask|cutoff|limit|threshold",
        "mask|cutoff",
        "horizon",
    ),
    DEGREES,
    extras=f"{_OF_A_STATION} angle mask horizon min minimum decimal",
)
# The columns that say what a station can do. Lists that have them were read before these were
# known, so one that cannot be read as such is left unused.
EQUIPMENT = {
    "antennas": Column(
        ("antennas|dishes", "antenna|dish count|number|num|n|qty"),
        extras="number num no n of count total",
        lenient=True,
    ),
    "set-up time": Column(
        ("setup|turnaround", "set up"), SECONDS, extras="time antenna", lenient=True
    ),
    "data rate": Column(
        ("rate|throughput|bitrate",), MEGABITS, extras="data downlink bit net", lenient=True
    ),
    "rate table": Column(("rate|rates table|file",), extras="data", lenient=True),
    "acquisition time": Column(("acquisition",), SECONDS, extras="time", lenient=True),
    "availability": Column(("availability",), "%", extras="pct", lenient=True),
    "G/T": Column(("gt", "g t", "figure merit"), "dB/K", extras="of db k over", lenient=True),
    "losses": Column(("losses|loss",), "dB", extras="total other", lenient=True),
}
GEODETIC = {
    "name": _NAME,
    "latitude": _coordinate(_LATITUDE, "n north south"),
    "longitude": _coordinate(_LONGITUDE, "e east w west"),
    "height": Column(
        ("height", "altitude", "alt", "elevation", "elev", "hgt", "h"),
        METRES,
        extras=f"{_OF_A_STATION} geodetic ellipsoid ellipsoidal ell wgs 84 orthometric above mean "
        "sea level asl msl amsl",
    ),
    "minimum elevation": _MINIMUM,
    "latitude minutes": Column((f"{_LATITUDE} {_MINUTES}",)),
    "latitude seconds": Column((f"{_LATITUDE} {_SECONDS}",)),
    "latitude hemisphere": Column((f"{_LATITUDE} {_SIDE}", "n s", "north south", "ns")),
    "longitude minutes": Column((f"{_LONGITUDE} {_MINUTES}",)),
    "longitude seconds": Column((f"{_LONGITUDE} {_SECONDS}",)),
    "longitude hemisphere": Column((f"{_LONGITUDE} {_SIDE}", "e w", "east west", "ew")),
    **EQUIPMENT,
}
EARTH_FIXED = {
    "name": _NAME,
    **{k: Column((k,), METRES, True, f"{_OF_A_STATION} ecef itrf itrs pos wgs 84") for k in "xyz"},
    "minimum elevation": _MINIMUM,
    **EQUIPMENT,
}
# An unused column with one of these in its header may hold something that the user meant.
_BEARS_ON_A_STATION = re.compile(
    r"lat|lon|lng|long|(lati|longi)tude?|z|alt|altitude?|altura|height|hgt|h(ö|oe)he|hauteur|quota"
    r"|el|elev|elevation|mask|horizon|cutoff|hemisphere|datum|units?|min|minutes|sec|seconds"
)
_NO_VALUE = ("", "-", "na", "n/a", "#n/a", "null", "none", "nan", "<na>")
_OWN_MINIMUM = "minimum elevation"
_OPTIONAL = {
    _OWN_MINIMUM: limits.MIN_ELEVATION_DEG,
    "antennas": limits.ANTENNAS,
    "set-up time": limits.SETUP_S,
    "data rate": limits.DATA_RATE_MBIT_S,
    "acquisition time": limits.ACQUISITION_S,
    "availability": limits.AVAILABILITY_PCT,
    "G/T": limits.GT_DB_K,
    "losses": limits.LOSSES_DB,
}
_LOOSE_WORDS = {"cutoff", "horizon", *_OF_A_STATION.split()}
_AXIS_M = Range(-7e6, 7e6, "m")


def place_name(latitude_deg: float, longitude_deg: float) -> str:
    north = "S" if latitude_deg < 0 else "N"
    east = "W" if longitude_deg < 0 else "E"
    return f"{abs(latitude_deg):g}{north} {abs(longitude_deg):g}{east}"


def doubtful_headers(record: Record) -> list[str]:
    """Of the columns that were not used, those that look as if they should have been."""
    return [
        header
        for header, cell in record.unused.items()
        if cell.lower() not in _NO_VALUE
        and (_is_doubtful(header) or (cell in ("S", "W") and "band" not in header.lower()))
    ]


def _is_doubtful(header: str) -> bool:
    return any(map(_BEARS_ON_A_STATION.fullmatch, words(header))) and "band" not in header.lower()


def is_heeded(header: str) -> bool:
    """Tell whether a spare column gives a second name, or gets a warning of its own."""
    return _is_name_column(header) or _is_doubtful(header)


def station_of(record: Record) -> Station:
    with located(record.where):
        if "x" in record.places:
            latitude_deg, longitude_deg, height_m = _geodetic(record)
        else:
            latitude_deg = _angle_deg(record, "latitude", values.latitude_deg, limits.LATITUDE_DEG)
            longitude_deg = _angle_deg(
                record, "longitude", values.longitude_deg, limits.LONGITUDE_DEG
            )
            height_m = height_of(record) or 0.0
        with located(_OWN_MINIMUM):
            minimum_deg = _optional(record, _OWN_MINIMUM)
        with located("name"):
            name = values.name(record.cells.get("name") or place_name(latitude_deg, longitude_deg))
    names = [cell for header, cell in record.unused.items() if _is_name_column(header)]
    other_names = (*names, place_name(latitude_deg, longitude_deg))
    antennas = _optional(record, "antennas")
    return Station(
        *(name, latitude_deg, longitude_deg, height_m, minimum_deg),
        other_names=other_names,
        antennas=int(antennas) if antennas else None,
        setup_s=_optional(record, "set-up time"),
        data_rate_mbit_s=_optional(record, "data rate"),
        rate_table=record.cells["rate table"] if _has(record, "rate table") else None,
        acquisition_s=_optional(record, "acquisition time"),
        availability_pct=_optional(record, "availability"),
        gt_db_k=_optional(record, "G/T"),
        losses_db=_optional(record, "losses"),
    )


def _optional(record: Record, key: str) -> float | None:
    if not _has(record, key):
        return None
    if key == "antennas":
        return values.whole_number(record.number(key, limits.ANTENNAS), limits.ANTENNAS)
    if key == "data rate" and not record.has_unit(key):
        raise InputError("it names no unit, as data_rate_mbit_s does")
    if key == "data rate":
        position = record.cells.get("latitude", "") + record.cells.get("longitude", "")
        values.require_unambiguous(record.bare(key)[0], "," if "," in position else ".")
    return record.number(key, _OPTIONAL[key])


@lru_cache(maxsize=1024)
def _is_name_column(header: str) -> bool:
    return _NAME.fit(header) is not None


def without_false_columns(records: list[Record]) -> tuple[list[Record], list[str]]:
    """Leave out, with a warning, a column that turns out to hold something else.

    `cutoff` and `horizon` can head dates or words, and `antennas` can head their names.
    """
    warnings = []
    for key in _OPTIONAL:
        for record in (record for record in records if _has(record, key)):
            header = record.places[key].header
            if key == _OWN_MINIMUM and not set(words(header)) <= _LOOSE_WORDS:
                continue
            try:
                _optional(record, key)
            except InputError as error:
                warnings.append(
                    f"{record.where}: the column {quoted(header)} is not used, as {error}"
                )
                records = [other.without(key) for other in records]
                break
    return records, warnings


def error_cells(record: Record) -> list[str]:
    """A spreadsheet's errors that are read as no value."""
    return [
        f"{record.where}: the {key} is {record.cells[key]}, which is read as none"
        for key in ("height", _OWN_MINIMUM)
        if ERROR_CELL.fullmatch(record.cells.get(key, ""))
    ]


def _has(record: Record, key: str) -> bool:
    return record.cells.get(key, "").lower() not in _NO_VALUE


def _angle_deg(record: Record, key: str, parse: Callable[[object], float], allowed: Range) -> float:
    with located(key):
        text, factor = record.bare(key)
        if factor != 1:
            text = f"{record.number(key, allowed):.12f}"
        if _has(record, f"{key} minutes") or _has(record, f"{key} seconds"):
            parts = [record.cells.get(f"{key} {part}", "0") for part in ("minutes", "seconds")]
            text = " ".join([text, *parts]).removesuffix(" 0")
        header = words(record.places[key].header) if key in record.places else []
        if side := record.cells.get(f"{key} hemisphere"):
            long_form = side.lower() in ("north", "south", "east", "west")
            text += f" {side[0] if long_form else side}"
        elif {"south", "west", "w"} & set(header) and not re.search("[NSEW]", text.upper()):
            return -parse(text) + 0.0
        return parse(text)


def height_of(record: Record) -> float | None:
    if not _has(record, "height"):
        return None
    with located("height"):
        text, factor = record.bare("height")
        position = record.cells.get("latitude", "") + record.cells.get("longitude", "")
        if factor <= 1:
            values.require_unambiguous(text, "," if "," in position else ".")
        return record.number("height", limits.HEIGHT_M)


def _geodetic(record: Record) -> tuple[float, float, float]:
    """Latitude, longitude and height on WGS84, from Earth-fixed coordinates."""
    axes_m = []
    for key in "xyz":
        with located(key):
            axes_m.append(record.number(key, _AXIS_M))
    # With no unit given, only one of metres and kilometres can put it on the Earth.
    unstated = all(record.places[key].factor is None for key in "xyz")
    scale = 1000 if unstated and math.hypot(*axes_m) < 10_000 else 1
    x, y, z = (scale * axis_m for axis_m in axes_m)
    radius_m = 1000 * WGS84_RADIUS_KM
    axial_m = math.hypot(x, y)
    e2 = (2 - 1 / WGS84_INVERSE_FLATTENING) / WGS84_INVERSE_FLATTENING
    latitude = 0.0
    for _ in range(8):  # Each round gains two digits.
        normal_m = radius_m / math.sqrt(1 - e2 * math.sin(latitude) ** 2)
        polar_m = z + e2 * normal_m * math.sin(latitude)
        latitude = math.atan2(polar_m, axial_m)
    with located("x, y and z as Earth-fixed coordinates give a height in metres"):
        height_m = limits.HEIGHT_M.check(round(math.hypot(axial_m, polar_m) - normal_m, 4))
    return math.degrees(latitude), math.degrees(math.atan2(y, x)), height_m

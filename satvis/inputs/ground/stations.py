"""Stations from a flag, a CSV file or a GeoJSON file."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from satvis import limits
from satvis.errors import InputError, located, quoted
from satvis.inputs.text import values
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import read_json
from satvis.inputs.text.tables import DEGREES, METRES, Column, Record, read_table
from satvis.station import Station
from satvis.text import alike

_NAME = Column(
    ("name", "stationname", "sitename", "station", "groundstation", "site", "location", "id")
)
_HEIGHT = Column(("height", "altitude", "alt", "elevation", "elev", "hgt", "h"), METRES)
_MINIMUM = Column(
    ("minelevation", "minimumelevation", "minelev", "minel", "elevationmask", "maskangle", "mask"),
    DEGREES,
)
_COLUMNS = {
    "name": _NAME,
    "latitude": Column(("latitude", "lat"), DEGREES, required=True),
    "longitude": Column(("longitude", "long", "lon", "lng"), DEGREES, required=True),
    "height": _HEIGHT,
    "minimum elevation": _MINIMUM,
}
_NO_VALUE = ("", "-", "na", "n/a", "#n/a", "null", "none")


def place_name(latitude_deg: float, longitude_deg: float) -> str:
    north, east = "S" if latitude_deg < 0 else "N", "W" if longitude_deg < 0 else "E"
    return f"{abs(latitude_deg):g}{north} {abs(longitude_deg):g}{east}"


def split_station(value: object) -> dict[str, object]:
    """`LAT,LON[,HEIGHT_M]`, as text or as a sequence, under the keys of a scenario file."""
    parts = value.split(",") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) not in (2, 3):
        raise InputError(
            f"{quoted(value)} is not a station; allowed: LAT,LON or LAT,LON,HEIGHT_M with decimal "
            "points, as in -33.9,18.4"
        )
    return dict(zip(("latitude_deg", "longitude_deg", "height_m"), parts, strict=False))


def read_stations(document: Document) -> list[Station]:
    is_json = document.text.lstrip().startswith(("{", "["))
    found = _from_geojson(document) if is_json else _from_table(document)
    stations = list(islice(found, limits.STATIONS + 1))
    if not 0 < len(stations) <= limits.STATIONS:
        amount = "too many" if stations else "no"
        raise InputError(
            f"{document.name}: {amount} stations; the limit is 1 to {limits.STATIONS:,}"
        )
    return stations


def with_unique_names(stations: Iterable[Station]) -> tuple[tuple[Station, ...], list[str]]:
    """Results are keyed by station name, so a repeated name gets a number."""
    unique, warnings = [], []
    uses: Counter[str] = Counter()
    for station in stations:
        name = station.name
        while uses[name]:
            uses[station.name] += 1
            name = f"{station.name} ({uses[station.name]})"
        uses[name] += 1
        if name != station.name:
            warnings.append(f"another station named {station.name} is reported as {name}")
        unique.append(replace(station, name=name))
    return tuple(unique), alike(warnings, "stations repeat a name")


def _from_table(document: Document) -> Iterator[Station]:
    table = read_table(document, _COLUMNS)
    if table is None:
        raise InputError(
            f"{document.name}: no header line names a latitude and a longitude column; allowed: "
            "CSV with a header such as name,lat,lon,height_m, or GeoJSON points"
        )
    for record in table:
        with located(document.at(record.line)):
            yield _station(record)


def _station(record: Record) -> Station:
    cells = record.cells
    position = []
    for key, parse, allowed in (
        ("latitude", values.latitude_deg, limits.LATITUDE_DEG),
        ("longitude", values.longitude_deg, limits.LONGITUDE_DEG),
    ):
        with located(key):
            scaled = record.factors.get(key, 1) != 1
            position.append(parse(record.number(key, allowed) if scaled else cells.get(key, "")))
    height_m, minimum_deg = 0.0, None
    if cells.get("height", "").lower() not in _NO_VALUE:
        with located("height"):
            _refuse_grouping(record)
            height_m = record.number("height", limits.HEIGHT_M)
    if cells.get("minimum elevation", "").lower() not in _NO_VALUE:
        with located("minimum elevation"):
            minimum_deg = record.number("minimum elevation", limits.MIN_ELEVATION_DEG)
    with located("name"):
        name = values.name(cells.get("name") or place_name(*position))
    return Station(name, position[0], position[1], height_m, minimum_deg)


def _refuse_grouping(record: Record) -> None:
    """1,234 is a height of one metre or a thousand, unless the row's decimal mark settles it."""
    text = record.cells["height"]
    grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", text)
    mark = "," if "," in record.cells["latitude"] + record.cells["longitude"] else "."
    if grouped and grouped[1] != mark and record.factors.get("height", 1) <= 1:
        raise InputError(
            f"{quoted(text)} is ambiguous: {quoted(grouped[1])} may mark decimals or thousands; "
            "write it without a thousands separator"
        )


def _from_geojson(document: Document) -> Iterator[Station]:
    data = read_json(document)
    features = data.get("features", [data]) if isinstance(data, dict) else data
    for number, feature in enumerate(features if isinstance(features, list) else [], start=1):
        with located(f"{document.name}, feature {number}"):
            yield _station(_feature_record(feature))


def _feature_record(feature: Any) -> Record:
    geometry = feature.get("geometry", feature) if isinstance(feature, dict) else None
    is_point = isinstance(geometry, dict) and geometry.get("type") == "Point"
    point = geometry.get("coordinates") if geometry and is_point else None
    if not isinstance(point, list) or len(point) < 2:
        raise InputError(
            f"{quoted(geometry or feature)} is not a station; allowed: a GeoJSON Point with "
            "coordinates [longitude, latitude] or [longitude, latitude, height_m]"
        )
    cells = {k: str(v) for k, v in zip(("longitude", "latitude", "height"), point, strict=False)}
    factors = {}
    properties = feature.get("properties")
    given = (
        {k: v for k, v in properties.items() if v is not None}
        if isinstance(properties, dict)
        else {}
    )
    for key in ("name", "height", "minimum elevation"):
        if key not in cells and (place := _COLUMNS[key].find(list(given), key)):
            cells[key], factors[key] = str(list(given.values())[place[0]]).strip(), place[1]
    return Record(0, cells, factors)

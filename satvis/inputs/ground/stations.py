"""Stations from a flag or from a file of any kind."""

import configparser
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted, suggestion
from satvis.base.wording import counted, warning_group
from satvis.inputs.ground.station_rows import (
    EARTH_FIXED,
    EQUIPMENT,
    GEODETIC,
    doubtful_headers,
    error_cells,
    height_of,
    is_heeded,
    station_of,
    without_false_columns,
)
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import looks_like, refusal
from satvis.inputs.text.nested import json_records, read_json, read_xml
from satvis.inputs.text.records import Record, record_of
from satvis.inputs.text.tables import name_unused, read_table
from satvis.inputs.text.values import named
from satvis.values.station import Station

_ALLOWED = (
    "CSV or xlsx with a header such as name,lat,lon,height_m or name,x,y,z; JSON records; GeoJSON "
    "or KML points; a Gpredict .qth file"
)
_PROPERTIES = {key: GEODETIC[key] for key in ("name", "height", "minimum elevation", *EQUIPMENT)}
_GEOJSON_KEYS = "type", "geometry", "coordinates", "properties", "id", "name", "bbox", "crs"
_A_POINT = "a Point with coordinates [longitude, latitude] or [longitude, latitude, height_m]"
# In front of a name, it picks that one station where others differ from it only in case.
_EXACT_MARK = "="


def read_stations(document: Document) -> list[Station]:
    records = list(islice(_records(document), limits.STATIONS + 1))
    records, warnings = without_false_columns(records)
    errors = [text for record in records for text in error_cells(record)]
    document.warnings.extend([*warnings, *warning_group(errors, "cells hold an error")])
    stations = [station_of(record) for record in records]
    if not 0 < len(stations) <= limits.STATIONS:
        amount = "too many" if stations else "no"
        raise InputError(
            f"{document.name}: {amount} stations; the limit is 1 to {limits.STATIONS:,}"
        )
    taken = {key: place.header for record in records for key, place in record.places.items()}
    sources = [f"{key} from {quoted(header)}" for key, header in taken.items()]
    if not any(station.height_m for station in stations) and "height" not in taken:
        sources.append("no height")
    document.note(f"{counted(len(stations), 'station')}; {', '.join(sources)}".removesuffix("; "))
    for station in stations:
        if re.fullmatch(r"(grand )?(totals?|sum|average|mean):?", station.name.lower()):
            document.warn(f"the row {quoted(station.name)} is read as a station; remove any totals")
    for header in dict.fromkeys(h for record in records for h in doubtful_headers(record)):
        document.warn(
            f"the column {quoted(header)} is not used; if it gives a position, a height or a "
            "minimum elevation, name it lat, lon, height_m or min_elevation_deg"
        )
    for key in ("latitude", "longitude"):
        if (place := records[0].places.get(key)) and place.unknown:
            document.warn(
                f"{quoted(place.header)} is read as the {key} on WGS84, and its word "
                f"{quoted(place.unknown[0])} is not used"
            )
    return stations


def holds_stations(text: str) -> bool:
    """Whether the top of a sheet has the header of a station table."""
    try:
        return _table(Document("", text)) is not None
    except InputError:
        return True  # It has one, with a fault that the reading itself will name.


def _table(document: Document) -> Iterator[Record] | None:
    tables = (
        read_table(document, layout, is_known=is_heeded) for layout in (GEODETIC, EARTH_FIXED)
    )
    return next(filter(None, tables), None)


def _records(document: Document) -> Iterator[Record]:
    start = document.text[:10_000].lstrip()
    if re.search(r"^\[QTH\]", start, re.IGNORECASE | re.MULTILINE):
        return _naming_keys(document, from_qth(document))
    if start.startswith("<") and re.search(r"<(\w+:)?(kml|Placemark)\b", start):
        return _naming_keys(document, from_kml(document))
    if start.startswith(("{", "[")) and looks_like(document) != "TOML or INI":
        return _naming_keys(document, from_json(document))
    if table := _table(document):
        return table
    raise refusal(document, "no header line names a latitude and a longitude column", _ALLOWED)


def _naming_keys(document: Document, records: Iterable[Record]) -> Iterator[Record]:
    unused: dict[str, str] = {}
    for record in records:
        unused.update(record.unused)
        yield record
    name_unused(document, (key for key in unused if not is_heeded(key)))


def with_unique_names(stations: Iterable[Station]) -> tuple[tuple[Station, ...], list[str]]:
    """Results are keyed by station name, so a repeated name gets a number."""
    unique = []
    warnings = []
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
    return tuple(unique), warning_group(warnings, "stations repeat a name")


def reported_name(name: str | None, stations: Sequence[Station]) -> str | None:
    """The name in the results of the station that is called so, by any of its names."""
    if any(station.name == name for station in stations):
        return name
    owners = [station.name for station in stations if name in station.other_names]
    return owners[0] if len(owners) == 1 else name


def selected_stations(stations: tuple[Station, ...], wanted: Sequence[str]) -> tuple[Station, ...]:
    """In their own order; all of them if none is asked for."""
    names = [{station.name.casefold()} for station in stations]
    other_names = [set(map(str.casefold, station.other_names)) for station in stations]
    chosen = set()
    for text in wanted:
        exact = [k for k, station in enumerate(stations) if text == _EXACT_MARK + station.name]
        if not (found := named(text, names) or named(text, other_names) or exact):
            raise InputError(
                f"no station is named {quoted(text)}; allowed: a full name, or one with * or ?."
                + suggestion(text, (station.name for station in stations))
            )
        chosen.update(found)
    return tuple(stations[k] for k in sorted(chosen)) if wanted else stations


def exact_name(name: str, stations: Sequence[Station]) -> str:
    """Give the text that selects this station, and none that is named much like it."""
    alike = named(name, [{station.name.casefold()} for station in stations])
    return name if len(alike) == 1 else _EXACT_MARK + name


def named_record(where: str, fields: Mapping[str, Any]) -> Record:
    """From the values of one station, which may be nested one level."""
    flat: dict[str, object] = {}
    for key, value in fields.items():
        inner = value.items() if isinstance(value, dict) else [("", value)]
        flat |= {f"{key} {part}".strip(): item for part, item in inner}
    for columns in (GEODETIC, EARTH_FIXED):
        record = record_of(where, flat, columns)
        if all(key in record.places for key, column in columns.items() if column.required):
            return record
    raise InputError(
        f"{where}: {quoted(list(flat))} has no position; allowed: keys for a latitude and a "
        "longitude, or for x, y and z"
    )


def from_json(document: Document) -> Iterator[Record]:
    data = read_json(document)
    items = json_records(data)
    if isinstance(data, dict):
        _require_wgs84(document, data.get("crs"))
        if data and all(isinstance(value, dict) for value in data.values()):
            items = [{"id": key} | value for key, value in data.items()]
        items = data["features"] if isinstance(data.get("features"), list) else items
    is_wrapper = isinstance(data, dict) and any(value is items for value in data.values())
    beside = _foreign({k: v for k, v in data.items() if v is not items}) if is_wrapper else {}
    skipped = []
    for number, item in enumerate(items, start=1):
        if isinstance(item, dict) and not item.keys() & {"geometry", "coordinates"}:
            record = named_record(f"{document.name}, record {number}", item)
            yield replace(record, unused={**beside, **record.unused})
            continue
        where = f"{document.name}, feature {number}"
        geometry = item.get("geometry", item) if isinstance(item, dict) else None
        is_point = isinstance(geometry, dict) and geometry.get("type") in (
            "Point",
            "point",
            "POINT",
        )
        point = geometry.get("coordinates") if geometry and is_point else None
        if isinstance(point, list) and len(point) >= 2:
            properties = item.get("properties")
            record = _point(
                document, where, point, properties if isinstance(properties, dict) else {}
            )
            yield replace(record, unused={**beside, **_foreign(item), **record.unused})
        else:
            skipped.append(f"{where}: {quoted(geometry or item)} is not a station")
    _report_skipped(document, skipped, len(items))


def _foreign(fields: Mapping[str, Any]) -> dict[str, str]:
    """Give what stands beside the stations or their properties, and is no part of GeoJSON."""
    return {k: str(v)[:100] for k, v in fields.items() if k not in _GEOJSON_KEYS and v is not None}


def _require_wgs84(document: Document, crs: object) -> None:
    if crs and not re.search("CRS84|4326|4979|4258", str(crs)):
        raise InputError(
            f"{document.name}: the crs is {quoted(crs)}; allowed: WGS84 longitude and latitude"
        )


def from_kml(document: Document) -> Iterator[Record]:
    skipped = []
    count = 0
    for mark in (element for element in read_xml(document) if element.tag == "Placemark"):
        count += 1
        where = f"{document.name}, placemark {count}"
        properties = {data.get("name", ""): data.findtext("value") for data in mark.iter("Data")}
        properties |= {data.get("name", ""): data.text for data in mark.iter("SimpleData")}
        if name := mark.findtext("name"):
            properties = {k: v for k, v in properties.items() if k.lower() != "name"} | {
                "name": name
            }
        points = [point.findtext("coordinates", "").split(",") for point in mark.iter("Point")]
        if len(points) == 1 and len(points[0]) in (2, 3):
            # The camera of a placemark has a mode of its own.
            mode = mark.findtext(".//Point/altitudeMode", "").strip()
            point = points[0]
            if mode.startswith("relative"):
                document.warn(f"placemark {count}: its altitude is above the ground, not the sea")
            elif mode.startswith("clamp") and len(point) == 3 and point.pop().strip(" \t\n0."):
                document.warn(f"placemark {count}: with {mode} its altitude is not a height")
            yield _point(document, where, point, properties)
        else:
            skipped.append(f"{where}: {quoted(name or '')} is not a station")
        mark.clear()
    _report_skipped(document, skipped, count)


def _report_skipped(document: Document, skipped: list[str], total: int) -> None:
    if skipped and len(skipped) == total:
        raise InputError(f"{skipped[0]}; allowed: {_A_POINT}")
    document.warnings.extend(
        warning_group([f"skipped {s}" for s in skipped], "features are no points")
    )


def _point(
    document: Document, where: str, point: list[Any], properties: Mapping[str, Any]
) -> Record:
    keys = "longitude", "latitude", "height"
    position = {key: str(value).strip() for key, value in zip(keys, point, strict=False)}
    record = record_of(where, properties, _PROPERTIES)
    with located(where):
        stated_m = height_of(record)
        third_m = height_of(Record(where, position))
    if stated_m is not None and third_m is not None and abs(stated_m - third_m) > 1:
        document.warn(
            f"{where.rpartition(', ')[2]} has two heights, {third_m:g} m in its coordinates and "
            f"{stated_m:g} m in {quoted(record.places['height'].header)}; using "
            f"{third_m or stated_m:g} m"
        )
    # Map programs write a third coordinate of zero where they know none.
    if third_m or stated_m is None:
        return replace(record.without("height"), cells=record.cells | position)
    return replace(record, cells=position | record.cells)


def from_qth(document: Document) -> Iterator[Record]:
    parser = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=("# ",))
    try:
        parser.read_string(document.text, document.name)
    except configparser.Error as error:
        raise InputError(f"{document.name}: not a valid .qth file: {quoted(str(error))}") from None
    for section in parser.sections():
        if section.upper() == "QTH":
            yield named_record(document.name, parser[section])

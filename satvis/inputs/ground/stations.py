"""Stations from a flag or from a file of any kind."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from satvis.base import limits
from satvis.base.errors import InputError, quoted, suggestion
from satvis.base.wording import counted, warning_group
from satvis.inputs.ground.station_formats import from_json, from_kml, from_qth
from satvis.inputs.ground.station_rows import (
    EARTH_FIXED,
    GEODETIC,
    doubtful_headers,
    error_cells,
    is_heeded,
    station_of,
    without_false_columns,
)
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import looks_like, refusal
from satvis.inputs.text.records import Record
from satvis.inputs.text.tables import read_table
from satvis.inputs.text.values import named
from satvis.values.station import Station

_ALLOWED = (
    "CSV or xlsx with a header such as name,lat,lon,height_m or name,x,y,z; JSON records; GeoJSON "
    "or KML points; a Gpredict .qth file"
)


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
    tables = (read_table(document, own, is_known=is_heeded) for own in (GEODETIC, EARTH_FIXED))
    return next(filter(None, tables), None)


def _records(document: Document) -> Iterator[Record]:
    start = document.text[:10_000].lstrip()
    if re.search(r"^\[QTH\]", start, re.IGNORECASE | re.MULTILINE):
        return from_qth(document)
    if start.startswith("<") and re.search(r"<(\w+:)?(kml|Placemark)\b", start):
        return from_kml(document)
    if start.startswith(("{", "[")) and looks_like(document) != "TOML or INI":
        return from_json(document)
    if table := _table(document):
        return table
    raise refusal(document, "no header line names a latitude and a longitude column", _ALLOWED)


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
        if not (found := named(text, names) or named(text, other_names)):
            raise InputError(
                f"no station is named {quoted(text)}; allowed: a full name, or one with * or ?."
                + suggestion(text, (station.name for station in stations))
            )
        chosen.update(found)
    return tuple(stations[k] for k in sorted(chosen)) if wanted else stations

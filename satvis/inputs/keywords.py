"""Python keywords as the plain values of a scenario file: numpy and pandas are unwrapped."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from satvis.base import limits
from satvis.inputs.ground.station_rows import (
    doubtful_headers,
    is_heeded,
    station_of,
    without_false_columns,
)
from satvis.inputs.ground.stations import named_record
from satvis.inputs.option import options_of
from satvis.inputs.settings import StationSettings
from satvis.inputs.text.files import Document
from satvis.inputs.text.tables import name_unused


def plain_keywords(keys: Mapping[str, object]) -> tuple[dict[str, object], list[str]]:
    """The keywords that are not None, and warnings."""
    given: dict[str, Any] = {key: value for key, value in keys.items() if value is not None}
    warnings: list[str] = []
    if hasattr(given.get("stations"), "columns"):
        given["stations"], warnings = _frame_stations(given["stations"])
    given = {key: _plain(value, limits.NESTING) for key, value in given.items()}
    stations = given.get("stations")
    if isinstance(stations, list) and all(isinstance(part, int | float) for part in stations):
        given["stations"] = [stations] if stations else []
    return given, warnings


def _plain(value: Any, depth: int) -> object:
    if getattr(getattr(value, "dtype", None), "kind", "") == "M" and np.ndim(value) == 0:
        return str(np.datetime_as_string(value, "us"))
    if hasattr(value, "tolist"):
        value = value.tolist()
    if depth and isinstance(value, list | tuple):
        return [_plain(item, depth - 1) for item in value]
    if depth and isinstance(value, dict):
        return {key: _plain(item, depth - 1) for key, item in value.items() if item is not None}
    return value


def _frame_stations(frame: Any) -> tuple[list[dict[str, object]], list[str]]:
    """A DataFrame's columns are recognised as those of a file are."""
    limits.require_at_most(len(frame), limits.STATIONS, "stations: the number of rows", "use fewer")
    names = list(frame.index)
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    records = [
        named_record(
            f"stations, row {number}", {"id": name} | row if isinstance(name, str) else row
        )
        for number, (name, row) in enumerate(zip(names, rows, strict=True), start=1)
    ]
    records, warnings = without_false_columns(records)
    document = Document("stations", "", warnings=warnings)
    for header in dict.fromkeys(h for record in records for h in doubtful_headers(record)):
        name_unused(document, [header], "column")
    name_unused(document, (h for r in records for h in r.unused if not is_heeded(h)), "column")
    stations = map(station_of, records)
    keys = options_of(StationSettings)
    return [{key: getattr(station, key) for key in keys} for station in stations], warnings

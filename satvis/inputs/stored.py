"""Reading back a result that any release stored as JSON."""

import math
from typing import Any

from satvis.base.errors import InputError, located, quoted
from satvis.base.wording import printable
from satvis.inputs.settings import OPTIONS
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import read_json
from satvis.results.result import SCHEMA_VERSION, Listing, named_tables

# Releases up to 0.3.0 did not record their command, but each has a table or a column of its own.
_COMMAND_OF = {
    "thresholds": "validate",
    "summary": "passes",
    "links": "link",
    "points": "coverage",
    "designs": "trade",
    "errors": "check",
    "zenith_angle_deg": "time",
    "analytic_s": "sweep",
    "rows": "estimate",
}
_LISTS_OF_EVENTS = {"passes", "samples", "schedule"}
_NUMBER = int, float, type(None)
_TEXT = str, type(None)
# What a comparison reads of these tables. A key that may be None may also be missing.
_SHAPES: dict[str, dict[str, type | tuple[type, ...]]] = {
    "runs": {"scenario": str, "settings": dict, "inputs": list, "versions": dict},
    "checks": {
        "quantity": str,
        "passed": bool,
        **dict.fromkeys(("worst", "expected", "tolerance", "at_least", "at_most"), _NUMBER),
        **dict.fromkeys(("margin", "min_elevation_deg"), _NUMBER),
        **dict.fromkeys(("scenario", "station", "model", "formula", "name"), _TEXT),
    },
    "inputs": {"name": str, "sha256": str},
}


def read_result(document: Document) -> Listing:
    data = read_json(document)
    with located(document.name):
        return _listing(_cleaned(data))


def _cleaned(value: Any) -> Any:
    """Make all text printable, and refuse a number that satvis would not have written."""
    if isinstance(value, dict):
        return {printable(key): _cleaned(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_cleaned, value))
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"the result is damaged: it holds the number {value}")
    return printable(value) if isinstance(value, str) else value


def _listing(data: Any) -> Listing:
    if not isinstance(data, dict) or "schema_version" not in data:
        raise InputError("it has no schema_version; allowed: what satvis writes with --format json")
    if data["schema_version"] != SCHEMA_VERSION:
        raise InputError(
            f"schema_version: {quoted(data['schema_version'])} is unknown, so it may be from a "
            f"newer satvis; allowed: {SCHEMA_VERSION}"
        )
    if data.keys() & _LISTS_OF_EVENTS or data.get("command") == "compare":
        raise InputError(
            "it lists passes, samples or changes, and those have no keys to pair them by; "
            "allowed: a result with figures, such as that of passes --summary"
        )
    lists = {
        key: rows for key, rows in data.items() if isinstance(rows, list) and key != "warnings"
    }
    for name, rows in lists.items():
        _require_shape(name, rows)
    for run in lists.get("runs", ()):
        _require_shape("inputs", run["inputs"])
    marks = {*lists, *(column for row in lists.get("rows", ())[:1] for column in row)}
    command = next((name for mark, name in _COMMAND_OF.items() if mark in marks), None)
    if command is None:
        raise InputError("the result is damaged: it has none of the tables that satvis writes")
    tables = named_tables(**lists)
    # A design is told by the scenario keys that were varied.
    varied = tuple(key for row in lists.get("designs", ())[:1] for key in row if key in OPTIONS)
    tables = [table._replace(keys=varied) if table.name == "designs" else table for table in tables]
    for table in tables:
        scalars = dict.fromkeys((*table.keys, "scenario"), (*_NUMBER, str))
        _require_shape(table.name, lists[table.name], scalars)
    return Listing(command, tables)


def _require_shape(name: str, rows: list[Any], shape: dict[str, Any] | None = None) -> None:
    for number, row in enumerate(rows, start=1):
        damaged = f"the result is damaged: row {number} of {name}"
        if not isinstance(row, dict):
            raise InputError(f"{damaged} is {quoted(row)}")
        for key, kind in (shape or _SHAPES.get(name, {})).items():
            if not isinstance(row.get(key), kind):
                raise InputError(f"{damaged} has {quoted(row.get(key))} as its {key}")

"""Lists of passes and of samples along them, as columns, CSV and JSON."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satvis.base.arrays import Floats
from satvis.reporting.data.streamed import ROWS_AT_ONCE, Style, Words
from satvis.values.passes import Passes, Samples, Schedule
from satvis.values.scenario import Scenario

_NAMES = {"satellite": "satellite", "catalog_id": "satellite", "station": "station"}
_PASS_NAMES = _NAMES | {"min_elevation_deg": "threshold"}
# Each column's decimals, or its kind.
_TIME = -1
_FLAG = -2
_PASS = {
    "rise": _TIME,
    "peak": _TIME,
    "set": _TIME,
    "duration_s": 3,
    "peak_elevation_deg": 4,
    "rise_azimuth_deg": 3,
    "set_azimuth_deg": 3,
    "min_range_km": 3,
    "clipped_start": _FLAG,
    "clipped_end": _FLAG,
    "peak_azimuth_deg": 3,
}
_SAMPLE = {
    "time": _TIME,
    "azimuth_deg": 5,
    "elevation_deg": 5,
    "range_km": 4,
    "range_rate_km_s": 7,
    "doppler_hz": 2,
}

_CONTACT = {"start": _TIME, "end": _TIME, "duration_s": 3, "data_mbit": 6}


class _List(NamedTuple):
    command: str
    name: str
    # For each column of names, the column of indices that picks them.
    names: dict[str, str]
    kinds: dict[str, int]


_PASSES = _List("passes", "passes", _PASS_NAMES, _PASS)
_SCHEDULE_NAMES = _NAMES | {"antenna": "antenna", "min_elevation_deg": "threshold"}
_SCHEDULE = _List("passes", "schedule", _SCHEDULE_NAMES, _CONTACT)
_SAMPLES = _List("track", "samples", _NAMES, _SAMPLE)

Rows = Passes | Samples | Schedule
Arrays = dict[str, NDArray[Any]]


def pass_columns(scenario: Scenario, passes: Passes) -> Arrays:
    """The columns of the `passes` list. Times are UTC."""
    columns = _columns(scenario, passes, _PASSES)
    return columns | {"min_elevation_deg": columns["min_elevation_deg"].astype(float)}


def sample_columns(scenario: Scenario, samples: Samples) -> Arrays:
    return _columns(scenario, samples, _SAMPLES)


def schedule_columns(scenario: Scenario, schedule: Schedule) -> Arrays:
    columns = _columns(scenario, schedule, _SCHEDULE)
    thresholds_deg = columns["min_elevation_deg"].astype(float)
    return columns | {"antenna": schedule.antenna, "min_elevation_deg": thresholds_deg}


def schedule_text(
    scenario: Scenario, blocks: Iterable[Schedule], warnings: list[str] | None = None
) -> Iterator[str]:
    """Write JSON with `warnings`, and CSV with None."""
    return _texts(scenario, _SCHEDULE, blocks, warnings)


def passes_text(
    scenario: Scenario, blocks: Iterable[Passes], warnings: list[str] | None = None
) -> Iterator[str]:
    """Write JSON with `warnings`, and CSV with None."""
    return _texts(scenario, _PASSES, blocks, warnings)


def samples_text(
    scenario: Scenario, blocks: Iterable[Samples], warnings: list[str] | None = None
) -> Iterator[str]:
    """Write JSON with `warnings`, and CSV with None."""
    return _texts(scenario, _SAMPLES, blocks, warnings)


def _labels(scenario: Scenario) -> dict[str, Sequence[object]]:
    return {
        "satellite": [s.name for s in scenario.satellites],
        "catalog_id": [s.catalog_id for s in scenario.satellites],
        "station": [s.name for s in scenario.stations],
        "min_elevation_deg": scenario.min_elevation_deg,
        "antenna": range(scenario.most_antennas + 1),
    }


def _values(rows: Rows, key: str, kind: int) -> Floats:
    values: Floats = getattr(rows, f"{key}_s" if kind == _TIME else key)
    return values


def _columns(scenario: Scenario, rows: Rows, listed: _List) -> Arrays:
    labels = _labels(scenario)
    names, kinds = listed.names, listed.kinds
    columns = {key: np.array(labels[key], object)[getattr(rows, by)] for key, by in names.items()}
    for key, kind in kinds.items():
        columns[key] = _values(rows, key, kind)
        if kind == _TIME:
            columns[key] = np.rint(columns[key] * 1000).astype(np.int64).astype("datetime64[ms]")
    return columns


def _texts(
    scenario: Scenario,
    listed: _List,
    blocks: Iterable[Rows],
    warnings: list[str] | None,
) -> Iterator[str]:
    command, name, names, kinds = listed
    style = Style(as_json=warnings is not None)
    labels = {
        key: style.labels(values) for key, values in _labels(scenario).items() if key in names
    }

    def spelt(values: NDArray[Any], kind: int) -> list[Words]:
        if kind == _TIME:
            return style.times(values)
        if kind == _FLAG:
            return style.flags(values)
        # Only a whole column is ever missing.
        return style.missing() if np.isnan(values[0]) else style.numbers(values, kind)

    def parts() -> Iterator[dict[str, list[Words]]]:
        for block in blocks:
            columns = {key: _values(block, key, kind) for key, kind in kinds.items()}
            for first in range(0, len(block.satellite), ROWS_AT_ONCE):
                rows = slice(first, first + ROWS_AT_ONCE)
                yield {
                    k: [labels[k].take(getattr(block, by)[rows], 1)] for k, by in names.items()
                } | {key: spelt(columns[key][rows], kind) for key, kind in kinds.items()}

    return style.texts(command, name, [*names, *kinds], parts(), warnings or [])

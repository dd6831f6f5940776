"""Lists of passes, written a block at a time."""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from satvis.passes import Passes
from satvis.reporting.machine import csv_cell, streamed_json
from satvis.scenario import Scenario

_LABELS = ("satellite", "catalog_id", "station", "min_elevation_deg")
_TIMES = ("rise", "peak", "set")
_NUMBERS = {
    "duration_s": "%.3f",
    "peak_elevation_deg": "%.4f",
    "rise_azimuth_deg": "%.3f",
    "set_azimuth_deg": "%.3f",
    "min_range_km": "%.3f",
}
_FLAGS = ("clipped_start", "clipped_end")
_ROWS_AT_ONCE = 5000


def pass_columns(scenario: Scenario, passes: Passes) -> dict[str, NDArray[Any]]:
    """The columns of the `passes` list. Times are UTC."""
    labels = _label_columns(_labels(scenario, lambda value: value), passes)
    columns = dict(zip(_LABELS, labels, strict=True))
    columns["min_elevation_deg"] = columns["min_elevation_deg"].astype(float)
    return (
        columns
        | dict(zip(_TIMES, _times(passes), strict=True))
        | {key: getattr(passes, key) for key in (*_NUMBERS, *_FLAGS)}
    )


def passes_csv(scenario: Scenario, blocks: Iterable[Passes]) -> Iterator[str]:
    yield ",".join((*_LABELS, *_TIMES, *_NUMBERS, *_FLAGS)) + "\n"
    template = ",".join(_placeholders("%sZ").values()) + "\n"
    yield from map("".join, _lines(scenario, blocks, template, csv_cell))


def passes_json(scenario: Scenario, blocks: Iterable[Passes], warnings: list[str]) -> Iterator[str]:
    template = "{" + ", ".join(f'"{k}": {p}' for k, p in _placeholders('"%sZ"').items()) + "}"
    pieces = map(",\n".join, _lines(scenario, blocks, template, json.dumps))
    return streamed_json(warnings, {"passes": pieces})


def _placeholders(time: str) -> dict[str, str]:
    return (
        dict.fromkeys(_LABELS, "%s")
        | dict.fromkeys(_TIMES, time)
        | _NUMBERS
        | dict.fromkeys(_FLAGS, "%s")
    )


def _labels(scenario: Scenario, cell: Callable[[Any], Any]) -> list[NDArray[Any]]:
    lists = (
        [s.name for s in scenario.satellites],
        [s.catalog_id for s in scenario.satellites],
        [s.name for s in scenario.stations],
        scenario.min_elevation_deg,
    )
    return [np.array([cell(value) for value in values], object) for values in lists]


def _label_columns(labels: list[NDArray[Any]], passes: Passes) -> list[NDArray[Any]]:
    indices = passes.satellite, passes.satellite, passes.station, passes.threshold
    return [table[index] for table, index in zip(labels, indices, strict=True)]


def _times(passes: Passes) -> list[NDArray[np.datetime64]]:
    times_s = passes.rise_s, passes.peak_s, passes.set_s
    return [np.rint(time_s * 1000).astype(np.int64).astype("datetime64[ms]") for time_s in times_s]


def _lines(
    scenario: Scenario,
    blocks: Iterable[Passes],
    template: str,
    cell: Callable[[Any], str],
) -> Iterator[Iterator[str]]:
    """Runs of formatted rows. Each name is escaped once, not once for each of its passes."""
    labels, words = _labels(scenario, cell), np.array(["false", "true"], object)
    for block in blocks:
        for passes in (block[k : k + _ROWS_AT_ONCE] for k in range(0, len(block), _ROWS_AT_ONCE)):
            columns = [
                *_label_columns(labels, passes),
                *(np.datetime_as_string(time) for time in _times(passes)),
                *(getattr(passes, key) for key in _NUMBERS),
                *(words[getattr(passes, key).astype(int)] for key in _FLAGS),
            ]
            yield map(template.__mod__, zip(*(column.tolist() for column in columns), strict=True))

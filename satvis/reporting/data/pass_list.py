"""Lists of passes and of samples along them, as columns, CSV and JSON.

The lists are long, so numpy formats them. A column becomes an array of four-byte words, one row of
it for each word of the text. Zero bytes pad them, and are dropped at the end.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satvis.base.arrays import Bools, Floats, Ints
from satvis.reporting.data.serialize import csv_cell, streamed_json
from satvis.values.passes import Passes, Samples, Schedule
from satvis.values.scenario import Scenario

Words = NDArray[np.uint32]
ROWS_AT_ONCE = 4000
_GROUP = 10_000
_DAY_MS = 86_400_000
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


def _words(texts: Iterable[str]) -> Words:
    encoded = [text.encode() for text in texts]
    count = -(-max(map(len, encoded), default=0) // 4) or 1
    return np.array(encoded, f"S{4 * count}").view(np.uint32).reshape(-1, count).T.copy()


@cache
def _table(pattern: str, size: int) -> Words:
    return _words(pattern % k for k in range(size))


@cache
def _minutes() -> Words:
    return _words(f"{k // 60:02}:{k % 60:02}:" for k in range(1440))


class Style:
    """How values are spelt in CSV or in JSON."""

    def __init__(self, as_json: bool) -> None:
        self._json = as_json
        self._cell: Callable[[object], str] = json.dumps if as_json else csv_cell
        self._flags = self.labels([False, True])

    def labels(self, values: Iterable[object]) -> Words:
        """To be indexed: each name is escaped once, not once for each row."""
        return _words(map(self._cell, values))

    def flags(self, values: Bools) -> list[Words]:
        return [self._flags.take(values.astype(np.intp), 1)]

    def missing(self) -> list[Words]:
        return [self.labels([None])]

    def times(self, time_s: Floats) -> list[Words]:
        day, ms = _divmod(np.rint(time_s * 1000).astype(np.int64), _DAY_MS)
        second, ms = _divmod(ms, 1000)
        first = int(day.min())
        quote = '"' if self._json else ""
        minute, second = _divmod(second, 60)
        dates = np.arange(first, day.max() + 1).astype("datetime64[D]")
        return [
            _words(f"{quote}{date}T" for date in dates).take(day - first, 1),
            _minutes().take(minute, 1),
            _table("%02d.", 60).take(second, 1),
            _table(f"%03dZ{quote}", 1000).take(ms, 1),
        ]

    def numbers(self, values: Floats, decimals: int) -> list[Words]:
        """To 1 to 7 decimals."""
        scaled = np.rint(values * 10**decimals).astype(np.int64)
        whole, part = _divmod(np.abs(scaled), 10**decimals)
        words = (
            [_words(["", "-"]).take((scaled < 0).astype(np.intp), 1)] if scaled.min() < 0 else []
        )
        for power in range((len(str(whole.max())) - 1) // 4, -1, -1):
            lead = whole // _GROUP**power if power else whole
            word = _table("%d", _GROUP).take(lead, 1, mode="clip")
            if lead.max() >= _GROUP:
                word = np.where(lead < _GROUP, word, _table("%04d", _GROUP).take(lead % _GROUP, 1))
            words.append(np.where(lead > 0, word, 0).astype(np.uint32) if power else word)
        if decimals <= 3:
            return [*words, _table(f".%0{decimals}d", 10**decimals).take(part, 1)]
        head, tail = _divmod(part, 10 ** (decimals - 3))
        rest = _table(f"%0{decimals - 3}d", 10 ** (decimals - 3))
        return [*words, _table(".%03d", 1000).take(head, 1), rest.take(tail, 1)]

    def texts(
        self,
        command: str,
        name: str,
        keys: Sequence[str],
        blocks: Iterable[Mapping[str, list[Words]]],
        warnings: Sequence[str],
    ) -> Iterator[str]:
        """The whole output. In each block, the first column has a value for every row."""
        if not self._json:
            yield ",".join(keys) + "\n"
            marks = ["", *[","] * (len(keys) - 1), "\n"]
            yield from (_text(marks, [block[key] for key in keys]) for block in blocks)
            return
        marks = [f'{", " if k else "{"}"{key}": ' for k, key in enumerate(keys)] + ["},\n"]
        rows = (_text(marks, [block[key] for key in keys])[:-2] for block in blocks)
        yield from streamed_json(command, warnings, {name: rows})


def _divmod(values: Ints, by: int) -> tuple[Ints, Ints]:
    """numpy divides by a constant many times as fast as it takes a remainder."""
    quotient = values // by
    return quotient, values - quotient * by


@cache
def _mark(text: str) -> Words:
    return _words([text])


def _text(marks: list[str], columns: list[list[Words]]) -> str:
    parts = [
        w
        for mark, column_words in zip(marks, [*columns, []], strict=True)
        for w in (_mark(mark), *column_words)
    ]
    rows = np.empty((sum(map(len, parts)), columns[0][0].shape[1]), np.uint32)
    at = 0
    for part in parts:
        rows[at : at + len(part)] = part
        at += len(part)
    return rows.T.tobytes().translate(None, b"\0").decode()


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

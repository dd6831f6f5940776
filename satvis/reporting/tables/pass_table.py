"""Passes and tracks for people, as tables that are printed while they are found."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime, tzinfo
from itertools import chain, groupby, pairwise
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.reporting.blocks.document import Header, Paragraph, Printed, StreamedTable
from satvis.reporting.blocks.layout import fits
from satvis.values.orbit import table_names
from satvis.values.passes import Passes, Samples, Schedule
from satvis.values.scenario import Scenario

Rows = TypeVar("Rows")
_TimeTexts = Callable[[Floats], list[str]]

_NO_PASS = Paragraph("There is no pass in the window.")
# By whether the start is clipped, plus twice whether the end is.
_CLIPPED = "", "start", "end", "both"


class _Field(NamedTuple, Generic[Rows]):
    header: Header
    widest: list[str]
    cells: Callable[[Rows], list[str]]


def pass_blocks(
    scenario: Scenario, blocks: Iterable[Passes], width: int | None
) -> Iterator[Printed]:
    blocks = (block for block in blocks if len(block))
    first = next(blocks, None)
    if first is None:
        yield _NO_PASS
        return
    fields, notes = _pass_fields(scenario, width)
    if notes:
        yield Paragraph(" ".join(notes))
    yield _table(fields, chain([first], blocks))


def _pass_fields(scenario: Scenario, width: int | None) -> tuple[list[_Field[Passes]], list[str]]:
    """Those that fit, and notes on what is left out."""
    zone = scenario.zone()
    satellites = table_names([(s.name, s.catalog_id) for s in scenario.satellites])
    names: list[_Field[Passes]] = [
        _names("satellite", satellites, lambda p: p.satellite),
        _names("station", [s.name for s in scenario.stations], lambda p: p.station),
        _names("θ°", [f"{theta:g}" for theta in scenario.min_elevation_deg], lambda p: p.threshold),
    ]
    times: list[_Field[Passes]] = [
        _times("rise", _exactly(zone), lambda p: p.rise_s),
        _times("set", _exactly(zone), lambda p: p.set_s),
    ]
    figures: list[_Field[Passes]] = [
        _numbers("duration s", ".1f", 86_400, lambda p: p.duration_s),
        _numbers("peak°", ".1f", -10, lambda p: p.peak_elevation_deg),
    ]
    details: list[_Field[Passes]] = [
        _numbers("rise az°", ".0f", 360, lambda p: p.rise_azimuth_deg),
        _numbers("peak az°", ".0f", 360, lambda p: p.peak_azimuth_deg),
        _numbers("set az°", ".0f", 360, lambda p: p.set_azimuth_deg),
        _numbers("range km", ".0f", 400_000, lambda p: p.min_range_km),
    ]
    clipped: _Field[Passes] = _Field(
        Header("clipped"),
        list(_CLIPPED),
        lambda p: [_CLIPPED[k] for k in p.clipped_start + 2 * p.clipped_end],
    )

    def too_wide() -> bool:
        fields = [*names, *times, *figures, *details, clipped]
        return not fits([f.header for f in fields], [f.widest for f in fields], width)

    # Each step saves room: shorter times, then no details, then no names that never change.
    notes = []
    if too_wide():
        times = [
            _times("rise", _to_the_second("%Y-%m-%d %H:%M:%S", zone), lambda p: p.rise_s),
            _times("set", _to_the_second("%H:%M:%S", zone), lambda p: p.set_s),
        ]
        notes.append(f"Times are {zone}.")
    if too_wide():
        details = []
        notes.append("Azimuths and range do not fit here; the CSV format has them.")
    if too_wide():
        notes += [f"{f.header.text}: {f.widest[0]}." for f in names if len(f.widest) == 1]
        names = [field for field in names if len(field.widest) > 1]
    return [*names, *times, *figures, *details, clipped], notes


def schedule_blocks(scenario: Scenario, blocks: Iterable[Schedule]) -> Iterator[Printed]:
    blocks = (block for block in blocks if len(block.start_s))
    if (first := next(blocks, None)) is None:
        yield _NO_PASS
        return
    zone = scenario.zone()
    satellites = table_names([(s.name, s.catalog_id) for s in scenario.satellites])
    thetas = [f"{theta:g}" for theta in scenario.min_elevation_deg]
    names: list[_Field[Schedule]] = [
        _names("satellite", satellites, lambda c: c.satellite),
        _names("station", [s.name for s in scenario.stations], lambda c: c.station),
        _names("θ°", thetas, lambda c: c.threshold),
    ]
    fields: list[_Field[Schedule]] = [
        *(field for field in names if len(field.widest) > 1),
        _numbers("antenna", ".0f", scenario.most_antennas, lambda c: c.antenna.astype(float)),
        _times("start", _to_the_second("%Y-%m-%d %H:%M:%S", zone), lambda c: c.start_s),
        _times("end", _to_the_second("%H:%M:%S", zone), lambda c: c.end_s),
        _numbers("duration s", ".1f", 86_400, lambda c: c.duration_s),
    ]
    if top_mbit_s := max(scenario.rates_mbit_s, default=0):
        spec = f",.{max(-math.floor(math.log10(top_mbit_s)), 0)}f"
        fields.append(_numbers("Mbit", spec, 1000 * top_mbit_s, lambda c: c.data_mbit))
    shared = [f"{f.header.text}: {f.widest[0]}." for f in names if len(f.widest) == 1]
    yield Paragraph(" ".join([f"Times are {zone}.", *shared]))
    yield _table(fields, chain([first], blocks))


def sample_blocks(scenario: Scenario, blocks: Iterable[Samples]) -> Iterator[Printed]:
    """A table for each run of one satellite and station, so that rows fit 80 columns."""
    satellites = table_names([(s.name, s.catalog_id) for s in scenario.satellites])
    fields: list[_Field[Samples]] = [
        _times("time", _exactly(scenario.zone()), lambda s: s.time_s),
        _numbers("azimuth°", ".3f", 360, lambda s: s.azimuth_deg),
        _numbers("elevation°", "z.3f", -10, lambda s: s.elevation_deg),
        _numbers("range km", ".1f", 400_000, lambda s: s.range_km),
        _numbers("rate km/s", "z.4f", -10, lambda s: s.range_rate_km_s),
    ]
    if scenario.frequency_mhz:
        fields.append(_numbers("Doppler Hz", "z.0f", -1e8, lambda s: s.doppler_hz))
    title = None
    for (satellite, station), run in groupby(_runs(blocks), _link):
        title = f"{satellites[satellite]} from {scenario.stations[station].name}"
        yield _table(fields, run, title)
    if title is None:
        yield _NO_PASS


def _runs(blocks: Iterable[Samples]) -> Iterator[Samples]:
    """The blocks, cut wherever the satellite or the station changes."""
    for block in blocks:
        changes = (np.diff(block.satellite) != 0) | (np.diff(block.station) != 0)
        cuts = [0, *np.flatnonzero(changes) + 1, len(block.time_s)]
        for first, last in pairwise(cuts):
            yield Samples._make(column[first:last] for column in block)


def _link(samples: Samples) -> tuple[int, int]:
    return int(samples.satellite[0]), int(samples.station[0])


def _table(
    fields: Sequence[_Field[Rows]], blocks: Iterable[Rows], title: str = ""
) -> StreamedTable:
    batches = ([field.cells(block) for field in fields] for block in blocks)
    headers = tuple(field.header for field in fields)
    return StreamedTable(headers, [field.widest for field in fields], batches, title)


def _names(header: str, names: list[str], index: Callable[[Rows], Ints]) -> _Field[Rows]:
    table = np.array(names, object)
    return _Field(Header(header, role="key"), names, lambda rows: table[index(rows)].tolist())


def _numbers(
    header: str, spec: str, widest: float, values: Callable[[Rows], Floats]
) -> _Field[Rows]:
    def cells(rows: Rows) -> list[str]:
        return [format(value, spec) for value in values(rows).tolist()]

    return _Field(Header(header, numeric=True), [format(widest, spec)], cells)


def _times(header: str, texts: _TimeTexts, times_s: Callable[[Rows], Floats]) -> _Field[Rows]:
    # Any time is as wide as any other. Without its space, it counts as one word and is not wrapped.
    widest = [text.replace(" ", "T") for text in texts(np.full(1, 1e9))]
    # A row's first time names it, where a second table is needed for the rest of the row.
    named = Header(header, role="figure" if header in ("set", "end") else "key")
    return _Field(named, widest, lambda rows: texts(times_s(rows)))


def _exactly(zone: tzinfo) -> _TimeTexts:
    def in_utc(times_s: Floats) -> list[str]:
        moments = np.rint(times_s * 1000).astype("datetime64[ms]")
        return list(np.datetime_as_string(moments, timezone="UTC").tolist())

    def in_zone(times_s: Floats) -> list[str]:
        moments = (datetime.fromtimestamp(round(time_s, 3), zone) for time_s in times_s.tolist())
        return [moment.isoformat(timespec="milliseconds") for moment in moments]

    return in_utc if zone is UTC else in_zone


def _to_the_second(pattern: str, zone: tzinfo) -> _TimeTexts:
    def texts(times_s: Floats) -> list[str]:
        moments = (datetime.fromtimestamp(round(time_s), zone) for time_s in times_s.tolist())
        return [moment.strftime(pattern) for moment in moments]

    return texts

"""A list of passes for people. Widths are fixed, as rows are printed before all are known."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime, tzinfo
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from satvis.base.arrays import Floats, Ints
from satvis.reporting.blocks.terminal import encodable, wrapped
from satvis.results.tracks import Samples
from satvis.values.orbit import table_names
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

_CLIPPED = "", "start", "end", "both"


class _Field(NamedTuple):
    header: str
    width: int
    cells: Callable[[Passes], list[str]]
    # The text of a field that is the same in every row.
    constant: str | None = None


def passes_table(
    scenario: Scenario, blocks: Iterable[Passes], width: int | None, encoding: str
) -> Iterator[str]:
    zone = scenario.zone()
    satellites = table_names([(s.name, s.catalog_id) for s in scenario.satellites])
    thetas = [f"{theta_deg:g}" for theta_deg in scenario.min_elevation_deg]
    names = [
        _names("satellite", satellites, lambda p: p.satellite, encoding),
        _names("station", [s.name for s in scenario.stations], lambda p: p.station, encoding),
        _names("θ°", thetas, lambda p: p.threshold, encoding),
    ]
    details = [
        _number("rise az", 0, lambda p: p.rise_azimuth_deg),
        _number("peak az", 0, lambda p: p.peak_azimuth_deg),
        _number("set az", 0, lambda p: p.set_azimuth_deg),
        _number("range km", 0, lambda p: p.min_range_km),
    ]
    figures = [
        _number("duration s", 1, lambda p: p.duration_s),
        _number(encodable("peak°", encoding), 1, lambda p: p.peak_elevation_deg),
    ]
    clipped = _Field(
        "clipped", 0, lambda p: [_CLIPPED[k] for k in p.clipped_start + 2 * p.clipped_end]
    )

    def too_wide(fields: Sequence[_Field]) -> bool:
        return (
            width is not None and sum(max(f.width, len(f.header)) + 2 for f in fields) - 2 > width
        )

    # Each step saves room: shorter times, then no details, then no names that never change.
    times = [_exact("rise", lambda p: p.rise_s, zone), _exact("set", lambda p: p.set_s, zone)]
    note = []
    if too_wide([*names, *times, *figures, *details, clipped]):
        times = [
            _clock("rise", "%Y-%m-%d %H:%M:%S", lambda p: p.rise_s, zone),
            _clock("set", "%H:%M:%S", lambda p: p.set_s, zone),
        ]
        note.append(f"Times are {zone}.")
    if too_wide([*names, *times, *figures, *details, clipped]):
        details = []
        note.append("Azimuths and range need a wider terminal, or --format csv.")
    if too_wide([*names, *times, *figures, clipped]):
        note += [f"{f.header.strip()}: {f.constant}." for f in names if f.constant]
        names = [field for field in names if not field.constant]
    fields = [*names, *times, *figures, *details, clipped]
    template = "  ".join(["%s"] * len(fields))
    if too_wide(fields):
        template = "  ".join(["%s"] * len(names)) + "\n" + "  %s" * (len(fields) - len(names))

    opening = wrapped(" ".join(note), width) + "\n" if note else ""
    opening += template % tuple(field.header.ljust(field.width) for field in fields) + "\n"
    for passes in (block for block in blocks if len(block)):
        rows = zip(*(field.cells(passes) for field in fields), strict=True)
        yield opening + "".join((template % row).rstrip() + "\n" for row in rows)
        opening = ""
    if opening:
        yield "There is no pass in the window.\n"


def samples_table(scenario: Scenario, blocks: Iterable[Samples], encoding: str) -> Iterator[str]:
    """A heading for each run of one satellite and station, so that rows fit 80 columns."""
    satellites = table_names([(s.name, s.catalog_id) for s in scenario.satellites])
    zone, shown = scenario.zone(), None
    header = f"{'time':{len(_moment(1e9, zone))}}  azimuth  elevation  range km  rate km/s"
    header += "  Doppler Hz" if scenario.frequency_mhz else ""
    for block in blocks:
        lines = []
        for satellite, station, time_s, *figures, doppler_hz in zip(
            *map(np.ndarray.tolist, block), strict=True
        ):
            if (satellite, station) != shown:
                title = f"{satellites[satellite]} from {scenario.stations[station].name}"
                lines += [*([""] if shown else []), encodable(title, encoding), header]
                shown = satellite, station
            row = "{}  {:7.3f}  {:z9.3f}  {:8.1f}  {:z9.4f}".format(_moment(time_s, zone), *figures)
            lines.append(f"{row}  {doppler_hz:z10.0f}" if scenario.frequency_mhz else row)
        yield "".join(f"{line}\n" for line in lines)
    if not shown:
        yield "There is no pass in the window.\n"


def _moment(time_s: float, zone: tzinfo) -> str:
    text = datetime.fromtimestamp(round(time_s, 3), zone).isoformat(timespec="milliseconds")
    return text.replace("+00:00", "Z") if zone is UTC else text


def _names(header: str, names: list[str], index: Callable[[Passes], Ints], encoding: str) -> _Field:
    header, *names = (encodable(text, encoding) for text in (header, *names))
    width = max(map(cell_len, (header, *names)))
    padded = np.array([name + " " * (width - cell_len(name)) for name in names], object)
    constant = names[0] if len(names) == 1 else None
    return _Field(header, width, lambda passes: padded[index(passes)].tolist(), constant)


def _number(header: str, digits: int, values: Callable[[Passes], Floats]) -> _Field:
    spec = f"%{len(header)}.{digits}f"
    return _Field(header, len(header), lambda passes: [spec % v for v in values(passes).tolist()])


def _exact(header: str, times_s: Callable[[Passes], Floats], zone: tzinfo) -> _Field:
    width = len(_moment(1e9, zone))
    return _Field(
        header, width, lambda passes: [_moment(t, zone) for t in times_s(passes).tolist()]
    )


def _clock(header: str, pattern: str, times_s: Callable[[Passes], Floats], zone: tzinfo) -> _Field:
    def text(time_s: float) -> str:
        return datetime.fromtimestamp(round(time_s), zone).strftime(pattern)

    return _Field(header, len(text(1e9)), lambda passes: list(map(text, times_s(passes).tolist())))

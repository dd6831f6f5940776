"""From an engine's samples to passes. Both engines end here."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from satvis.base.arrays import Floats, Ints, counted_out
from satvis.simulation.engines.interface import Engine, SightLines, elevation_deg
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.search.knots import Knots, monotone_knots
from satvis.values.passes import Passes

# Pieces this short keep the azimuth moving one way and the clearance turning once at most.
_PIECES_PER_SEGMENT = 12


def passes_in(engine: Engine, sites: Sites, clock: Clock) -> Passes:
    """Every pass in the clock's span. One that reaches either end is marked as clipped."""
    limit_sine = sites.limit_sine()
    knots = without_hidden(monotone_knots(engine, limit_sine.min(axis=1)), sites)
    knot_station = knots.pair % len(sites)
    runs = [_runs(knots, limits[knot_station]) for limits in limit_sine.T]
    first, last, peak, nearest = np.concatenate(runs, axis=1)
    if not len(first):
        return Passes.empty()
    threshold = np.repeat(np.arange(len(runs), dtype=np.int32), [run.shape[1] for run in runs])
    station = knot_station[first]
    limit = limit_sine[station, threshold]
    rise_s, rise_azimuth_deg, rise_range_km = _edges(knots, first, first - 1, limit)
    set_s, set_azimuth_deg, set_range_km = _edges(knots, last, last, limit)
    peak_s = knots.time_s[peak]
    peak_azimuth_deg, _ = engine.sight_lines(knots.pair[peak], peak_s).azimuth_and_range(peak_s)
    return Passes(
        satellite=(knots.pair[first] // len(sites)).astype(np.int32),
        station=station.astype(np.int32),
        threshold=threshold,
        rise_s=clock.start_s + rise_s,
        peak_s=clock.start_s + peak_s,
        set_s=clock.start_s + set_s,
        peak_elevation_deg=sites.apparent_deg(elevation_deg(knots.sine[peak]), station),
        rise_azimuth_deg=rise_azimuth_deg,
        set_azimuth_deg=set_azimuth_deg,
        min_range_km=np.minimum(knots.range_km[nearest], np.minimum(rise_range_km, set_range_km)),
        clipped_start=rise_s == 0,
        clipped_end=set_s == clock.span_s,
        peak_azimuth_deg=peak_azimuth_deg,
    )


def _runs(knots: Knots, limit_sine: Floats) -> Ints:
    """For each run of visible knots: its first, last, highest and nearest knot."""
    live_before = np.roll(knots.live, 1)
    visible = (knots.sine > limit_sine) & (knots.live | live_before)
    inside = np.flatnonzero(visible)
    if not len(inside):
        return np.empty((4, 0), np.intp)
    opens = ~(np.roll(visible, 1) & live_before)[inside]
    starts = np.flatnonzero(opens)
    run = np.cumsum(opens) - 1

    def greatest(values: Floats) -> Ints:
        best = np.fmax.reduceat(values, starts)[run]
        return np.maximum.reduceat(np.where(values == best, inside, 0), starts)

    last = np.maximum.reduceat(inside, starts)
    peak = greatest(knots.sine[inside])
    nearest = greatest(-knots.range_km[inside])
    return np.array([inside[starts], last, peak, nearest])


def _edges(
    knots: Knots, end: Ints, outward: Ints, limit_sine: Floats
) -> tuple[Floats, Floats, Floats]:
    """Time, azimuth and range where passes stop, in segment `outward` of their knot `end`.

    Where that segment is not live, an obstacle or the window ends the pass at the knot itself.
    """
    crosses = knots.live[outward]
    segment = outward[crosses]
    limit = limit_sine[crosses]

    def excess_km(lines: SightLines, time_s: Floats, rows: Ints) -> Floats:
        height_km, range_km = lines.height_and_range_km(time_s)
        return height_km - limit[rows] * range_km

    before, after = ((knots.sine[k] - limit) * knots.range_km[k] for k in (segment, segment + 1))
    time_s = knots.time_s[end]
    azimuth_deg, range_km = np.empty((2, len(end)))
    if len(segment):
        lines = knots.sight_lines(segment)
        time_s[crosses] = edge_s = knots.solve(segment, excess_km, (before, after), all_lines=lines)
        azimuth_deg[crosses], range_km[crosses] = lines.azimuth_and_range(edge_s)
    if len(rest := np.flatnonzero(~crosses)):
        lines = knots.engine.sight_lines(knots.pair[end[rest]], time_s[rest])
        azimuth_deg[rest], range_km[rest] = lines.azimuth_and_range(time_s[rest])
    return time_s, azimuth_deg, range_km


def without_hidden(knots: Knots, sites: Sites) -> Knots:
    """Knots at every edge of every obstacle, with the segments behind them no longer live."""
    for index in range(len(sites.masks)):
        knots = _Skyline(sites, index).apply(knots)
    return knots


class _Skyline:
    """One mask. Each corner that a satellite passes becomes a knot, so no mast is too thin."""

    def __init__(self, sites: Sites, index: int) -> None:
        self._sites = sites
        self._index = index
        mask = sites.masks[index]
        # Laid out three times over, so that an arc across north needs no special case.
        self._corner_deg = np.concatenate([np.add(mask.azimuth_deg, s) for s in (-360, 0, 360)])
        self._top_deg = np.tile(mask.elevation_deg, 3)

    def apply(self, knots: Knots) -> Knots:
        segment = self._low_segments(knots)
        shares = np.arange(1, _PIECES_PER_SEGMENT) / _PIECES_PER_SEGMENT
        start_s, end_s = knots.time_s[segment, None], knots.time_s[segment + 1, None]
        piece_s = start_s + shares * (end_s - start_s)
        knots = knots.split(np.repeat(segment, len(shares)), piece_s.ravel())
        for find in (self._corners, self._turns, self._crossings):
            segment = self._low_segments(knots)
            if not len(segment):
                return knots
            knots = knots.split(*find(knots, segment))
        segment = self._low_segments(knots)
        live = knots.live.copy()
        station = self._station(knots, segment)
        live[segment] = (
            self._clearance(knots.sight_lines(segment), knots.middle_s(segment), station) > 0
        )
        return replace(knots, live=live)

    def _station(self, knots: Knots, segment: Ints) -> Ints:
        return knots.pair[segment] % len(self._sites)

    def _low_segments(self, knots: Knots) -> Ints:
        """Live segments at this mask's stations that dip below its highest point."""
        segment = np.flatnonzero(knots.live)
        mine = self._sites.mask_index[self._station(knots, segment)] == self._index
        lowest_deg = elevation_deg(np.minimum(knots.sine[segment], knots.sine[segment + 1]))
        return np.compress(mine & (lowest_deg < self._top_deg.max()), segment)

    def _clearance(self, lines: SightLines, time_s: Floats, station: Ints) -> Floats:
        """Degrees above the mask."""
        top_deg = np.interp(lines.azimuth_and_range(time_s)[0], self._corner_deg, self._top_deg)
        return lines.elevation_deg(time_s) - self._sites.geometric_deg(top_deg, station)

    def _corners(self, knots: Knots, segment: Ints) -> tuple[Ints, Floats]:
        """When the azimuth passes a corner of the mask, where that could matter."""
        lines = knots.sight_lines(segment)
        ends = np.array([segment, segment + 1])
        from_deg, to_deg = (lines.azimuth_and_range(time_s)[0] for time_s in knots.time_s[ends])
        to_deg = from_deg + _signed_deg(to_deg - from_deg)
        first, last = np.searchsorted(self._corner_deg, np.sort([from_deg, to_deg], axis=0))
        row, number = counted_out(last - first)
        corner = first[row] + number

        tops_deg = np.interp([from_deg, to_deg], self._corner_deg, self._top_deg)
        low_deg, high_deg = tops_deg.min(axis=0), tops_deg.max(axis=0)
        np.minimum.at(low_deg, row, self._top_deg[corner])
        np.maximum.at(high_deg, row, self._top_deg[corner])
        low_deg = self._sites.geometric_deg(low_deg, self._station(knots, segment))
        path_deg = elevation_deg(knots.sine[ends])
        matters = ((path_deg.min(axis=0) < high_deg) & (path_deg.max(axis=0) > low_deg))[row]
        row = row[matters]
        corner_deg = self._corner_deg[corner[matters]]

        return segment[row], knots.solve(
            segment[row],
            lambda lines, time_s, rows: _signed_deg(
                lines.azimuth_and_range(time_s)[0] - corner_deg[rows]
            ),
            (from_deg[row] - corner_deg, to_deg[row] - corner_deg),
        )

    def _turns(self, knots: Knots, segment: Ints) -> tuple[Ints, Floats]:
        """When the clearance turns: a path can graze a slope between two corners."""

        def slope(lines: SightLines, time_s: Floats, segment: Ints) -> Floats:
            start_s, end_s = knots.time_s[segment], knots.time_s[segment + 1]
            nudge_s = (end_s - start_s) / 1000
            station = self._station(knots, segment)
            time_s = np.clip(time_s, start_s + 2 * nudge_s, end_s - 2 * nudge_s)
            late_deg = self._clearance(lines, time_s + nudge_s, station)
            return late_deg - self._clearance(lines, time_s - nudge_s, station)

        return _sign_changes(knots, segment, slope)

    def _crossings(self, knots: Knots, segment: Ints) -> tuple[Ints, Floats]:
        def clearance(lines: SightLines, time_s: Floats, segment: Ints) -> Floats:
            return self._clearance(lines, time_s, self._station(knots, segment))

        return _sign_changes(knots, segment, clearance)


def _sign_changes(
    knots: Knots, segment: Ints, function: Callable[[SightLines, Floats, Ints], Floats]
) -> tuple[Ints, Floats]:
    """The segments in which `function(lines, time_s, segment)` changes sign, and when."""
    lines = knots.sight_lines(segment)
    start, end = (function(lines, knots.time_s[k], segment) for k in (segment, segment + 1))
    changes = (start > 0) != (end > 0)
    segment = segment[changes]
    return segment, knots.solve(
        segment,
        lambda lines, time_s, rows: function(lines, time_s, segment[rows]),
        (start[changes], end[changes]),
    )


def _signed_deg(angle_deg: Floats) -> Floats:
    return (angle_deg + 180) % 360 - 180

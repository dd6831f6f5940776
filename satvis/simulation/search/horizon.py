"""Removing the segments that a horizon mask hides."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from satvis.base.arrays import Floats, Ints, counted_out
from satvis.simulation.engines.interface import SightLines, elevation_deg
from satvis.simulation.engines.sites import Sites
from satvis.simulation.search.knots import Knots

# Pieces this short keep the azimuth moving one way and the clearance turning once at most.
_PIECES_PER_SEGMENT = 12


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

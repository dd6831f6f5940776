"""From an engine's samples to passes. Both engines end here."""

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.simulation.engines.interface import Engine, SightLines, elevation_deg
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.search.horizon import without_hidden
from satvis.simulation.search.knots import Knots, monotone_knots
from satvis.values.passes import Passes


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

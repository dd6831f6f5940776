"""Azimuth, elevation, range and range rate at any times."""

from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.timescale import leap_seconds_s
from satvis.results.pictures import Track
from satvis.simulation.engines.fast_engine import DirectEngine, Frames
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.propagators import Sgp4Propagator
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import Satellite

_DIFFERENCE_S = 0.02


class _Tangents(NamedTuple):
    """SGP4's own velocity, which other trackers use. Its positions can change 0.2 m/s faster."""

    time_s: Floats
    at_km: Floats
    velocity_km_s: Floats

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        return self.at_km + self.velocity_km_s * (time_s - self.time_s)


def pointing(
    satellite: Satellite, sites: Sites, world: World, station: Ints, time_s: Floats
) -> Floats:
    """Shape (4, times): azimuth and elevation in degrees, range in km, and its rate in km/s."""
    kind = kind_of(satellite)
    found = np.empty((4, len(time_s)))
    span_s = float(time_s.min()), float(time_s.max())
    # A real history's own sets, not the handovers between them, whose speed is no satellite's.
    pieces = [] if kind.tabulated or satellite.decay else kind.element_pieces(*span_s)
    kinds = [kind_of(piece.elements) for piece in pieces] or [kind]
    owner = np.searchsorted([piece.start_s for piece in pieces[1:]], time_s, "right")
    part = owner * 100 + np.searchsorted(leap_seconds_s(), time_s, "right")
    for key in np.unique(part):
        rows = np.flatnonzero(part == key)
        clock = Clock(float(time_s[rows].min()), float(time_s[rows].max()))
        propagator = kinds[key // 100].propagator(world)
        at_s = time_s[rows] - clock.start_s
        if isinstance(propagator, Sgp4Propagator):
            propagator = _Tangents(at_s, *propagator.state(clock, at_s))
        engine = DirectEngine([propagator], Frames.of(sites, world), clock, clock.span_s)
        found[:, rows] = _seen(engine, station[rows], at_s)
    found[1] = sites.apparent_deg(found[1], station)
    return found


def _seen(engine: DirectEngine, station: Ints, time_s: Floats) -> list[Floats]:
    lines = engine.sight_lines(station, time_s)
    azimuth_deg, range_km = lines.azimuth_and_range(time_s)

    def change_km(steps: int) -> Floats:
        return lines.height_and_range_km(time_s + steps * _DIFFERENCE_S)[1] - range_km

    later_km = change_km(1)
    earlier_km = change_km(-1)
    twice_km = later_km - earlier_km
    # At an end of an ephemeris, the same order of difference from one side.
    if np.isnan(twice_km).any():
        sides_km = np.fmax(4 * later_km - change_km(2), change_km(-2) - 4 * earlier_km)
        twice_km = np.where(np.isnan(twice_km), np.nan_to_num(sides_km), twice_km)
    return [azimuth_deg, lines.elevation_deg(time_s), range_km, twice_km / (2 * _DIFFERENCE_S)]


def sky_track(satellite: Satellite, site: Sites, world: World, time_s: Floats) -> Track:
    """The satellite as the first of `site` sees it, at ascending times."""
    clock = Clock(float(time_s[0]), float(time_s[-1]))
    engine = DirectEngine(
        [kind_of(satellite).propagator(world)], Frames.of(site, world), clock, clock.span_s
    )
    first = np.zeros(len(time_s), np.intp)
    at_s = time_s - clock.start_s
    lines = engine.sight_lines(first, at_s)
    elevation_deg = site.apparent_deg(lines.elevation_deg(at_s), first)
    return Track(time_s, lines.azimuth_and_range(at_s)[0], elevation_deg)

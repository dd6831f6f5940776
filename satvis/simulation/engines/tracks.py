"""Azimuth and elevation along a pass, for pictures."""

import numpy as np

from satvis.base.arrays import Floats
from satvis.results.pictures import Track
from satvis.simulation.engines.fast_engine import DirectEngine, Frames
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import Satellite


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

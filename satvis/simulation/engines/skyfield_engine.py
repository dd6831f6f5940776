"""The reference engine: Skyfield's `altaz` at every step, with no screen or interpolation."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from skyfield.constants import AU_KM
from skyfield.functions import mxv
from skyfield.sgp4lib import TEME
from skyfield.toposlib import Geoid
from skyfield.vectorlib import VectorFunction

from satvis.base.arrays import Floats, Ints
from satvis.simulation.engines.interface import Motion, Samples, SightLines
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.propagators import Propagator, positions_km
from satvis.simulation.propagation.worlds import World


class _Satellite(VectorFunction):  # type: ignore[misc]
    """Hands Skyfield the propagator's TEME positions, one for each time it will ask about."""

    center = 399
    target = -1

    def __init__(self, position_km: Floats) -> None:
        self._position_km = position_km

    def _at(self, time: Any) -> tuple[Floats, Floats, None, None]:
        position_au = mxv(np.swapaxes(TEME.rotation_at(time), 0, 1), self._position_km / AU_KM)
        # altaz does not use the velocity.
        return position_au, np.zeros_like(position_au), None, None


@dataclass
class SkyfieldEngine:
    propagators: list[Propagator]
    sites: Sites
    world: World
    clock: Clock
    step_s: float

    def samples(self) -> Samples:
        grid_s = self.clock.grid_s(self.step_s)
        pairs = len(self.propagators) * len(self.sites)
        points = len(grid_s)
        satellite = np.repeat(np.arange(len(self.propagators)), points)
        time_s = np.tile(grid_s, len(self.propagators))
        seen = [
            _SkyfieldSightLines(self, satellite, station).motion(time_s)
            for station in range(len(self.sites))
        ]
        by_station = np.reshape(seen, (len(self.sites), 4, -1, points))
        motion = Motion(*by_station.transpose(1, 2, 0, 3).reshape(4, -1))
        live = np.tile(np.arange(points) < points - 1, pairs)
        return Samples(np.repeat(np.arange(pairs), points), np.tile(grid_s, pairs), motion, live)

    def sight_lines(self, pair: Ints, inside_s: Floats) -> SightLines:
        return _SkyfieldSightLines(self, pair // len(self.sites), pair % len(self.sites))


class _SkyfieldSightLines(SightLines):
    def __init__(self, engine: SkyfieldEngine, satellite: Ints, station: Ints | int) -> None:
        self._engine = engine
        self._satellite = satellite
        self.span_s = engine.clock.span_s
        sites = engine.sites
        world = engine.world
        self._station = Geoid("Earth", world.radius_km * 1000, world.inverse_flattening).latlon(
            sites.latitude_deg[station], sites.longitude_deg[station], sites.height_m[station]
        )

    def _altaz(self, time_s: Floats) -> Any:
        clock = self._engine.clock
        time = clock.skyfield_time(time_s)
        # Precession and nutation cancel between satellite and station, and are most of the cost.
        time.gast = np.zeros_like(time_s)
        time.M = time.MT = np.identity(3)
        position_km = positions_km(self._engine.propagators, self._satellite, clock, time_s)
        return (_Satellite(position_km) - self._station).at(time).altaz()

    def height_and_range_km(self, time_s: Floats) -> tuple[Floats, Floats]:
        elevation, _, distance = self._altaz(time_s)
        return distance.km * np.sin(elevation.radians), distance.km

    def azimuth_and_range(self, time_s: Floats) -> tuple[Floats, Floats]:
        _, azimuth, distance = self._altaz(time_s)
        return azimuth.degrees, distance.km

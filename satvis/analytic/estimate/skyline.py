"""The parts of arcs that clear a horizon mask.

Method. Along an arc the line of sight is smooth, so it is worked out at a few Chebyshev nodes and
interpolated to many even points. At each point its elevation is set against a table of the mask.
Single precision is good to 0.0001° here, and more than twice as quick.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander
from numpy.typing import NDArray

from satvis.analytic.estimate.revolution import meridian_of
from satvis.analytic.estimate.sightings import Arcs
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.refraction import unbent_deg
from satvis.base.arrays import Floats
from satvis.values.station import HorizonMask, Station

Singles = NDArray[np.float32]

# About one for each 1.5° of a pass across the sky.
_POINTS = 128
# This many nodes, and more for each radian that the satellite turns, are good to a few metres.
_FEWEST_NODES = 5
_NODES_A_RAD = 3
# An arc's ends lie on the limit, and rounding must not put them under a mask that is level with it.
_END_LIFT = math.radians(0.01)
# At the zenith, it keeps the bearing from dividing by zero.
_TINY_KM = 1e-6
# A step of about 0.02° in azimuth.
_TABLE_STEPS = 18_000
# So many points stay in the processor's cache.
_ARCS_AT_ONCE = 256


class _Interpolation(NamedTuple):
    # Where the nodes are, as shares of the arc.
    shares: Floats
    # From the values there to those at the even points.
    matrix: Singles


@dataclass(frozen=True)
class Skyline:
    orbit: MeanOrbit
    station: Station
    mask: HorizonMask
    refraction: bool

    def clear_parts(self, arcs: Arcs, label_turns: Floats) -> Arcs:
        if not len(arcs.member):
            return arcs
        clearance = self._clearance(arcs, label_turns[arcs.member, None])
        clearance[:, [0, -1]] += _END_LIFT

        # Hidden beyond both ends, so that each clear part has a rise and a set.
        seen = np.zeros((len(clearance), _POINTS + 2), bool)
        seen[:, 1:-1] = clearance > 0
        arc, point = np.divmod(np.flatnonzero(seen[:, 1:] != seen[:, :-1]), _POINTS + 1)
        before = np.maximum(point - 1, 0)
        after = np.minimum(point, _POINTS - 1)
        # Between two points the clearance runs straight. At an arc's own end, they are one.
        fall = clearance[arc, before] - clearance[arc, after]
        steps = before + clearance[arc, before] / np.where(before == after, np.inf, fall)
        # Written so that an arc's own ends stay exactly where they are.
        share = steps / (_POINTS - 1)
        edge_rad = (1 - share) * arcs.start_rad[arc] + share * arcs.end_rad[arc]
        return Arcs(arcs.member[arc[::2]], edge_rad[::2], edge_rad[1::2])

    def _clearance(self, arcs: Arcs, label_turns: Floats) -> Singles:
        """The sine of the elevation less that of the mask, of shape (arcs, points)."""
        length_rad = arcs.end_rad - arcs.start_rad
        shares, matrix = _interpolation(self._nodes(float(length_rad.max())))
        argument_rad = arcs.start_rad[:, None] + shares * length_rad[:, None]
        place = self.orbit.place(argument_rad, self.orbit.perigee_rad)
        node_rad = math.tau * label_turns + self.orbit.drift() * argument_rad
        meridian = meridian_of(self.station.latitude_deg, self.station.height_m)
        at_nodes_km = meridian.sight_line_km(place, node_rad + place.angle_rad).astype(np.float32)

        top_sine = _top_sines(self.mask, self.station.height_m if self.refraction else None)
        clearance = np.empty((len(length_rad), _POINTS), np.float32)
        for first in range(0, len(clearance), _ARCS_AT_ONCE):
            rows = slice(first, first + _ARCS_AT_ONCE)
            east_km, north_km, up_km = at_nodes_km[:, rows] @ matrix
            sine = up_km / np.sqrt(east_km**2 + north_km**2 + up_km**2)
            step = ((_bearing(east_km, north_km) + 2) * (_TABLE_STEPS / 4) + 0.5).astype(np.int32)
            clearance[rows] = sine - top_sine.take(step)
        return clearance

    def _nodes(self, length_rad: float) -> int:
        """The satellite turns fastest at its perigee, and the Earth may turn against it."""
        e = self.orbit.eccentricity
        speed = math.sqrt((1 + e) / (1 - e) ** 3) + abs(self.orbit.drift())
        return min(_FEWEST_NODES + math.ceil(_NODES_A_RAD * speed * length_rad), 2 * _POINTS)


def _bearing(east: Singles, north: Singles) -> Singles:
    """Rises with the azimuth: -2 in the south, -1 in the west, 0, 1, and 2 in the south again.

    The arctangent would cost more than all the rest together.
    """
    northward = north / (np.abs(east) + np.abs(north) + _TINY_KM)
    return np.asarray(np.copysign(1 - northward, east))


@lru_cache(maxsize=32)
def _interpolation(nodes: int) -> _Interpolation:
    at = chebpts2(nodes)
    even = np.linspace(-1, 1, _POINTS)
    matrix = chebvander(even, nodes - 1) @ np.linalg.inv(chebvander(at, nodes - 1))
    return _Interpolation((at + 1) / 2, matrix.T.astype(np.float32))


@lru_cache(maxsize=16)
def _top_sines(mask: HorizonMask, bent_at_m: float | None) -> Singles:
    """By `_bearing`. With the station's height, the mask is as the air bends it."""
    bearing = np.linspace(-2, 2, _TABLE_STEPS + 1)
    northward = 1 - np.abs(bearing)
    azimuth_deg = np.degrees(np.arctan2(np.copysign(1 - np.abs(northward), bearing), northward))
    top_deg = np.interp(azimuth_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
    if bent_at_m is not None:
        top_deg = unbent_deg(top_deg, bent_at_m)
    return np.asarray(np.sin(np.radians(top_deg)), np.float32)

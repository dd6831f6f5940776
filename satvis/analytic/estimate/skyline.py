"""The parts of arcs that clear a horizon mask, from samples along each arc."""

import math
from dataclasses import dataclass

import numpy as np

from satvis.analytic.estimate.revolution import meridian_of
from satvis.analytic.estimate.sightings import Arcs
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.refraction import unbent_deg
from satvis.base.arrays import Floats
from satvis.values.station import HorizonMask, Station

# About one for each 1.5° of a pass across the sky.
_POINTS = 128
# An arc's ends lie on the limit, and rounding must not put them under a mask that is level with it.
_END_LIFT_DEG = 0.01
# Refraction is looked up in steps of 0.05°, from where it sets in.
_APPARENT_DEG = np.append(-90, np.linspace(-1, 90, 1821))


@dataclass(frozen=True)
class Skyline:
    orbit: MeanOrbit
    station: Station
    mask: HorizonMask
    refraction: bool

    def clear_parts(self, arcs: Arcs, label_turns: Floats) -> Arcs:
        argument_rad = np.linspace(arcs.start_rad, arcs.end_rad, _POINTS, axis=1)
        clearance_deg = self._clearance_deg(argument_rad, label_turns[arcs.member, None])
        clearance_deg[:, [0, -1]] += _END_LIFT_DEG

        # Padded as hidden, so that each arc has a rise and a set for each of its clear parts.
        seen = np.pad(clearance_deg > 0, ((0, 0), (1, 1)))
        arc, point = np.nonzero(seen[:, 1:] != seen[:, :-1])
        before = np.maximum(point - 1, 0)
        after = np.minimum(point, _POINTS - 1)
        # Between two samples the clearance runs straight. At an arc's own end, they are one.
        fall_deg = clearance_deg[arc, before] - clearance_deg[arc, after]
        share = clearance_deg[arc, before] / np.where(before == after, np.inf, fall_deg)
        from_rad = argument_rad[arc, before]
        edge_rad = from_rad + share * (argument_rad[arc, after] - from_rad)
        return Arcs(arcs.member[arc[::2]], edge_rad[::2], edge_rad[1::2])

    def _clearance_deg(self, argument_rad: Floats, label_turns: Floats) -> Floats:
        """How far the satellite is above the mask."""
        place = self.orbit.place(argument_rad, self.orbit.perigee_rad)
        meridian = meridian_of(self.station.latitude_deg, self.station.height_m)
        node_rad = math.tau * label_turns + self.orbit.drift() * argument_rad
        hour_angle_rad = node_rad + place.angle_rad
        azimuth_deg = meridian.azimuth_deg(place, hour_angle_rad)
        top_deg = np.interp(azimuth_deg, self.mask.azimuth_deg, self.mask.elevation_deg, period=360)
        if self.refraction:
            true_deg = unbent_deg(_APPARENT_DEG, self.station.height_m)
            top_deg = np.interp(top_deg, _APPARENT_DEG, true_deg)
        sine = meridian.sine_of_elevation(place, hour_angle_rad)
        return np.asarray(np.degrees(np.arcsin(np.clip(sine, -1, 1))) - top_deg)

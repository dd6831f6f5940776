"""Two-body motion, for the worlds below `sgp4`."""

import math

import numpy as np

from satvis.arrays import Floats
from satvis.orbit import DesignedOrbit
from satvis.simulation.propagation.clock import Clock, sidereal_angle_at_rad
from satvis.simulation.propagation.worlds import World


class CircularPropagator:
    """Uniform motion on a circle, with first-order J2 secular rates where the world has J2."""

    def __init__(self, orbit: DesignedOrbit, world: World) -> None:
        self._orbit = orbit
        self._turns = world.turns
        self._radius_km = world.radius_km + orbit.altitude_km
        self._inclination_rad = math.radians(orbit.inclination_deg)
        sin2 = math.sin(self._inclination_rad) ** 2
        strength = 1.5 * world.j2 * (world.radius_km / self._radius_km) ** 2
        # Kozai's form: the node and perigee rates use the corrected mean motion.
        motion = math.sqrt(world.mu_km3_s2 / self._radius_km**3) * (1 + strength * (1 - 1.5 * sin2))
        self._phase_rate_rad_s = motion * (1 + strength * (2 - 2.5 * sin2))
        self._node_rate_rad_s = -motion * strength * math.cos(self._inclination_rad)

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        orbit = self._orbit
        elapsed_s = time_s + (clock.start_s - orbit.epoch_s)
        phase = math.radians(orbit.phase_deg) + self._phase_rate_rad_s * elapsed_s
        node = math.radians(orbit.node_deg) + self._node_rate_rad_s * elapsed_s
        if not self._turns:
            # Turning the orbit with the Earth is the same as stopping the Earth at the epoch.
            node += clock.sidereal_angle_rad(time_s) - sidereal_angle_at_rad(orbit.epoch_s)
        along, across = np.cos(phase), np.sin(phase)
        level = across * math.cos(self._inclination_rad)
        return self._radius_km * np.array(
            [
                along * np.cos(node) - level * np.sin(node),
                along * np.sin(node) + level * np.cos(node),
                across * math.sin(self._inclination_rad),
            ]
        )

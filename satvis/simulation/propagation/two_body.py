"""Two-body motion, for the worlds below `sgp4`."""

import math

import numpy as np

from satvis.base.arrays import Floats
from satvis.simulation.propagation.clock import Clock, sidereal_angle_at_rad
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import DesignedOrbit


class KeplerPropagator:
    """A circle or an ellipse, with first-order J2 secular rates where the world has J2."""

    def __init__(self, orbit: DesignedOrbit, world: World) -> None:
        self._orbit = orbit
        self._turns = world.turns
        self._axis_km = world.radius_km + orbit.altitude_km
        self._inclination_rad = math.radians(orbit.inclination_deg)
        sin2 = math.sin(self._inclination_rad) ** 2
        roundness = 1 - orbit.eccentricity**2
        strength = 1.5 * world.j2 * (world.radius_km / (self._axis_km * roundness)) ** 2
        # Kozai's form: the node and perigee rates use the corrected mean motion.
        motion = math.sqrt(world.mu_km3_s2 / self._axis_km**3)
        motion *= 1 + strength * math.sqrt(roundness) * (1 - 1.5 * sin2)
        self._perigee_rate_rad_s = motion * strength * (2 - 2.5 * sin2)
        self._phase_rate_rad_s = motion + self._perigee_rate_rad_s
        self._node_rate_rad_s = -motion * strength * math.cos(self._inclination_rad)

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        orbit = self._orbit
        elapsed_s = time_s + (clock.start_s - orbit.epoch_s)
        phase = math.radians(orbit.phase_deg) + self._phase_rate_rad_s * elapsed_s
        radius_km: Floats | float = self._axis_km
        if orbit.eccentricity:
            perigee = math.radians(orbit.perigee_deg) + self._perigee_rate_rad_s * elapsed_s
            x, y = _in_the_plane(phase - perigee, orbit.eccentricity)
            phase = perigee + np.arctan2(y, x)
            radius_km = self._axis_km * np.hypot(x, y)
        node = math.radians(orbit.node_deg) + self._node_rate_rad_s * elapsed_s
        if not self._turns:
            # Turning the orbit with the Earth is the same as stopping the Earth at the epoch.
            node += clock.sidereal_angle_rad(time_s) - sidereal_angle_at_rad(orbit.epoch_s)
        along = np.cos(phase)
        across = np.sin(phase)
        level = across * math.cos(self._inclination_rad)
        return radius_km * np.array(
            [
                along * np.cos(node) - level * np.sin(node),
                along * np.sin(node) + level * np.cos(node),
                across * math.sin(self._inclination_rad),
            ]
        )


def _in_the_plane(mean_anomaly_rad: Floats, e: float) -> tuple[Floats, Floats]:
    """In semi-major axes, with x toward the perigee."""
    # From Danby's start, Newton's method converges for every ellipse.
    anomaly_rad = mean_anomaly_rad + 0.85 * e * np.sign(np.sin(mean_anomaly_rad))
    for _ in range(30):
        excess_rad = anomaly_rad - e * np.sin(anomaly_rad) - mean_anomaly_rad
        anomaly_rad -= excess_rad / (1 - e * np.cos(anomaly_rad))
        if np.abs(excess_rad).max(initial=0) < 1e-8:
            break
    return np.cos(anomaly_rad) - e, math.sqrt(1 - e * e) * np.sin(anomaly_rad)

"""The position and velocity that osculating elements stand for."""

import math

import numpy as np

from satvis.base.constants import WGS84_MU_KM3_S2, WGS84_RADIUS_KM
from satvis.values.orbit import DesignedOrbit

# From half a turn, Newton's method converges at any eccentricity, and within this many rounds.
_ROUNDS = 50


def true_anomaly_deg(mean_anomaly_deg: float, eccentricity: float) -> float:
    """By Kepler's equation."""
    mean_rad = math.radians(mean_anomaly_deg % 360)
    eccentric_rad = math.pi
    for _ in range(_ROUNDS):
        excess_rad = eccentric_rad - eccentricity * math.sin(eccentric_rad) - mean_rad
        eccentric_rad -= excess_rad / (1 - eccentricity * math.cos(eccentric_rad))
    across = math.sqrt(1 - eccentricity**2) * math.sin(eccentric_rad)
    return math.degrees(math.atan2(across, math.cos(eccentric_rad) - eccentricity))


def state_vector(ellipse: DesignedOrbit, anomaly_deg: float) -> tuple[float, ...]:
    """In km and km/s, at a true anomaly, in the frame of the ellipse's angles."""
    node, tilt, perigee, anomaly = np.radians(
        [ellipse.node_deg, ellipse.inclination_deg, ellipse.perigee_deg, anomaly_deg]
    )
    e = ellipse.eccentricity
    # Two axes in the plane of the orbit: toward the node, and a quarter of a turn on.
    along = np.array([np.cos(node), np.sin(node), 0])
    across = np.array([-np.sin(node) * np.cos(tilt), np.cos(node) * np.cos(tilt), np.sin(tilt)])
    angle = perigee + anomaly
    parameter_km = (WGS84_RADIUS_KM + ellipse.altitude_km) * (1 - e**2)
    radius_km = parameter_km / (1 + e * np.cos(anomaly))
    position_km = radius_km * (np.cos(angle) * along + np.sin(angle) * across)
    velocity_km_s = math.sqrt(WGS84_MU_KM3_S2 / parameter_km) * (
        (np.cos(angle) + e * np.cos(perigee)) * across
        - (np.sin(angle) + e * np.sin(perigee)) * along
    )
    return *position_km.tolist(), *velocity_km_s.tolist()

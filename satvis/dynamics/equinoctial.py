"""From a state to elements that stay defined on a circle and over the equator.

They are: revolutions a day, the eccentricity vector, the inclination as a vector toward the node,
and the mean longitude. Angles are in radians. Inputs and the simulation both solve for these.
"""

import math

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S, WGS72_MU_KM3_S2
from satvis.values.orbit import ElementSet


def osculating(position_km: Floats, velocity_km_s: Floats) -> tuple[Floats, Floats]:
    """Mean motions in rad/s, zero where no ellipse fits, and eccentricity vectors."""
    radius_km = np.linalg.norm(position_km, axis=0)
    inverse_axis = 2 / radius_km - (velocity_km_s**2).sum(axis=0) / WGS72_MU_KM3_S2
    momentum = np.cross(position_km, velocity_km_s, axis=0)
    toward = np.cross(velocity_km_s, momentum, axis=0) / WGS72_MU_KM3_S2 - position_km / radius_km
    return np.sqrt(WGS72_MU_KM3_S2 * np.maximum(inverse_axis, 0) ** 3), toward


def equinoctial(position_km: Floats, velocity_km_s: Floats) -> Floats:
    motion_rad_s, toward = osculating(position_km, velocity_km_s)
    normal = np.cross(position_km, velocity_km_s)
    node = math.atan2(normal[0], -normal[1])
    inclination_rad = math.atan2(math.hypot(*normal[:2]), normal[2])
    along = np.array([math.cos(node), math.sin(node), 0])
    across = np.array(
        [
            -along[1] * math.cos(inclination_rad),
            along[0] * math.cos(inclination_rad),
            math.sin(inclination_rad),
        ]
    )
    perigee, argument = (math.atan2(v @ across, v @ along) for v in (toward, position_km))
    e = min(float(np.linalg.norm(toward)), 0.99)
    true = argument - perigee
    anomaly = math.atan2(math.sqrt(1 - e * e) * math.sin(true), e + math.cos(true))
    return np.array(
        [
            motion_rad_s * DAY_S / math.tau,
            *(e * turn(node + perigee) for turn in (math.cos, math.sin)),
            *(inclination_rad * turn(node) for turn in (math.cos, math.sin)),
            node + perigee + anomaly - e * math.sin(anomaly),
        ]
    )


def element_set_of(values: Floats, epoch_s: float) -> ElementSet:
    rev_day, ex, ey, ix, iy, longitude = values.tolist()
    node = math.atan2(iy, ix)
    perigee = math.atan2(ey, ex)
    angles_deg = (math.degrees(a) % 360 for a in (node, perigee - node, longitude - perigee))
    shape = math.hypot(ex, ey), math.degrees(math.hypot(ix, iy))
    node_deg, perigee_deg, anomaly_deg = angles_deg
    return ElementSet(
        "fit", None, epoch_s, rev_day, *shape, node_deg, perigee_deg, anomaly_deg, 0.0
    )

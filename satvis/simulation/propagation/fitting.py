"""SGP4's mean elements, fitted to positions by least squares."""

import math
from collections.abc import Callable

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S, WGS72_MU_KM3_S2
from satvis.simulation.propagation.sgp4_orbit import Sgp4Propagator
from satvis.values.orbit import ElementSet

_POINTS = 200
_NUDGE = 1e-7


def osculating(position_km: Floats, velocity_km_s: Floats) -> tuple[Floats, Floats]:
    """Mean motions in rad/s, zero where no ellipse fits, and eccentricity vectors."""
    radius_km = np.linalg.norm(position_km, axis=0)
    inverse_axis = 2 / radius_km - (velocity_km_s**2).sum(axis=0) / WGS72_MU_KM3_S2
    momentum = np.cross(position_km, velocity_km_s, axis=0)
    toward = np.cross(velocity_km_s, momentum, axis=0) / WGS72_MU_KM3_S2 - position_km / radius_km
    return np.sqrt(WGS72_MU_KM3_S2 * np.maximum(inverse_axis, 0) ** 3), toward


def fitted(
    positions_km: Callable[[Floats], Floats],
    epoch_s: float,
    state: tuple[Floats, Floats],
    reach_s: tuple[float, float],
) -> tuple[ElementSet, float] | None:
    """Elements free of drag, and their root-mean-square miss in km; None if no ellipse fits.

    `positions_km` and `reach_s` count from the epoch, at which the satellite has the `state`.
    """
    values = _equinoctial(*state)
    if not values[0] > 0 or math.hypot(*values[1:3]) > 0.97:
        return None
    # The span grows by stages, so that the fit is never a whole turn off.
    half_s = DAY_S / values[0] / 2
    most_s = max(np.abs(reach_s))
    while True:
        time_s = np.linspace(max(reach_s[0], -half_s), min(reach_s[1], half_s), _POINTS)
        wanted_km = positions_km(time_s)
        known = np.isfinite(wanted_km[0])
        values, miss_km = _refined(values, epoch_s, time_s[known], wanted_km[:, known])
        if half_s >= most_s:
            return (_element_set(values, epoch_s), miss_km) if math.isfinite(miss_km) else None
        half_s *= 5


def _refined(
    values: Floats, epoch_s: float, time_s: Floats, wanted_km: Floats
) -> tuple[Floats, float]:
    def miss_km(values: Floats) -> Floats:
        flown_km = Sgp4Propagator(_element_set(values, epoch_s)).run(time_s)[1]
        return (flown_km - wanted_km).ravel()

    now_km = miss_km(values)
    for _ in range(8):
        slopes = np.transpose([miss_km(values + nudge) - now_km for nudge in _NUDGE * np.eye(6)])
        if not np.isfinite(slopes).all():
            break
        tried = values - _NUDGE * np.linalg.lstsq(slopes, now_km, rcond=1e-9)[0]
        tried_km = miss_km(tried)
        if not tried_km @ tried_km < 0.999 * now_km @ now_km:
            break
        values = tried
        now_km = tried_km
    return values, math.sqrt(now_km @ now_km / max(len(time_s), 1))


def _equinoctial(position_km: Floats, velocity_km_s: Floats) -> Floats:
    """Elements that stay defined on a circle and over the equator."""
    motion_rad_s, toward = osculating(position_km, velocity_km_s)
    normal = np.cross(position_km, velocity_km_s)
    node = math.atan2(normal[0], -normal[1])
    tilt = math.atan2(math.hypot(*normal[:2]), normal[2])
    along = np.array([math.cos(node), math.sin(node), 0])
    across = np.array([-along[1] * math.cos(tilt), along[0] * math.cos(tilt), math.sin(tilt)])
    perigee, argument = (math.atan2(v @ across, v @ along) for v in (toward, position_km))
    e = min(float(np.linalg.norm(toward)), 0.99)
    true = argument - perigee
    anomaly = math.atan2(math.sqrt(1 - e * e) * math.sin(true), e + math.cos(true))
    return np.array(
        [
            motion_rad_s * DAY_S / math.tau,
            *(e * turn(node + perigee) for turn in (math.cos, math.sin)),
            *(tilt * turn(node) for turn in (math.cos, math.sin)),
            node + perigee + anomaly - e * math.sin(anomaly),
        ]
    )


def _element_set(values: Floats, epoch_s: float) -> ElementSet:
    rev_day, ex, ey, ix, iy, longitude = values.tolist()
    node = math.atan2(iy, ix)
    perigee = math.atan2(ey, ex)
    angles_deg = (math.degrees(a) % 360 for a in (node, perigee - node, longitude - perigee))
    shape = math.hypot(ex, ey), math.degrees(math.hypot(ix, iy))
    node_deg, perigee_deg, anomaly_deg = angles_deg
    return ElementSet(
        "fit", None, epoch_s, rev_day, *shape, node_deg, perigee_deg, anomaly_deg, 0.0
    )

"""Solving for a designed orbit's size, inclination and node, by SGP4's own secular rates."""

import math
from collections.abc import Callable
from dataclasses import replace

from sgp4.propagation import gstime

from satvis.base import constants as c
from satvis.base import limits
from satvis.base.errors import InputError
from satvis.dynamics.sgp4_elements import element_set, satrec_of
from satvis.values.orbit import DesignedOrbit

_UNIX_EPOCH_JD = 2440587.5
_NEAR_POLAR_DEG = 10


def brouwer_axis_km(orbit: DesignedOrbit) -> float:
    return float(satrec_of(element_set(orbit)).a * c.WGS72_RADIUS_KM)


def revs_per_day(orbit: DesignedOrbit) -> float:
    """From node to node."""
    satrec = satrec_of(element_set(orbit))
    return float((satrec.mdot + satrec.argpdot) * 1440 / math.tau)


def _node_rate_rad_s(orbit: DesignedOrbit) -> float:
    return float(satrec_of(element_set(orbit)).nodedot / 60)


def shaped(
    altitude_km: float,
    inclination: float | str,
    eccentricity: float,
    excess: Callable[[DesignedOrbit], float] | None = None,
) -> DesignedOrbit:
    """`inclination` may be sso. `excess` moves the altitude until it returns 1."""
    for _ in range(12 if excess else 1):
        _require_room(altitude_km, eccentricity, margin_km=50)
        orbit = DesignedOrbit(altitude_km, 0.0, eccentricity=eccentricity)
        degrees = _sun_synchronous_deg(orbit) if isinstance(inclination, str) else inclination
        orbit = replace(orbit, inclination_deg=degrees)
        if excess:
            altitude_km = (altitude_km + c.WGS84_RADIUS_KM) / excess(orbit) - c.WGS84_RADIUS_KM
    _require_room(orbit.altitude_km, eccentricity, margin_km=1e-6)
    return orbit


def with_axis(axis_km: float, inclination: float | str, eccentricity: float) -> DesignedOrbit:
    altitude_km = axis_km - c.WGS84_RADIUS_KM
    return shaped(altitude_km, inclination, eccentricity, lambda o: brouwer_axis_km(o) / axis_km)


def repeating(cycle: str, inclination: float | str, eccentricity: float) -> DesignedOrbit:
    """REVS revolutions while the Earth turns DAYS times under the node."""
    revolutions, days = map(int, cycle.split("/"))

    def excess(orbit: DesignedOrbit) -> float:
        turns_per_day = (c.EARTH_RATE_RAD_S - _node_rate_rad_s(orbit)) * c.DAY_S / math.tau
        return float((revolutions / days * turns_per_day / revs_per_day(orbit)) ** (2 / 3))

    motion_rad_s = revolutions / days * c.EARTH_RATE_RAD_S
    axis_km = math.cbrt(c.WGS84_MU_KM3_S2 / motion_rad_s**2)
    return shaped(axis_km - c.WGS84_RADIUS_KM, inclination, eccentricity, excess)


def _require_room(altitude_km: float, eccentricity: float, margin_km: float) -> None:
    perigee_km = altitude_km - eccentricity * (altitude_km + c.WGS84_RADIUS_KM)
    low_km, high_km, _ = limits.ALTITUDE_KM
    if perigee_km < low_km - margin_km:
        place = "in the ground" if perigee_km < 0 else "in the atmosphere"
        raise InputError(
            f"the perigee would be {place}, at an altitude of {perigee_km:,.1f} km (mean altitude "
            f"{altitude_km:,.1f} km, eccentricity {eccentricity:g}); allowed: {low_km} km or more"
        )
    if altitude_km > high_km + margin_km:
        raise InputError(
            f"the mean altitude would be {altitude_km:,.0f} km; allowed: {limits.ALTITUDE_KM}"
        )


def _sun_synchronous_deg(orbit: DesignedOrbit) -> float:
    """The inclination at which SGP4 turns the node once in a tropical year."""
    cosine = -0.1
    for _ in range(8):  # The node's rate is all but proportional to the cosine.
        inclined = replace(orbit, inclination_deg=math.degrees(math.acos(max(cosine, -1))))
        cosine = max(cosine, -1) * math.tau / c.TROPICAL_YEAR_S / _node_rate_rad_s(inclined)
    if cosine < -1:
        raise InputError(
            f"no orbit at {orbit.altitude_km:g} km is sun-synchronous; allowed with sso: an "
            "altitude up to 5,976 km, or somewhat more on an ellipse"
        )
    return math.degrees(math.acos(cosine))


def node_over_deg(longitude_deg: float, epoch_s: float) -> float:
    """The right ascension that lies over a longitude."""
    return (longitude_deg + math.degrees(gstime(_UNIX_EPOCH_JD + epoch_s / c.DAY_S))) % 360


def node_at_deg(local_time: str, epoch_s: float) -> float:
    """The right ascension at which the mean solar time is HH:MM:SS."""
    hours, minutes, seconds = map(int, local_time.split(":"))
    ahead_s = 3600 * hours + 60 * minutes + seconds - epoch_s % c.DAY_S
    return node_over_deg(360 * ahead_s / c.DAY_S, epoch_s)


def walker(
    first: DesignedOrbit, pattern: str, node_spread_deg: float, name: str | None
) -> tuple[DesignedOrbit, ...]:
    """Planes spread evenly in node, each ahead of the last by F · 360° / T."""
    total, planes, phasing = map(int, pattern.split("/"))
    prefix = f"{name} " if name else ""
    return tuple(
        replace(
            first,
            name=f"{prefix}P{plane + 1}-S{slot + 1}",
            constellation=(name or f"{total} satellites") if total > 1 else None,
            node_deg=first.node_deg + node_spread_deg * plane / planes,
            phase_deg=first.phase_deg + 360 * (slot * planes + plane * phasing) / total,
        )
        for plane in range(planes)
        for slot in range(total // planes)
    )


def planes_coincide(pattern: str, inclination_deg: float) -> bool:
    """Near 90°, the plane half way round a delta is the same one, flown the other way."""
    planes = int(pattern.split("/")[1])
    off_polar_deg = abs(inclination_deg - 90)
    return planes % 2 == 0 and off_polar_deg <= _NEAR_POLAR_DEG and 2 * off_polar_deg < 180 / planes

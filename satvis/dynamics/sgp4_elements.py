"""Between designed orbits and SGP4's element sets. Inputs and the simulation both need this."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar

from sgp4.api import WGS72, Satrec

from satvis.base.constants import DAY_S, EARTH_RATE_RAD_S, WGS84_MU_KM3_S2, WGS84_RADIUS_KM
from satvis.values.orbit import DesignedOrbit, ElementSet, MeanElements

Elements = TypeVar("Elements", bound=MeanElements)

# sgp4init counts days from 1949-12-31.
_UNIX_EPOCH_SGP4_DAYS = 7306.0
# About 560 km above or below the geostationary ring, which takes in its graveyard.
_SYNCHRONOUS_DRIFT_DEG_DAY = 7.2


def satrec_of(elements: ElementSet) -> Any:
    satrec = Satrec()
    # The catalogue number and the mean-motion derivatives play no part in SGP4.
    satrec.sgp4init(
        WGS72,
        "i",
        0,
        elements.epoch_s / DAY_S + _UNIX_EPOCH_SGP4_DAYS,
        elements.bstar_per_radius,
        0.0,
        0.0,
        elements.eccentricity,
        math.radians(elements.perigee_deg),
        math.radians(elements.inclination_deg),
        math.radians(elements.mean_anomaly_deg),
        elements.mean_motion_rev_day * math.tau / 1440,
        math.radians(elements.node_deg),
    )
    return satrec


def element_set(orbit: DesignedOrbit, mean_motion_rev_day: float | None = None) -> ElementSet:
    """A designed orbit as an element set."""
    return ElementSet(
        name=orbit.name,
        catalog_id=None,
        epoch_s=orbit.epoch_s,
        mean_motion_rev_day=mean_motion_rev_day
        or _kozai_rev_day(orbit.altitude_km, orbit.inclination_deg, orbit.eccentricity),
        eccentricity=orbit.eccentricity,
        inclination_deg=orbit.inclination_deg,
        node_deg=orbit.node_deg % 360,
        perigee_deg=orbit.perigee_deg % 360,
        mean_anomaly_deg=(orbit.phase_deg - orbit.perigee_deg) % 360,
        bstar_per_radius=orbit.bstar_per_radius,
    )


def _altitude_km(elements: ElementSet) -> float:
    """Kozai's mean semi-major axis, less the equatorial radius.

    On a circular orbit that is the mean radius flown. `satrec.a` is Brouwer's, up to 10 km off.
    """
    satrec = satrec_of(elements)
    return kozai_altitude_km(satrec, satrec.a, satrec.ecco)


def kozai_altitude_km(satrec: Any, axis_radii: float, eccentricity: float) -> float:
    """From Brouwer's axis, in Earth radii, which is the one that SGP4 keeps."""
    inclination_term = 3 * math.cos(satrec.inclo) ** 2 - 1
    shrink = 0.75 * satrec.j2 * inclination_term / (axis_radii**2 * (1 - eccentricity**2) ** 1.5)
    return float(axis_radii * (1 - shrink) * satrec.radiusearthkm - WGS84_RADIUS_KM)


@lru_cache(maxsize=256)
def _kozai_rev_day(altitude_km: float, inclination_deg: float, eccentricity: float) -> float:
    """The mean motion for which SGP4 flies at the wanted altitude."""
    orbit = DesignedOrbit(altitude_km, inclination_deg, eccentricity=eccentricity)
    rev_day = math.sqrt(WGS84_MU_KM3_S2 / (WGS84_RADIUS_KM + altitude_km) ** 3) * DAY_S / math.tau
    for _ in range(4):  # Each round gains three digits.
        got_km = _altitude_km(element_set(orbit, rev_day))
        rev_day *= ((WGS84_RADIUS_KM + got_km) / (WGS84_RADIUS_KM + altitude_km)) ** 1.5
    return rev_day


def as_designed(elements: MeanElements) -> DesignedOrbit:
    """The same mean ellipse, free of drag."""
    if isinstance(elements, DesignedOrbit):
        return replace(elements, bstar_per_radius=0.0)
    return DesignedOrbit(
        altitude_km=_altitude_km(elements),
        inclination_deg=elements.inclination_deg,
        node_deg=elements.node_deg,
        phase_deg=elements.perigee_deg + elements.mean_anomaly_deg,
        epoch_s=elements.epoch_s,
        eccentricity=elements.eccentricity,
        perigee_deg=elements.perigee_deg,
        has_perigee=True,
        keeps_longitude=elements.keeps_longitude,
    )


def circularised(elements: MeanElements) -> DesignedOrbit:
    return replace(as_designed(elements), eccentricity=0.0, perigee_deg=0.0)


def orbit_at(orbit: DesignedOrbit, time_s: float) -> DesignedOrbit:
    """Give an orbit the mean angles that SGP4 has for it at another time."""
    satrec = satrec_of(element_set(orbit))
    satrec.sgp4_tsince((time_s - orbit.epoch_s) / 60)
    return replace(
        orbit,
        epoch_s=time_s,
        node_deg=math.degrees(satrec.Om) % 360,
        perigee_deg=math.degrees(satrec.om) % 360,
        phase_deg=math.degrees(satrec.om + satrec.mm) % 360,
    )


def geosynchronous_drift_deg_day(elements: MeanElements) -> float | None:
    """Give how fast a geosynchronous orbit moves east over the ground; None for any other."""
    satrec = satrec_of(element_set(elements) if isinstance(elements, DesignedOrbit) else elements)
    eastward_rad_s = (satrec.mdot + satrec.argpdot + satrec.nodedot) / 60 - EARTH_RATE_RAD_S
    drift_deg_day = math.degrees(eastward_rad_s) * DAY_S
    is_synchronous = (
        elements.inclination_deg < 90 and abs(drift_deg_day) < _SYNCHRONOUS_DRIFT_DEG_DAY
    )
    return drift_deg_day if is_synchronous else None


def station_kept(elements: Elements) -> Elements:
    """Give the same orbit with no drag, and over one longitude if it is geosynchronous."""
    is_synchronous = geosynchronous_drift_deg_day(elements) is not None
    return replace(elements, bstar_per_radius=0.0, keeps_longitude=is_synchronous)

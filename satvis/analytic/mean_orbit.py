"""A near-circular orbit in closed form: secular rates and the place along one revolution.

The terms are those of Brouwer's theory of the zonal harmonics, cut to small eccentricity.
docs/models.md writes them out.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from satvis import constants as c
from satvis.arrays import Floats
from satvis.orbit import DesignedOrbit, MeanElements

# Greenwich mean sidereal angle at 2000-01-01T12:00:00, taking UT1 for UTC.
_J2000_S = 946_728_000.0
_SIDEREAL_AT_J2000_RAD = math.radians(280.46061837)


class Place(NamedTuple):
    """Cylindrical coordinates about the Earth's axis; the angle is from the mean node."""

    axial_km: Floats
    polar_km: Floats
    angle_rad: Floats


class Rates(NamedTuple):
    """Secular rates of the mean argument of latitude, the perigee and the node's longitude."""

    argument_rad_s: float
    perigee_rad_s: float
    node_longitude_rad_s: float


@dataclass(frozen=True, slots=True)
class MeanOrbit:
    # Kozai's mean semi-major axis, which is the mean radius of a circular orbit.
    axis_km: float
    eccentricity: float
    inclination_rad: float
    epoch_s: float
    # The rest hold at the epoch.
    node_longitude_rad: float
    perigee_rad: float
    argument_rad: float

    @classmethod
    def of(cls, satellite: MeanElements) -> Self:
        inclination_rad = math.radians(satellite.inclination_deg)
        if isinstance(satellite, DesignedOrbit):
            axis_km = c.WGS84_RADIUS_KM + satellite.altitude_km
            e, perigee_deg, argument_deg = 0.0, 0.0, satellite.phase_deg
        else:
            e, perigee_deg = satellite.eccentricity, satellite.perigee_deg
            argument_deg = perigee_deg + satellite.mean_anomaly_deg
            motion_rad_s = satellite.mean_motion_rev_day * math.tau / c.DAY_S
            axis_km = kepler_km = (c.WGS72_MU_KM3_S2 / motion_rad_s**2) ** (1 / 3)
            for _ in range(3):  # Kozai's third law: n² a³ = μ (1 − δ).
                axis_km = kepler_km * math.cbrt(1 - min(_delta(axis_km, e, inclination_rad), 0.1))
        sidereal_rad = _SIDEREAL_AT_J2000_RAD + c.EARTH_RATE_RAD_S * (satellite.epoch_s - _J2000_S)
        return cls(
            axis_km,
            e,
            inclination_rad,
            satellite.epoch_s,
            (math.radians(satellite.node_deg) - sidereal_rad) % math.tau,
            math.radians(perigee_deg),
            math.radians(argument_deg),
        )

    @property
    def altitude_km(self) -> float:
        return self.axis_km - c.WGS84_RADIUS_KM

    @property
    def _brouwer_axis_km(self) -> float:
        axis_km = self.axis_km
        for _ in range(2):
            axis_km = self.axis_km / (1 - _delta(axis_km, self.eccentricity, self.inclination_rad))
        return axis_km

    def rates(self) -> Rates:
        axis_km, eta2 = self._brouwer_axis_km, 1 - self.eccentricity**2
        motion = math.sqrt(c.WGS72_MU_KM3_S2 / axis_km**3)
        scale = (c.WGS72_RADIUS_KM / (axis_km * eta2)) ** 2
        j2, j4 = c.WGS72_J2 * scale, c.WGS72_J4 * scale**2
        cos = math.cos(self.inclination_rad)
        x = cos * cos
        anomaly = 1 + math.sqrt(eta2) * (
            3 / 4 * j2 * (3 * x - 1) + 3 / 64 * j2**2 * (13 - 78 * x + 137 * x * x)
        )
        perigee = (
            3 / 4 * j2 * (5 * x - 1)
            + 3 / 64 * j2**2 * (7 - 114 * x + 395 * x * x)
            - 15 / 32 * j4 * (3 - 36 * x + 49 * x * x)
        )
        node = cos * (-3 / 2 * j2 + 3 / 8 * j2**2 * (4 - 19 * x) - 15 / 16 * j4 * (3 - 7 * x))
        return Rates(
            motion * (anomaly + perigee), motion * perigee, motion * node - c.EARTH_RATE_RAD_S
        )

    def place(self, argument_rad: Floats, perigee_rad: Floats | float) -> Place:
        """Where the satellite is at a mean argument of latitude."""
        axis_km = self._brouwer_axis_km
        sin_i, cos_i = math.sin(self.inclination_rad), math.cos(self.inclination_rad)
        ratio = c.WGS72_RADIUS_KM / (axis_km * (1 - self.eccentricity**2))
        # J3 pushes the eccentricity vector north: even a "circular" orbit flies lower there.
        ex = self.eccentricity * np.cos(perigee_rad)
        ey = self.eccentricity * np.sin(perigee_rad) - c.WGS72_J3 / c.WGS72_J2 / 2 * ratio * sin_i

        # The equation of the centre, to third order in e sin M and e cos M.
        sin, cos = np.sin(argument_rad), np.cos(argument_rad)
        es, ec = ex * sin - ey * cos, ex * cos + ey * sin
        u = argument_rad + es * (2 + 2.5 * ec + 3 * ec * ec - 4 / 3 * es * es)
        sin, cos = np.sin(u), np.cos(u)
        radius_km = self.axis_km * (1 - ex * ex - ey * ey) / (1 + ex * cos + ey * sin)

        # J2's terms at twice the orbital frequency.
        j2, sin2, cos2 = c.WGS72_J2 * ratio**2, 2 * sin * cos, cos * cos - sin * sin
        radius_km += j2 / 4 * axis_km * sin_i**2 * cos2
        u -= j2 / 8 * (7 * cos_i**2 - 1) * sin2
        tilt = 3 / 4 * j2 * cos_i * sin_i * cos2
        x, across = np.cos(u), np.sin(u)
        y, z = across * (cos_i - tilt * sin_i), across * (sin_i + tilt * cos_i)
        angle_rad = np.arctan2(y, x) + 3 / 4 * j2 * cos_i * sin2
        return Place(radius_km * np.sqrt(x * x + y * y), radius_km * z, angle_rad)


def _delta(axis_km: float, eccentricity: float, inclination_rad: float) -> float:
    """The share by which J2 draws the mean radius in."""
    shape = (3 * math.cos(inclination_rad) ** 2 - 1) / math.sqrt(1 - eccentricity**2) ** 3
    return 3 / 4 * c.WGS72_J2 * (c.WGS72_RADIUS_KM / axis_km) ** 2 * shape

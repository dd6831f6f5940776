"""An orbit in closed form: secular rates and the place along one revolution.

The terms are the leading ones of Brouwer's theory of the zonal harmonics, on an ellipse solved by
Kepler's equation, with WGS72 constants. ū is the mean argument of latitude.

Axis. The mean radius a = Re + h is Kozai's mean semi-major axis. An element set gives it by
n²a³ = μ(1 − δ). Brouwer's axis is a″ = a / (1 − δ).

    δ = 3/4 · J2 · (Re/a)² · (3c² − 1) / (1 − e²)^(3/2)        c = cos i,  s = sin i

Secular rates, with n″ = sqrt(μ/a″³), p = a″(1 − e²), k2 = J2 (Re/p)² and k4 = J4 (Re/p)⁴:

    anomaly / n″ = 1 + sqrt(1 − e²) · [3/4 k2 (3c² − 1) + 3/64 k2² (13 − 78c² + 137c⁴)]
    perigee / n″ = 3/4 k2 (5c² − 1) + 3/64 k2² (7 − 114c² + 395c⁴) − 15/32 k4 (3 − 36c² + 49c⁴)
    node / n″    = c · [−3/2 k2 + 3/8 k2² (4 − 19c²) − 15/16 k4 (3 − 7c²)]

ū advances at the sum of the first two, and the node's longitude at the third less ω.

Place. J3 adds the frozen offset −J3/(2 J2) · Re/p · s to the northward part of the
eccentricity vector. Kepler's equation then gives the true argument u and the radius. J2 adds
its terms at twice the orbital frequency:

    Δradius = k2/4 · p s² cos 2u           Δu    = −k2/8 · (7c² − 1) sin 2u
    Δi      = 3/4 k2 · c s cos 2u          Δnode = 3/4 k2 · c sin 2u
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from satvis.base import constants as c
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S, TROPICAL_YEAR_S
from satvis.values.orbit import DesignedOrbit, MeanElements

# Greenwich mean sidereal angle at 2000-01-01T12:00:00, taking UT1 for UTC.
J2000_S = 946_728_000.0
_SIDEREAL_AT_J2000_RAD = math.radians(280.46061837)
# Under this eccentricity, one step solves Kepler's equation.
_ROUND = 0.003
# Only an orbit deep in the ground has more, and it must not make the axis negative.
_LARGEST_DELTA = 0.1
OBLIQUITY_RAD = math.radians(23.44)
# When the mean Sun stood at the equinox in March 2000.
_EQUINOX_S = 953_699_000.0
# Element sets of a shorter period are fitted without the Sun.
SHORTEST_PERIOD_S = 225 / 1440 * DAY_S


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


@dataclass(frozen=True)
class MeanOrbit:
    # These are kept in the units in which they are typed, so that formulas get them exactly.
    altitude_km: float
    eccentricity: float
    inclination_deg: float
    epoch_s: float
    # The rest hold at the epoch.
    node_longitude_rad: float
    perigee_rad: float
    argument_rad: float
    # What the Sun multiplies the eccentricity by.
    tide: float = 1.0
    earth_rate_rad_s: float = c.EARTH_RATE_RAD_S
    # Brouwer's mean motion, where an element set gives it.
    given_motion_rad_s: float | None = None

    @classmethod
    def of(cls, satellite: MeanElements, time_s: float | None = None) -> Self:
        """With the Sun where it is at `time_s`, if that is given."""
        inclination_rad = math.radians(satellite.inclination_deg)
        e = satellite.eccentricity
        motion_rad_s = None
        if isinstance(satellite, DesignedOrbit):
            altitude_km = satellite.altitude_km
            argument_deg = satellite.phase_deg
        else:
            argument_deg = satellite.perigee_deg + satellite.mean_anomaly_deg
            kozai_rad_s = satellite.mean_motion_rev_day * math.tau / c.DAY_S
            axis_km = kepler_km = (c.WGS72_MU_KM3_S2 / kozai_rad_s**2) ** (1 / 3)
            for _ in range(3):  # Kozai's third law: n² a³ = μ (1 − δ).
                delta = min(_delta(axis_km, e, inclination_rad), _LARGEST_DELTA)
                axis_km = kepler_km * math.cbrt(1 - delta)
            altitude_km = axis_km - c.WGS84_RADIUS_KM
            # By definition (Spacetrack Report 3). Going by the axis would be 1° off in two years.
            motion_rad_s = kozai_rad_s / (1 + delta)
        orbit = cls(
            altitude_km=altitude_km,
            eccentricity=e,
            inclination_deg=satellite.inclination_deg,
            epoch_s=satellite.epoch_s,
            node_longitude_rad=(math.radians(satellite.node_deg) - _sidereal_rad(satellite.epoch_s))
            % math.tau,
            perigee_rad=math.radians(satellite.perigee_deg),
            argument_rad=math.radians(argument_deg),
            given_motion_rad_s=motion_rad_s,
        )
        if time_s is None:
            return orbit
        return replace(orbit, tide=eccentricity_factor(satellite, orbit.period_s, time_s))

    @property
    def period_s(self) -> float:
        """Keplerian."""
        return math.tau * math.sqrt(self.axis_km**3 / c.WGS72_MU_KM3_S2)

    @property
    def node_rad(self) -> float:
        """The node's right ascension at the epoch."""
        return (self.node_longitude_rad + _sidereal_rad(self.epoch_s)) % math.tau

    @property
    def axis_km(self) -> float:
        """Kozai's mean semi-major axis, which is the mean radius of a circular orbit."""
        return c.WGS84_RADIUS_KM + self.altitude_km

    @property
    def inclination_rad(self) -> float:
        return math.radians(self.inclination_deg)

    @property
    def altitude_variation(self) -> float:
        """How far the altitude moves either way, as a share of itself."""
        return self.eccentricity * self.axis_km / self.altitude_km

    def as_circle(self) -> Self:
        return replace(self, eccentricity=0.0, perigee_rad=0.0)

    def mean_argument_rad(self, true_argument_rad: Floats) -> Floats:
        e = self.eccentricity
        half_rad = (true_argument_rad - self.perigee_rad) / 2
        eccentric_rad: Floats = 2 * np.arctan2(
            math.sqrt(1 - e) * np.sin(half_rad), math.sqrt(1 + e) * np.cos(half_rad)
        )
        return self.perigee_rad + eccentric_rad - e * np.sin(eccentric_rad)

    @cached_property
    def _brouwer_axis_km(self) -> float:
        axis_km = self.axis_km
        for _ in range(2):
            axis_km = self.axis_km / (1 - _delta(axis_km, self.eccentricity, self.inclination_rad))
        return axis_km

    def drift(self) -> float:
        """How far the node's longitude moves while the argument moves by one."""
        rates = self.rates()
        return rates.node_longitude_rad_s / rates.argument_rad_s

    def with_drift(self, drift: float) -> Self:
        """The same orbit, over an Earth that turns just so fast as to give this drift."""
        excess_rad_s = (self.drift() - drift) * self.rates().argument_rad_s
        return replace(self, earth_rate_rad_s=self.earth_rate_rad_s + excess_rad_s)

    def rates(self) -> Rates:
        return self._rates

    @cached_property
    def _rates(self) -> Rates:
        axis_km = self._brouwer_axis_km
        eta2 = 1 - self.eccentricity**2
        motion = self.given_motion_rad_s or math.sqrt(c.WGS72_MU_KM3_S2 / axis_km**3)
        scale = (c.WGS72_RADIUS_KM / (axis_km * eta2)) ** 2
        j2 = c.WGS72_J2 * scale
        j4 = c.WGS72_J4 * scale**2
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
            motion * (anomaly + perigee), motion * perigee, motion * node - self.earth_rate_rad_s
        )

    def angles_rad(self, time_s: float) -> tuple[float, float, float]:
        """The mean argument of latitude, the node's longitude and the argument of perigee."""
        rates = self.rates()
        elapsed_s = time_s - self.epoch_s
        return (
            self.argument_rad + rates.argument_rad_s * elapsed_s,
            self.node_longitude_rad + rates.node_longitude_rad_s * elapsed_s,
            self.perigee_rad + rates.perigee_rad_s * elapsed_s,
        )

    def place(self, argument_rad: Floats, perigee_rad: Floats | float) -> Place:
        """Where the satellite is at a mean argument of latitude."""
        axis_km = self._brouwer_axis_km
        sin_i, cos_i = math.sin(self.inclination_rad), math.cos(self.inclination_rad)
        ratio = c.WGS72_RADIUS_KM / (axis_km * (1 - self.eccentricity**2))
        # J3 pushes the eccentricity vector north: even a "circular" orbit flies lower there.
        e = self.eccentricity * self.tide
        # Single precision is quicker, and on so round an orbit it is good to a centimetre.
        angle = np.asarray(perigee_rad, np.float32 if e < _ROUND else float)
        ex = np.multiply(e, np.cos(angle), dtype=float)
        ey = (
            np.multiply(e, np.sin(angle), dtype=float) - c.WGS72_J3 / c.WGS72_J2 / 2 * ratio * sin_i
        )

        sin, cos, radius_km = _on_the_ellipse(argument_rad, ex, ey, self.eccentricity)
        radius_km *= self.axis_km

        # J2's terms at twice the orbital frequency.
        j2 = c.WGS72_J2 * ratio**2
        sin2 = 2 * sin * cos
        cos2 = cos * cos - sin * sin
        radius_km += j2 / 4 * c.WGS72_RADIUS_KM / ratio * sin_i**2 * cos2
        back_rad = j2 / 8 * (7 * cos_i**2 - 1) * sin2
        inclination_change = 3 / 4 * j2 * cos_i * sin_i * cos2
        shrink = 1 - back_rad * back_rad / 2
        x = shrink * cos + back_rad * sin
        across = shrink * sin - back_rad * cos
        y = across * (cos_i - inclination_change * sin_i)
        z = across * (sin_i + inclination_change * cos_i)
        angle_rad = np.arctan2(y, x) + 3 / 4 * j2 * cos_i * sin2
        return Place(radius_km * np.sqrt(x * x + y * y), radius_km * z, angle_rad)


def _on_the_ellipse(
    argument_rad: Floats, ex: Floats, ey: Floats, eccentricity: float
) -> tuple[Floats, Floats, Floats]:
    """Sine and cosine of the true argument, and the radius in semi-major axes.

    Kepler's equation is written in angles from the node, which stay defined on a circle.
    """
    sin, cos = np.sin(argument_rad), np.cos(argument_rad)
    e_sin, e_cos = ex * sin - ey * cos, ex * cos + ey * sin
    # The start is off by about e³, and each round of Newton's method squares that.
    ahead_rad = e_sin / np.sqrt(1 - 2 * e_cos + ex * ex + ey * ey)
    rounds = sum(eccentricity > bound for bound in (_ROUND, 0.1, 0.3, 0.6))
    for left in range(rounds, -1, -1):
        if rounds:
            sin, cos = np.sin(argument_rad + ahead_rad), np.cos(argument_rad + ahead_rad)
        else:
            sin, cos = _turned(sin, cos, ahead_rad)
        e_sin, e_cos = ex * sin - ey * cos, ex * cos + ey * sin
        if left:
            ahead_rad += (e_sin - ahead_rad) / (1 - e_cos)
    radius = 1 - e_cos
    squeeze = e_sin / (1 + np.sqrt(1 - ex * ex - ey * ey))
    return (sin - ey - ex * squeeze) / radius, (cos - ex + ey * squeeze) / radius, radius


def _turned(sin: Floats, cos: Floats, small_rad: Floats) -> tuple[Floats, Floats]:
    """The sine and cosine of an angle that is larger by under 0.01 rad, to 1e-9."""
    square = small_rad * small_rad
    sin_small, cos_small = small_rad * (1 - square / 6), 1 - square / 2
    return sin * cos_small + cos * sin_small, cos * cos_small - sin * sin_small


def _sidereal_rad(time_s: float) -> float:
    return _SIDEREAL_AT_J2000_RAD + c.EARTH_RATE_RAD_S * (time_s - J2000_S)


def _delta(axis_km: float, eccentricity: float, inclination_rad: float) -> float:
    """The share by which J2 draws the mean radius in."""
    shape = (3 * math.cos(inclination_rad) ** 2 - 1) / math.sqrt(1 - eccentricity**2) ** 3
    return 3 / 4 * c.WGS72_J2 * (c.WGS72_RADIUS_KM / axis_km) ** 2 * shape


def eccentricity_factor(satellite: MeanElements, period_s: float, time_s: float) -> float:
    """The eccentricity at a time, over the mean one.

    Method. On an orbit of 225 minutes or more, the Sun's tide changes e at the rate −15/2 ·
    (n☉²/n) · e · sqrt(1 − e²) · (P·S)(Q·S), averaged over a revolution. S points to the Sun, P to
    the perigee, and Q a quarter turn on. With P and Q as complex numbers in the ecliptic and the
    Sun at longitude λ, the half-yearly part of that integrates to what follows. It is taken in the
    middle of the window.

        Δe / e = 15/8 · (n☉/n) · sqrt(1 − e²) · Im(P Q exp(−2iλ))
    """
    if period_s < SHORTEST_PERIOD_S:
        return 1.0
    node = math.radians(satellite.node_deg)
    inclination_rad = math.radians(satellite.inclination_deg)
    along = np.array([math.cos(node), math.sin(node), 0])
    across = np.array(
        [
            -along[1] * math.cos(inclination_rad),
            along[0] * math.cos(inclination_rad),
            math.sin(inclination_rad),
        ]
    )
    # In the ecliptic, as complex numbers: the way to the perigee, and a quarter turn on.
    ecliptic = np.array([1, 1j * math.cos(OBLIQUITY_RAD), 1j * math.sin(OBLIQUITY_RAD)])
    p, q = (
        (along * math.cos(angle) + across * math.sin(angle)) @ ecliptic
        for angle in np.radians(satellite.perigee_deg + np.array([0, 90]))
    )
    sun_rad = math.tau * (time_s - _EQUINOX_S) / TROPICAL_YEAR_S
    size = 15 / 8 * period_s / TROPICAL_YEAR_S * math.sqrt(1 - satellite.eccentricity**2)
    return float(1 + size * (p * q * np.exp(-2j * sun_rad)).imag)

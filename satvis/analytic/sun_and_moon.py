"""How the Sun and the Moon slowly turn and stretch a high orbit.

Method. Each body's tide, averaged over the satellite's revolution and over its own, has the
potential ν a² / 8 · (6e² − 1 + 3 (1 − e²) C² − 15 e² A²). A, B and C are the parts of the pole of
the body's orbit toward the perigee, a quarter turn on, and along the satellite's own pole.
Lagrange's equations give the rates, which keep their values of the epoch, as element sets assume.
"""

import math
from typing import NamedTuple

import numpy as np

from satvis.analytic.mean_orbit import J2000_S, OBLIQUITY_RAD, SHORTEST_PERIOD_S, MeanOrbit
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S, TROPICAL_YEAR_S

# ν is a body's GM over the cube of its distance. The Moon has 1/82.3 of the mass that it orbits.
_SUN_PER_S2 = (math.tau / TROPICAL_YEAR_S) ** 2
_MOON_PER_S2 = (math.tau / (27.321661 * DAY_S)) ** 2 / 82.3
# The Moon's orbit against the ecliptic (Meeus, Astronomical Algorithms, chapter 47).
_MOON_INCLINATION_RAD = math.radians(5.145)
_MOON_NODE_AT_J2000_RAD = math.radians(125.0445)
_MOON_NODE_RAD_S = math.radians(-0.0529538) / DAY_S
# Nearer to the equator than this, the node's rate has no bound, and its place hardly matters.
_EQUATORIAL_RAD = math.radians(3)


class TidalRates(NamedTuple):
    """What the two add to the rate of each mean element."""

    inclination_rad_s: float = 0.0
    eccentricity_per_s: float = 0.0
    node_rad_s: float = 0.0
    perigee_rad_s: float = 0.0
    argument_rad_s: float = 0.0


def is_high(orbit: MeanOrbit) -> bool:
    """Whether element sets of such an orbit are meant to be flown with the Sun and the Moon."""
    return orbit.period_s >= SHORTEST_PERIOD_S


def tidal_rates(orbit: MeanOrbit) -> TidalRates:
    if not is_high(orbit):
        return TidalRates()
    moon_node_rad = _MOON_NODE_AT_J2000_RAD + _MOON_NODE_RAD_S * (orbit.epoch_s - J2000_S)
    by_sun = _rates_by(orbit, _SUN_PER_S2, _pole(0, 0))
    by_moon = _rates_by(orbit, _MOON_PER_S2, _pole(_MOON_INCLINATION_RAD, moon_node_rad))
    return TidalRates(*np.add(by_sun, by_moon).tolist())


def _pole(inclination_rad: float, node_rad: float) -> Floats:
    """In equatorial axes, of an orbit with this inclination and node on the ecliptic."""
    x = math.sin(inclination_rad) * math.sin(node_rad)
    y = -math.sin(inclination_rad) * math.cos(node_rad)
    z = math.cos(inclination_rad)
    sin, cos = math.sin(OBLIQUITY_RAD), math.cos(OBLIQUITY_RAD)
    return np.array([x, y * cos - z * sin, y * sin + z * cos])


def _rates_by(orbit: MeanOrbit, tide_per_s2: float, pole: Floats) -> TidalRates:
    sin_i, cos_i = math.sin(orbit.inclination_rad), math.cos(orbit.inclination_rad)
    sin_w, cos_w = math.sin(orbit.perigee_rad), math.cos(orbit.perigee_rad)
    to_node = np.array([math.cos(orbit.node_rad), math.sin(orbit.node_rad), 0])
    to_top = np.array([-to_node[1] * cos_i, to_node[0] * cos_i, sin_i])
    a = float(pole @ (to_node * cos_w + to_top * sin_w))
    b = float(pole @ (to_top * cos_w - to_node * sin_w))
    c = float(pole @ np.cross(to_node, to_top))

    e = orbit.eccentricity
    roundness = math.sqrt(1 - e * e)
    scale_rad_s = 3 / 4 * tide_per_s2 * orbit.period_s / math.tau
    # The satellite's pole moves toward the perigee, and toward the point a quarter turn on.
    along_rad_s = -scale_rad_s * roundness * b * c
    across_rad_s = scale_rad_s * (1 + 4 * e * e) / roundness * a * c
    inclination_rad_s = -(along_rad_s * sin_w + across_rad_s * cos_w)
    node_rad_s = 0.0
    if sin_i > math.sin(_EQUATORIAL_RAD):
        node_rad_s = (along_rad_s * cos_w - across_rad_s * sin_w) / sin_i

    in_plane_rad_s = scale_rad_s * roundness * (2 - c * c - 5 * a * a)
    potential = 6 * e * e - 1 + 3 * (roundness * c) ** 2 - 15 * (e * a) ** 2
    anomaly_rad_s = -2 / 3 * scale_rad_s * potential - roundness * in_plane_rad_s
    perigee_rad_s = in_plane_rad_s - cos_i * node_rad_s
    return TidalRates(
        inclination_rad_s=inclination_rad_s,
        eccentricity_per_s=5 * scale_rad_s * e * roundness * a * b,
        node_rad_s=node_rad_s,
        perigee_rad_s=perigee_rad_s,
        argument_rad_s=perigee_rad_s + anomaly_rad_s,
    )

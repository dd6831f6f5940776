"""The Sun's half-yearly stretching of a high ellipse, which moves a Molniya perigee by 30 km."""

import math

import numpy as np

from satvis.base.constants import DAY_S, TROPICAL_YEAR_S
from satvis.values.orbit import MeanElements

OBLIQUITY_RAD = math.radians(23.44)
# When the mean Sun stood at the equinox in March 2000.
_EQUINOX_S = 953_699_000.0
# Element sets of a shorter period are fitted without the Sun.
SHORTEST_PERIOD_S = 225 / 1440 * DAY_S


def eccentricity_factor(satellite: MeanElements, period_s: float, time_s: float) -> float:
    """The eccentricity at a time, over the mean one. docs/models.md derives it."""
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

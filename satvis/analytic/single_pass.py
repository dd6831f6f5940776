"""The `offtrack` and `rotating` models: the duration of a pass whose peak is known."""

import math

import numpy as np

from satvis.analytic.paper import beta_rad, period_s
from satvis.arrays import Floats
from satvis.constants import EARTH_RATE_RAD_S


def _arc_rad(altitude_km: float, min_elevation_deg: float, peak_elevation_deg: Floats) -> Floats:
    """The visible arc of a great circle, by the right triangle cos β = cos γ · cos(arc / 2)."""
    beta = beta_rad(altitude_km, min_elevation_deg)
    gamma = beta_rad(altitude_km, np.clip(peak_elevation_deg, min_elevation_deg, 90))
    return 2 * np.arccos(np.clip(np.cos(beta) / np.cos(gamma), -1, 1))


def offtrack_duration_s(
    altitude_km: float, min_elevation_deg: float, peak_elevation_deg: Floats
) -> Floats:
    """The paper's model for a pass that misses the zenith. The Earth still does not turn."""
    arc_rad = _arc_rad(altitude_km, min_elevation_deg, peak_elevation_deg)
    return arc_rad / math.tau * period_s(altitude_km)


def rotating_duration_s(
    altitude_km: float, min_elevation_deg: float, peak_elevation_deg: Floats, inclination_deg: float
) -> Floats:
    """The same arc at the ground-track rate n − ω cos i.

    After Ali, Al-Dhahir and Hershey, IEEE Trans. AES 35(4), 1999. It takes the track for a
    great circle, which holds while n is much greater than ω.
    """
    drift_rad_s = EARTH_RATE_RAD_S * math.cos(math.radians(inclination_deg))
    arc_rad = _arc_rad(altitude_km, min_elevation_deg, peak_elevation_deg)
    return arc_rad / (math.tau / period_s(altitude_km) - drift_rad_s)

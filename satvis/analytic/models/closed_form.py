"""The three models that give a pass's duration in closed form.

- `overhead` is the paper's formula: every pass is as long as one through the zenith.
- `offtrack` lets the pass miss the zenith. The Earth still does not turn.
- `rotating` flies that arc at the ground-track rate n − ω cos i, after Ali, Al-Dhahir and Hershey,
  IEEE Trans. AES 35(4), 1999. It takes the track for a great circle, which holds while n is much
  greater than ω.
"""

import math

import numpy as np

from satvis.analytic import paper
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models.model import DurationModel
from satvis.analytic.paper import beta_rad, period_s
from satvis.analytic.ranges import CIRCULAR, CIRCULAR_AND_MOVING
from satvis.base.arrays import Floats
from satvis.base.constants import EARTH_RATE_RAD_S


def _overhead_s(
    orbit: MeanOrbit, min_elevation_deg: Floats | float, peak_elevation_deg: Floats
) -> Floats:
    return np.full(len(peak_elevation_deg), paper.duration_s(orbit.altitude_km, min_elevation_deg))


OVERHEAD = DurationModel(
    name="overhead", description="is the paper's formula", range=CIRCULAR, duration_s=_overhead_s
)


def arc_rad(
    altitude_km: float, min_elevation_deg: Floats | float, peak_elevation_deg: Floats
) -> Floats:
    """The visible arc of a great circle, by the right triangle cos β = cos γ · cos(arc / 2)."""
    beta = beta_rad(altitude_km, min_elevation_deg)
    gamma = beta_rad(altitude_km, np.clip(peak_elevation_deg, min_elevation_deg, 90))
    return 2 * np.arccos(np.clip(np.cos(beta) / np.cos(gamma), -1, 1))


def _offtrack_s(
    orbit: MeanOrbit, min_elevation_deg: Floats | float, peak_elevation_deg: Floats
) -> Floats:
    arc = arc_rad(orbit.altitude_km, min_elevation_deg, peak_elevation_deg)
    return arc / math.tau * period_s(orbit.altitude_km)


OFFTRACK = DurationModel(
    name="offtrack",
    description="lets the pass miss the zenith",
    needs="each pass's peak elevation",
    range=CIRCULAR,
    duration_s=_offtrack_s,
)


def _rotating_s(
    orbit: MeanOrbit, min_elevation_deg: Floats | float, peak_elevation_deg: Floats
) -> Floats:
    drift_rad_s = EARTH_RATE_RAD_S * math.cos(orbit.inclination_rad)
    arc = arc_rad(orbit.altitude_km, min_elevation_deg, peak_elevation_deg)
    return arc / (math.tau / period_s(orbit.altitude_km) - drift_rad_s)


ROTATING = DurationModel(
    name="rotating",
    description="also turns the Earth",
    needs=OFFTRACK.needs,
    range=CIRCULAR_AND_MOVING,
    duration_s=_rotating_s,
)

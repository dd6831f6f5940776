"""The arc of `offtrack` at the ground-track rate n − ω cos i.

After Ali, Al-Dhahir and Hershey, IEEE Trans. AES 35(4), 1999. It takes the track for a great
circle, which holds while n is much greater than ω.
"""

import math

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models.model import DurationModel
from satvis.analytic.models.offtrack import OFFTRACK, arc_rad
from satvis.analytic.paper import period_s
from satvis.analytic.ranges import CIRCULAR_AND_MOVING
from satvis.base.arrays import Floats
from satvis.base.constants import EARTH_RATE_RAD_S


def _duration_s(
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
    duration_s=_duration_s,
)

"""The paper's model for a pass that misses the zenith. The Earth still does not turn."""

import math

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models.model import DurationModel
from satvis.analytic.paper import beta_rad, period_s
from satvis.analytic.ranges import CIRCULAR
from satvis.base.arrays import Floats


def arc_rad(
    altitude_km: float, min_elevation_deg: Floats | float, peak_elevation_deg: Floats
) -> Floats:
    """The visible arc of a great circle, by the right triangle cos β = cos γ · cos(arc / 2)."""
    beta = beta_rad(altitude_km, min_elevation_deg)
    gamma = beta_rad(altitude_km, np.clip(peak_elevation_deg, min_elevation_deg, 90))
    return 2 * np.arccos(np.clip(np.cos(beta) / np.cos(gamma), -1, 1))


def _duration_s(
    orbit: MeanOrbit, min_elevation_deg: Floats | float, peak_elevation_deg: Floats
) -> Floats:
    arc = arc_rad(orbit.altitude_km, min_elevation_deg, peak_elevation_deg)
    return arc / math.tau * period_s(orbit.altitude_km)


OFFTRACK = DurationModel(
    name="offtrack",
    description="lets the pass miss the zenith",
    needs="each pass's peak elevation",
    range=CIRCULAR,
    duration_s=_duration_s,
)

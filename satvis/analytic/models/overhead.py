"""The paper's formula as a model: every pass is as long as one through the zenith."""

import numpy as np

from satvis.analytic import paper
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models.model import DurationModel
from satvis.analytic.ranges import CIRCULAR
from satvis.base.arrays import Floats


def _duration_s(
    orbit: MeanOrbit, min_elevation_deg: Floats | float, peak_elevation_deg: Floats
) -> Floats:
    return np.full(len(peak_elevation_deg), paper.duration_s(orbit.altitude_km, min_elevation_deg))


OVERHEAD = DurationModel(
    name="overhead", description="is the paper's formula", range=CIRCULAR, duration_s=_duration_s
)

"""The share of time that one satellite is in view, averaged over longitude."""

import math

import numpy as np

from satvis.analytic import paper
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.meridian import Meridian
from satvis.base.arrays import Floats

_POINTS_A_REV = 128
_GOLDEN = (math.sqrt(5) - 1) / 2


def cap_share(altitude_km: float, min_elevation_deg: float) -> float:
    """The textbook's: the share of the globe that a satellite sees."""
    return (1 - math.cos(paper.beta_rad(altitude_km, min_elevation_deg))) / 2


def share_by_latitude(
    orbit: MeanOrbit,
    latitude_deg: Floats,
    min_elevation_deg: float,
    span_s: tuple[float, float],
    most_points: int,
) -> Floats:
    """The mean share of each parallel that sees the satellite, between two times."""
    rates = orbit.rates()
    length_s = span_s[1] - span_s[0]
    count = min(int(_POINTS_A_REV * (rates.argument_rad_s * length_s / math.tau + 1)), most_points)
    # One point in each even part, placed so that they keep step with no period.
    index = np.arange(count)
    elapsed_s = span_s[0] - orbit.epoch_s + (index + index * _GOLDEN % 1) * length_s / count
    place = orbit.place(
        orbit.argument_rad + rates.argument_rad_s * elapsed_s,
        orbit.perigee_rad + rates.perigee_rad_s * elapsed_s,
    )
    parallels = Meridian.of(latitude_deg[:, None], np.zeros(1))
    cosine = np.clip(parallels.cos_half_width(place, min_elevation_deg), -1, 1)
    return np.asarray(np.arccos(cosine).mean(axis=1) / math.pi)

"""The textbook's figures for an overhead pass of a circular orbit, over a sphere at rest."""

from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import PAPER_MU_KM3_S2, PAPER_RADIUS_KM


class TextbookLink(NamedTuple):
    # At θ.
    range_km: Floats
    range_rate_km_s: Floats
    # At the zenith.
    range_acceleration_km_s2: Floats
    angular_rate_deg_s: Floats


def textbook_link(altitude_km: float, theta_deg: Floats) -> TextbookLink:
    radius_km = PAPER_RADIUS_KM + altitude_km
    speed_km_s = np.full(np.shape(theta_deg), np.sqrt(PAPER_MU_KM3_S2 / radius_km))
    level_km = PAPER_RADIUS_KM * np.cos(np.radians(theta_deg))
    up_km = PAPER_RADIUS_KM * np.sin(np.radians(theta_deg))
    return TextbookLink(
        range_km=np.sqrt(radius_km**2 - level_km**2) - up_km,
        range_rate_km_s=speed_km_s * level_km / radius_km,
        range_acceleration_km_s2=speed_km_s**2 * PAPER_RADIUS_KM / (radius_km * altitude_km),
        angular_rate_deg_s=np.degrees(speed_km_s / altitude_km),
    )

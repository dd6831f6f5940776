"""Standard refraction, by Sæmundsson's formula (Sky and Telescope 72, 1986)."""

import numpy as np

from satvis.base.arrays import Floats

# As in the simulation, nothing lower than this is bent.
_LOWEST_DEG = -1.0
_SCALE_HEIGHT_M = 9100.0


def unbent_deg(apparent_deg: Floats, height_m: float) -> Floats:
    """The true elevation of what appears at this one, from a station at this height."""
    true_deg = np.maximum(apparent_deg, _LOWEST_DEG)
    for _ in range(6):  # The formula goes the other way; each round gains a digit.
        bend_arcmin = 1.02 / np.tan(np.radians(true_deg + 10.3 / (true_deg + 5.11)))
        bend_deg = np.maximum(bend_arcmin, 0) / 60 * np.exp(-height_m / _SCALE_HEIGHT_M)
        true_deg = np.maximum(apparent_deg - bend_deg, _LOWEST_DEG)
    return np.minimum(true_deg, apparent_deg)

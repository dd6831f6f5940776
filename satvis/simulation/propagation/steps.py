"""How finely an orbit must be sampled."""

import math

from satvis.base.constants import EARTH_RATE_RAD_S

_LONGEST_STEP_S = 320.0
_TURN_PER_STEP_RAD = 0.42


def step_s(motion_rad_s: float, eccentricity: float) -> float:
    """A step over which the Earth-fixed path is smooth and holds one turn of elevation at most.

    Steps come from a short ladder, so that like satellites can share a grid.
    """
    e = eccentricity
    perigee_rate_rad_s = motion_rad_s * math.sqrt((1 + e) / (1 - e) ** 3)
    wanted_s = _TURN_PER_STEP_RAD / (perigee_rate_rad_s + EARTH_RATE_RAD_S)
    if e > 0:
        # Kepler's equation is singular this far off the real time axis at perigee, which
        # bounds the step of any polynomial through the samples.
        singular_s = (math.acosh(1 / e) - math.sqrt(1 - e * e)) / motion_rad_s
        wanted_s = min(wanted_s, singular_s / 16)
    # The floor is reached only by orbits whose perigee is far underground.
    rungs = math.ceil(2 * math.log2(_LONGEST_STEP_S / max(wanted_s, 10.0)))
    return _LONGEST_STEP_S / math.sqrt(2) ** max(rungs, 0)

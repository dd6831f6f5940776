"""The orbits that a model can be used on."""

import math
from dataclasses import dataclass

from satvis.analytic.mean_orbit import MeanOrbit

_MIN_ALTITUDE_KM = 80


@dataclass(frozen=True, slots=True)
class OrbitRange:
    max_eccentricity: float
    max_altitude_km: float = math.inf

    def why_not(self, orbit: MeanOrbit) -> str | None:
        """Why the orbit is out of this range, or None if it is within."""
        if orbit.eccentricity >= self.max_eccentricity:
            kind = "a circular model" if self.max_eccentricity < 0.5 else "any model"
            return f"too eccentric for {kind} (eccentricity {self.max_eccentricity:g} or more)"
        if orbit.altitude_km - orbit.eccentricity * orbit.axis_km < _MIN_ALTITUDE_KM:
            return f"too low to stay in orbit (perigee under {_MIN_ALTITUDE_KM} km)"
        if orbit.altitude_km > self.max_altitude_km:
            return (
                f"above {self.max_altitude_km:,} km the Earth turns about as fast as the "
                "satellite, or faster"
            )
        return None


CIRCULAR = OrbitRange(max_eccentricity=0.05)
ELLIPTIC = OrbitRange(max_eccentricity=0.76)
# Above this the ground track all but stalls, and pass lengths hang on the Sun and the Moon.
_MOVING_TRACK_KM = 30_000
CIRCULAR_AND_MOVING = OrbitRange(CIRCULAR.max_eccentricity, _MOVING_TRACK_KM)
ELLIPTIC_AND_MOVING = OrbitRange(ELLIPTIC.max_eccentricity, _MOVING_TRACK_KM)

_LEO_KM = 2000


def kind_name(orbit: MeanOrbit) -> str:
    """Orbits of one kind tend to suit the same formulas."""
    if orbit.eccentricity >= CIRCULAR.max_eccentricity:
        return "elliptical"
    if orbit.altitude_km <= _LEO_KM:
        return "LEO"
    return "MEO" if orbit.altitude_km <= _MOVING_TRACK_KM else "high"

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
            return (
                f"too eccentric for a circular model (eccentricity {self.max_eccentricity} or more)"
            )
        if orbit.altitude_km < _MIN_ALTITUDE_KM:
            return f"too low to stay in orbit (mean altitude under {_MIN_ALTITUDE_KM} km)"
        if orbit.altitude_km > self.max_altitude_km:
            return (
                f"above {self.max_altitude_km:,} km the Earth turns about as fast as the "
                "satellite, or faster"
            )
        return None


CIRCULAR = OrbitRange(max_eccentricity=0.05)
# Above this the ground track all but stalls, and pass lengths hang on the Sun and the Moon.
CIRCULAR_AND_MOVING = OrbitRange(CIRCULAR.max_eccentricity, max_altitude_km=30_000)

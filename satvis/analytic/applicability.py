"""The range of each model."""

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.scenario import ModelName

MAX_ECCENTRICITY = 0.05
_MIN_ALTITUDE_KM = 80
# Above this the ground track all but stalls, and pass lengths hang on the Sun and the Moon.
_MAX_TURNING_ALTITUDE_KM = 30_000


def why_not_circular(orbit: MeanOrbit) -> str | None:
    """Why no circular model fits this orbit, or None if they do."""
    if orbit.eccentricity >= MAX_ECCENTRICITY:
        return f"too eccentric for a circular model (eccentricity {MAX_ECCENTRICITY} or more)"
    if orbit.altitude_km < _MIN_ALTITUDE_KM:
        return f"too low to stay in orbit (mean altitude under {_MIN_ALTITUDE_KM} km)"
    return None


def why_not_applicable(model: ModelName, orbit: MeanOrbit) -> str | None:
    """Why `model` cannot be used on this orbit, or None if it can."""
    if reason := why_not_circular(orbit):
        return reason
    if model in ("rotating", "refined") and orbit.altitude_km > _MAX_TURNING_ALTITUDE_KM:
        return (
            f"above {_MAX_TURNING_ALTITUDE_KM:,} km the Earth turns about as fast as the "
            "satellite, or faster"
        )
    return None

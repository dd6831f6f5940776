"""How far the orbit that is flown may be from the one that is planned."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Uncertainty:
    """Each figure means this much more or less than the scenario's own."""

    altitude_km: float = 0.0
    inclination_deg: float = 0.0
    eccentricity: float = 0.0
    ballistic_coefficient_pct: float = 0.0
    # The lowest and the highest, each as a level's name or as F10.7.
    solar_flux: tuple[str | float, str | float] | None = None

    def __bool__(self) -> bool:
        return self != Uncertainty()

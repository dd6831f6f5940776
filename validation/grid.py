"""The grid of orbits and stations on which the estimate and the one-liners are measured."""

from collections.abc import Iterator
from itertools import product

import satvis

ALTITUDES_KM = 400, 550, 780, 1200, 2000, 8000, 14000, 20000
INCLINATIONS_DEG = 10, 30, 53, 86.4, 98, 140
LATITUDES_DEG = 0, 20, -35, 50, 78
THETAS_DEG = 0, 5, 15, 30


def regime(altitude_km: float) -> str:
    return "LEO" if altitude_km <= 2000 else "MEO"


def scenarios(
    longitudes_deg: tuple[float, ...] = (0,), **keys: object
) -> Iterator[satvis.Scenario]:
    """One for each orbit, with a station at each latitude and longitude."""
    for altitude_km, inclination_deg in product(ALTITUDES_KM, INCLINATIONS_DEG):
        yield satvis.load_scenario(
            altitude_km=altitude_km,
            inclination_deg=inclination_deg,
            stations=list(product(LATITUDES_DEG, longitudes_deg)),
            min_elevation_deg=THETAS_DEG,
            engine="fast",
            **keys,
        )

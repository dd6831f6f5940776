"""One orbit seen from one station: its families, each worked out once."""

from dataclasses import replace
from functools import lru_cache
from typing import Self

from satvis.analytic.estimate.family import Family
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.values.station import Station

# A swing of altitude of this share moves the contact time by about 0.3%.
_ROUND_SWING = 0.002


class View:
    def __init__(
        self, orbit: MeanOrbit, station: Station, min_elevation_deg: float, refraction: bool = False
    ) -> None:
        self.orbit = orbit
        self.station = station
        self._min_elevation_deg = min_elevation_deg
        self._refraction = refraction
        self._families: dict[float | None, Family] = {}

    def of(self, orbit: MeanOrbit) -> Self:
        """The same station's view of another orbit."""
        return type(self)(orbit, self.station, self._min_elevation_deg, self._refraction)

    def family(self, perigee_rad: float | None) -> Family:
        """With the perigee there, or for None on a circle."""
        if self.orbit.swing < _ROUND_SWING:
            perigee_rad = None
        if perigee_rad not in self._families:
            orbit = _with_perigee(self.orbit, perigee_rad)
            self._families[perigee_rad] = Family(
                orbit, self.station, self._min_elevation_deg, self._refraction
            )
        return self._families[perigee_rad]


@lru_cache(maxsize=64)
def _with_perigee(orbit: MeanOrbit, perigee_rad: float | None) -> MeanOrbit:
    if perigee_rad is None:
        return replace(orbit, eccentricity=0.0)
    return replace(orbit, perigee_rad=perigee_rad)

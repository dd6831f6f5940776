"""One orbit seen from one station: its node samples, each worked out once."""

from dataclasses import replace
from functools import lru_cache
from statistics import fmean
from typing import Self

from satvis.analytic.estimate.node_samples import NodeSamples
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.values.station import Station

# A variation of altitude of this share moves the contact time by about 0.3%.
_ROUND_VARIATION = 0.002


class View:
    def __init__(
        self, orbit: MeanOrbit, station: Station, min_elevation_deg: float, refraction: bool = False
    ) -> None:
        self.orbit = orbit
        self.station = station
        self.min_elevation_deg = min_elevation_deg
        self.refraction = refraction
        self._node_samples: dict[MeanOrbit, NodeSamples] = {}

    @property
    def mean_limit_deg(self) -> float:
        """The elevation that a pass must exceed, on average over the points of any mask."""
        limit_deg = self.station.limit_deg(self.min_elevation_deg)
        mask = self.station.horizon
        return (
            fmean(max(top_deg, limit_deg) for top_deg in mask.elevation_deg) if mask else limit_deg
        )

    def of(self, orbit: MeanOrbit) -> Self:
        """The same station's view of another orbit."""
        return type(self)(orbit, self.station, self.min_elevation_deg, self.refraction)

    def at(self, station: Station) -> Self:
        """Another station's view of the same orbit."""
        return type(self)(self.orbit, station, self.min_elevation_deg, self.refraction)

    def node_samples(self, perigee_rad: float | None) -> NodeSamples:
        """With the perigee there, or for None on a circle."""
        if self.orbit.altitude_variation < _ROUND_VARIATION:
            perigee_rad = None
        return self.node_samples_of(_with_perigee(self.orbit, perigee_rad))

    def node_samples_of(self, orbit: MeanOrbit) -> NodeSamples:
        """Of the view's orbit as it is at some other time."""
        if orbit not in self._node_samples:
            self._node_samples[orbit] = NodeSamples(
                orbit, self.station, self.min_elevation_deg, self.refraction
            )
        return self._node_samples[orbit]


@lru_cache(maxsize=256)
def _with_perigee(orbit: MeanOrbit, perigee_rad: float | None) -> MeanOrbit:
    if perigee_rad is None:
        return orbit.as_circle()
    return replace(orbit, perigee_rad=perigee_rad)

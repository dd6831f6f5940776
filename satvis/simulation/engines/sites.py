"""Stations in columns, with their limits turned into geometric elevations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from skyfield.earthlib import refract, refraction

from satvis.base.arrays import Floats, Ints
from satvis.simulation.propagation.worlds import World
from satvis.values.station import HorizonMask, Station

NO_MASK = -1
# Skyfield's "standard" atmosphere, which bends nothing that is more than 1° below the horizon.
_TEMPERATURE_C = 10.0
_LOWEST_BENT_DEG = -1.0


@dataclass(frozen=True, slots=True, eq=False)
class Sites:
    latitude_deg: Floats
    longitude_deg: Floats
    height_m: Floats
    # Apparent elevation that a pass must exceed, shape (stations, thresholds).
    limit_deg: Floats
    mask_index: Ints
    masks: tuple[HorizonMask, ...]
    refraction: bool

    @classmethod
    def of(
        cls,
        stations: Sequence[Station],
        min_elevation_deg: Sequence[float],
        world: World,
        refraction: bool = False,
    ) -> Self:
        masks = tuple(dict.fromkeys(s.horizon for s in stations if s.horizon))
        return cls(
            np.array([s.latitude_deg for s in stations], float),
            np.array([s.longitude_deg for s in stations], float),
            np.array([0.0 if world.sphere else s.height_m for s in stations], float),
            np.array([[s.limit_deg(t) for t in min_elevation_deg] for s in stations], float),
            np.array([masks.index(s.horizon) if s.horizon else NO_MASK for s in stations]),
            masks,
            refraction,
        )

    def __len__(self) -> int:
        return len(self.latitude_deg)

    def moved(self, station: Ints, longitude_deg: Floats, limit_deg: Floats) -> Self:
        """Copies of some stations at other longitudes and with other limits."""
        return replace(
            self,
            latitude_deg=self.latitude_deg[station],
            longitude_deg=longitude_deg,
            height_m=self.height_m[station],
            limit_deg=limit_deg,
            mask_index=self.mask_index[station],
        )

    def limit_sine(self) -> Floats:
        """The sine of each limit as a geometric elevation."""
        station = np.arange(len(self))[:, None]
        return np.sin(np.radians(self.geometric_deg(self.limit_deg, station)))

    def geometric_deg(self, apparent_deg: Floats, station: Ints) -> Floats:
        """Unbending the limit once is exact, and cheaper than bending every sample."""
        if not self.refraction:
            return apparent_deg
        bendable_deg = np.maximum(apparent_deg, _LOWEST_BENT_DEG)
        bend_deg = refraction(bendable_deg, _TEMPERATURE_C, self._pressure_mbar(station))
        unbent_deg: Floats = np.maximum(bendable_deg - bend_deg, _LOWEST_BENT_DEG)
        return np.minimum(unbent_deg, apparent_deg)

    def apparent_deg(self, geometric_deg: Floats, station: Ints) -> Floats:
        if not self.refraction:
            return geometric_deg
        return np.asarray(refract(geometric_deg, _TEMPERATURE_C, self._pressure_mbar(station)))

    def _pressure_mbar(self, station: Ints) -> Floats:
        return 1010.0 * np.exp(-self.height_m[station] / 9100)

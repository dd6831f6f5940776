"""Satellites, as plain values. Times are UTC in POSIX seconds throughout satvis."""

from dataclasses import dataclass
from typing import ClassVar

# 2026-01-01T00:00:00Z. Fixed, so that a run on a designed orbit repeats exactly.
DESIGN_EPOCH_S = 1_767_225_600.0


@dataclass(frozen=True, slots=True)
class DesignedOrbit:
    """A designed satellite. `phase_deg` is its angle from the ascending node at the epoch."""

    altitude_km: float
    inclination_deg: float
    node_deg: float = 0.0
    phase_deg: float = 0.0
    epoch_s: float = DESIGN_EPOCH_S
    name: str = "satellite"
    # What results call the constellation whose members' passes are pooled with this one's.
    constellation: str | None = None

    catalog_id: ClassVar[None] = None
    eccentricity: ClassVar[float] = 0.0

    @property
    def design(self) -> str:
        """The orbit in a few words."""
        return f"{self.altitude_km:,g} km and {self.inclination_deg:.5g}°"


@dataclass(frozen=True, slots=True)
class ElementSet:
    """A real satellite's SGP4 mean elements, from a TLE or an OMM."""

    name: str
    catalog_id: int | None
    epoch_s: float
    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_deg: float
    mean_anomaly_deg: float
    bstar_per_radius: float

    constellation: ClassVar[None] = None
    design: ClassVar[None] = None


# What the formulas can be given.
MeanElements = DesignedOrbit | ElementSet
# Each has a class in `simulation.propagation.kinds`.
Satellite = DesignedOrbit | ElementSet


def label(satellite: Satellite) -> str:
    """The name, with the catalogue number where that adds to it: names are not unique."""
    if satellite.catalog_id is None or satellite.name == str(satellite.catalog_id):
        return satellite.name
    return f"{satellite.name} ({satellite.catalog_id})"

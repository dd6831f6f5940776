"""Satellites, as plain values. Times are UTC in POSIX seconds throughout satvis."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

# 2026-01-01T00:00:00Z. Fixed, so that a run on a designed orbit repeats exactly.
DESIGN_EPOCH_S = 1_767_225_600.0


@dataclass(frozen=True, slots=True)
class DesignedOrbit:
    """A designed satellite. `phase_deg` is its mean angle from the ascending node at the epoch."""

    altitude_km: float
    inclination_deg: float
    node_deg: float = 0.0
    phase_deg: float = 0.0
    epoch_s: float = DESIGN_EPOCH_S
    name: str = "satellite"
    # What results call the constellation whose members' passes are pooled with this one's.
    constellation: str | None = None

    eccentricity: float = 0.0
    perigee_deg: float = 0.0
    # What was resolved, in words for a heading.
    design: str = field(default="a designed orbit", compare=False)

    catalog_id: ClassVar[None] = None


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
    # The international designator, where it is given.
    object_id: str = field(default="", compare=False)
    ephemeris_type: int = field(default=0, compare=False)

    constellation: ClassVar[None] = None
    design: ClassVar[None] = None


# What the formulas can be given.
MeanElements = DesignedOrbit | ElementSet
# Each has a class in `simulation.propagation.kinds`.
Satellite = DesignedOrbit | ElementSet


def label(satellite: Satellite) -> str:
    """The name, with the catalogue number where that adds to it: names are not unique."""
    return numbered(satellite.name, satellite.catalog_id)


def numbered(name: str, catalog_id: object) -> str:
    return name if catalog_id is None or name == str(catalog_id) else f"{name} ({catalog_id})"


def table_names(satellites: Sequence[tuple[str, object]]) -> list[str]:
    """From names and numbers. The number stands only beside a name that is not unique."""
    uses = Counter(name for name, _ in set(satellites))
    return [numbered(name, number) if uses[name] > 1 else name for name, number in satellites]

"""Satellites, as plain values. Times are UTC in POSIX seconds throughout satvis."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from satvis.base.arrays import Floats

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
    # When it was made and its serial number; zero where they are not given.
    issue: tuple[float, int] = field(default=(0.0, 0), compare=False)

    constellation: ClassVar[None] = None
    design: ClassVar[None] = None


@dataclass(frozen=True, slots=True)
class History:
    """A real satellite's element sets in order of epoch, and when each gives way to the next."""

    name: str
    catalog_id: int | None
    sets: tuple[ElementSet, ...]
    changes_s: tuple[float, ...]
    # The part of it that counts.
    span_s: tuple[float, float] = (-math.inf, math.inf)

    constellation: ClassVar[None] = None
    design: ClassVar[None] = None

    @property
    def epoch_s(self) -> float:
        return self.sets[-1].epoch_s

    def in_use(self, start_s: float, end_s: float) -> range:
        """The indices of the sets that serve between two times."""
        first = bisect_right(self.changes_s, start_s)
        return range(first, max(bisect_left(self.changes_s, end_s), first) + 1)


@dataclass(frozen=True, slots=True, eq=False)
class Arc:
    """States that can be interpolated: no burn, gap or boundary lies among them.

    They are in the TEME frame, of shape (3, times). Their clock, TAI, has no leap seconds.
    """

    tai_s: Floats
    position_km: Floats
    velocity_km_s: Floats | None
    # The part that may be used, in UTC.
    start_s: float
    end_s: float


@dataclass(frozen=True, slots=True)
class Ephemeris:
    """A table of a real satellite's states, as arcs in order of time."""

    name: str
    catalog_id: int | None
    arcs: tuple[Arc, ...]
    object_id: str = ""
    # Of the same satellite, to be scored against it.
    elements: ElementSet | History | None = None
    span_s: tuple[float, float] = (-math.inf, math.inf)

    constellation: ClassVar[None] = None
    design: ClassVar[None] = None

    @property
    def epoch_s(self) -> float:
        return self.arcs[0].start_s


# What the formulas can be given.
MeanElements = DesignedOrbit | ElementSet
# Each has a class in `simulation.propagation.kinds`.
Satellite = DesignedOrbit | ElementSet | History | Ephemeris


def label(satellite: Satellite) -> str:
    """The name, with the catalogue number where that adds to it: names are not unique."""
    return numbered(satellite.name, satellite.catalog_id)


def whole_name(stage: Satellite) -> str | None:
    """The name of the satellite that this is a stage of, if it is one."""
    if isinstance(stage, History | Ephemeris) and math.isfinite(stage.span_s[0]):
        return stage.name.rpartition(" from ")[0]
    return None


def numbered(name: str, catalog_id: object) -> str:
    known = catalog_id is None or name.partition(" from ")[0] == str(catalog_id)
    return name if known else f"{name} ({catalog_id})"


def table_names(satellites: Sequence[tuple[str, object]]) -> list[str]:
    """From names and numbers. The number stands only beside a name that is not unique."""
    uses = Counter(name for name, _ in set(satellites))
    return [numbered(name, number) if uses[name] > 1 else name for name, number in satellites]

"""Satellites, as plain values. Times are UTC in POSIX seconds throughout satvis."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, Self

from satvis.base.arrays import Floats
from satvis.values.decay import Body, Decay

# 2026-01-01T00:00:00Z. Fixed, so that a run on a designed orbit repeats exactly.
DESIGN_EPOCH_S = 1_767_225_600.0
_ALL_TIME_S = -math.inf, math.inf

Frame = Literal["ITRF", "EME2000", "GCRF", "TEME", "TOD"]


class _Satellite:
    """What any satellite can be asked about its data. `Kind` answers for its motion."""

    __slots__ = ()
    # Whether its mean elements change with time.
    evolves: ClassVar[bool] = False

    @property
    def constellation(self) -> str | None:
        """What results call the constellation whose passes are pooled with this one's."""
        return None

    @property
    def design(self) -> str | None:
        """Of a designed orbit or a state: what was resolved, in words for a heading."""
        return None

    @property
    def decay(self) -> Decay | None:
        """Where satvis itself has worked out its drag."""
        return None

    @property
    def element_sets(self) -> "tuple[ElementSet, ...]":
        """The published sets that it flies on, in order of epoch."""
        return ()

    @property
    def paired(self) -> "ElementSet | History | None":
        """Element sets of the same satellite, to be scored against it."""
        return None

    @property
    def table_span_s(self) -> tuple[float, float] | None:
        """From the first state to the last, where its positions come from a table."""
        return None

    @property
    def stage_span_s(self) -> tuple[float, float]:
        """The part of its flight that counts: all of it, unless it is a stage."""
        return _ALL_TIME_S

    def stage(self, name: str, span_s: tuple[float, float]) -> Self:
        """The same satellite for a part of its flight. Only one that evolves has stages."""
        raise NotImplementedError

    def within(self, start_s: float, end_s: float) -> "Self | ElementSet":
        """With only the elements that a window needs."""
        return self


@dataclass(frozen=True, slots=True)
class DesignedOrbit(_Satellite):
    """A designed satellite. `phase_deg` is its mean angle from the ascending node at the epoch."""

    altitude_km: float
    inclination_deg: float
    node_deg: float = 0.0
    phase_deg: float = 0.0
    epoch_s: float = DESIGN_EPOCH_S
    name: str = "satellite"
    constellation: str | None = None

    eccentricity: float = 0.0
    perigee_deg: float = 0.0
    design: str = field(default="a designed orbit", compare=False)
    # Whether its node was given by a longitude, its size by a repeat cycle, and its perigee at all.
    has_longitude: bool = field(default=False, compare=False)
    has_cycle: bool = field(default=False, compare=False)
    has_perigee: bool = field(default=False, compare=False)
    # SGP4's own drag, as an element set has it.
    bstar_per_radius: float = 0.0
    # Of a geosynchronous orbit that station keeping holds over its longitude.
    keeps_longitude: bool = False

    catalog_id: ClassVar[None] = None


@dataclass(frozen=True, slots=True)
class ElementSet(_Satellite):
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
    # Only where it was converted from a state.
    design: str | None = field(default=None, compare=False)
    body: Body = field(default=Body(), compare=False)
    # The ellipse through that state, which is the orbit itself in a world with no J2.
    osculating: DesignedOrbit | None = field(default=None, compare=False)
    keeps_longitude: bool = False

    @property
    def element_sets(self) -> "tuple[ElementSet, ...]":
        return (self,)


@dataclass(frozen=True, slots=True)
class History(_Satellite):
    """A satellite's element sets in order of epoch, and when each gives way to the next.

    They are a real satellite's, or were worked out along a `decay`.
    """

    name: str
    catalog_id: int | None
    sets: tuple[ElementSet, ...]
    changes_s: tuple[float, ...]
    stage_span_s: tuple[float, float] = _ALL_TIME_S
    decay: Decay | None = None
    constellation: str | None = None
    design: str | None = field(default=None, compare=False)

    evolves = True

    @property
    def element_sets(self) -> tuple[ElementSet, ...]:
        return self.sets

    @property
    def epoch_s(self) -> float:
        return self.sets[-1].epoch_s

    def in_use(self, start_s: float, end_s: float) -> range:
        """The indices of the sets that serve between two times."""
        first = bisect_right(self.changes_s, start_s)
        return range(first, max(bisect_left(self.changes_s, end_s), first) + 1)

    def stage(self, name: str, span_s: tuple[float, float]) -> Self:
        since = name.removeprefix(self.name)
        constellation = self.constellation and self.constellation + since
        return replace(self, name=name, stage_span_s=span_s, constellation=constellation)

    def within(self, start_s: float, end_s: float) -> "Self | ElementSet":
        used = self.in_use(start_s, end_s)
        if len(used) == 1:
            return replace(self.sets[used.start], name=self.name)
        sets = self.sets[used.start : used.stop]
        return replace(self, sets=sets, changes_s=self.changes_s[used.start : used.stop - 1])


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
    # Its file, and when that was made, if it says.
    source: str = ""
    issued_s: float | None = None


@dataclass(frozen=True, slots=True)
class Ephemeris(_Satellite):
    """A table of a real satellite's states, as arcs in order of time."""

    name: str
    catalog_id: int | None
    arcs: tuple[Arc, ...]
    object_id: str = ""
    paired: ElementSet | History | None = None
    stage_span_s: tuple[float, float] = _ALL_TIME_S
    # Mean elements are fitted only to what this needs.
    window_s: tuple[float, float] = _ALL_TIME_S

    evolves = True

    @property
    def epoch_s(self) -> float:
        return self.arcs[0].start_s

    @property
    def table_span_s(self) -> tuple[float, float]:
        return self.arcs[0].start_s, self.arcs[-1].end_s

    def stage(self, name: str, span_s: tuple[float, float]) -> Self:
        return replace(self, name=name, stage_span_s=span_s)

    def within(self, start_s: float, end_s: float) -> Self:
        paired = self.paired and self.paired.within(start_s, end_s)
        return replace(self, paired=paired, window_s=(start_s, end_s))


# What the formulas can be given.
MeanElements = DesignedOrbit | ElementSet
# Each has a class in `simulation.propagation.kinds`.
Satellite = DesignedOrbit | ElementSet | History | Ephemeris


def label(satellite: Satellite) -> str:
    """The name, with the catalogue number where that adds to it: names are not unique."""
    return numbered(satellite.name, satellite.catalog_id)


def orbit_label(satellite: Satellite) -> str:
    """That of its constellation, or else its own."""
    return satellite.constellation or label(satellite)


def whole_name(stage: Satellite) -> str | None:
    """The name of the satellite that this is a stage of, if it is one."""
    if stage.stage_span_s != _ALL_TIME_S:
        return stage.name.rpartition(" from ")[0]
    return None


def numbered(name: str, catalog_id: object) -> str:
    known = catalog_id is None or name.partition(" from ")[0] == str(catalog_id)
    return name if known else f"{name} ({catalog_id})"


def table_names(satellites: Sequence[tuple[str, object]]) -> list[str]:
    """From names and numbers. The number stands only beside a name that is not unique."""
    uses = Counter(name for name, _ in set(satellites))
    return [numbered(name, number) if uses[name] > 1 else name for name, number in satellites]

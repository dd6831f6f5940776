"""The figures of a mission, each declared once."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal, NamedTuple

from satvis.base.constants import DAY_S
from satvis.values.link import Link


class Period(Enum):
    """The time over which a figure is taken."""

    # It is the mean for a day.
    WHOLE_MISSION = auto()
    ANY_24_HOURS = auto()
    LONGEST_GAP = auto()
    FROM_LAUNCH = auto()
    # From a moment at which the store is empty.
    FILLING_STORE = auto()


@dataclass(frozen=True)
class Figure:
    name: str
    words: str
    unit: str
    period: Period
    more_is_worse: bool
    # What it means to have no value. A gap that does not exist is zero. A store with no peak, and
    # a first contact that never comes, are unbounded. Under a day has no 24 hours, and is skipped.
    missing: Literal["skipped", "zero", "unbounded"] = "skipped"
    # What the scenario must give besides an orbit and a station.
    needs: Literal["data rate", "generation rate"] | None = None
    # With this many lost passes in place of the scenario's, to see what a check survives.
    missed_passes: int = 0

    def with_missed(self, passes: int) -> "Figure":
        return replace(self, missed_passes=passes)

    @property
    def base(self) -> "Figure":
        """The same figure with the scenario's own losses."""
        return self.with_missed(0) if self.missed_passes else self

    @property
    def key(self) -> str:
        return f"{self.name} with {self.missed_passes} missed" if self.missed_passes else self.name

    @property
    def error(self) -> float:
        """The share by which a simulation may be worse than the tables of the worst case."""
        return 0.03 if self.period in (Period.ANY_24_HOURS, Period.FILLING_STORE) else 0.01

    @property
    def ends_with_reentry(self) -> bool:
        """Tell whether any re-entry makes it as bad as it can be."""
        return self.period in (Period.ANY_24_HOURS, Period.FILLING_STORE)

    def badness(self, value: float | None) -> float:
        """Turn a value so that more is worse. An unbounded one is the worst of all."""
        if value is None:
            return {"skipped": -math.inf, "zero": 0.0, "unbounded": math.inf}[self.missing]
        return value if self.more_is_worse else -value


CONTACT = Figure(
    "contact_s_per_day", "the mean contact", "s a day", Period.WHOLE_MISSION, more_is_worse=False
)
DATA = Figure(
    "data_mbit_per_day",
    "the mean data",
    "Mbit a day",
    Period.WHOLE_MISSION,
    more_is_worse=False,
    needs="data rate",
)
GAP = Figure(
    "longest_gap_s", "the longest gap", "s", Period.LONGEST_GAP, more_is_worse=True, missing="zero"
)
CONTACT_24H = Figure(
    "worst_24h_s", "the least contact in any 24 h", "s", Period.ANY_24_HOURS, more_is_worse=False
)
DATA_24H = Figure(
    "worst_24h_mbit",
    "the least data in any 24 h",
    "Mbit",
    Period.ANY_24_HOURS,
    more_is_worse=False,
    needs="data rate",
)
STORAGE = Figure(
    "peak_storage_mbit",
    "the peak storage",
    "Mbit",
    Period.FILLING_STORE,
    more_is_worse=True,
    missing="unbounded",
    needs="generation rate",
)
LATENCY = Figure(
    "max_latency_s",
    "the longest latency",
    "s",
    Period.FILLING_STORE,
    more_is_worse=True,
    missing="unbounded",
    needs="generation rate",
)
FIRST_CONTACT = Figure(
    "first_contact_s",
    "the wait for the first contact",
    "s",
    Period.FROM_LAUNCH,
    more_is_worse=True,
    missing="unbounded",
)
PASSES_24H = Figure(
    "worst_24h_passes",
    "the least count of passes in any 24 h",
    "",
    Period.ANY_24_HOURS,
    more_is_worse=False,
)
FIGURES = CONTACT, DATA, GAP, CONTACT_24H, DATA_24H, STORAGE, LATENCY, FIRST_CONTACT, PASSES_24H


class Probe(NamedTuple):
    """A figure with more lost passes than the scenario has, and the badness that a check allows."""

    figure: Figure
    bound: float


def probed_figures(probes: Iterable[Probe]) -> list[Figure]:
    """List the figures that probes need. A store needs the data, and a gap the first contact."""
    needs = {
        Period.FILLING_STORE: (STORAGE, DATA),
        Period.LONGEST_GAP: (GAP, FIRST_CONTACT),
        Period.FROM_LAUNCH: (GAP, FIRST_CONTACT),
    }
    found = (
        base.with_missed(figure.missed_passes)
        for figure, _ in probes
        for base in needs.get(figure.period, (figure,))
    )
    return list(dict.fromkeys(found))


def figures_of(link: Link, span_s: float) -> list[Figure]:
    """List those that a mission this long has. The latency follows from the store."""
    is_given = {None: True, "data rate": link.rates, "generation rate": link.generation_mbit_s}
    figures = [figure for figure in FIGURES if is_given[figure.needs] and figure != LATENCY]
    return [f for f in figures if span_s >= DAY_S or f.period != Period.ANY_24_HOURS]

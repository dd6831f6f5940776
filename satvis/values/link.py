"""What counts as a contact: the stations, their rates, and the rules that are in force.

Each analysis declares the rules that it honours. On any other rule, the worst case falls back to
simulation and the rest warn, so no analysis can pass over a rule in silence.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Self, TypeVar

import numpy as np

from satvis.base.arrays import counted_out
from satvis.base.wording import counted, duration_words, listed_words
from satvis.values.passes import Passes
from satvis.values.station import RateTable, Station

if TYPE_CHECKING:
    from satvis.values.scenario import Scenario

# How the note on a figure with lost passes begins.
ALLOWS_FOR = "the figure allows for"
NOT_BOOKED_AGAIN = "a lost contact is not booked again"


@dataclass(frozen=True)
class Rule:
    """Something in a scenario that bears on its contacts. The simulation honours every rule."""

    # What a warning calls it.
    words: ClassVar[str]

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        """Give the rule as the scenario has it, or None if it is not in force."""
        raise NotImplementedError

    def listed(self, passes: Passes) -> Passes:
        """Keep the passes that count at all. A clipped pass is judged by the part that was seen."""
        return passes

    def served(self, passes: Passes) -> Passes:
        """Cut the listed passes down to the parts in which a station can serve them."""
        return passes


class Masks(Rule):
    words = "the horizon mask"

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        return cls() if any(station.horizon for station in scenario.stations) else None


class StationMinimums(Rule):
    words = "a station's own minimum elevation"

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        return cls() if any(station.min_elevation_deg for station in scenario.stations) else None


class Refraction(Rule):
    words = "refraction"

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        return cls() if scenario.refraction else None


@dataclass(frozen=True)
class MinDuration(Rule):
    words = "min_duration_s"
    duration_s: float

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        return None if scenario.min_duration_s is None else cls(scenario.min_duration_s)

    def listed(self, passes: Passes) -> Passes:
        return passes[passes.duration_s >= self.duration_s]


@dataclass(frozen=True)
class MinPeak(Rule):
    words = "min_peak_deg"
    elevation_deg: float

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        return None if scenario.min_peak_deg is None else cls(scenario.min_peak_deg)

    def listed(self, passes: Passes) -> Passes:
        return passes[passes.peak_elevation_deg >= self.elevation_deg]


@dataclass(frozen=True)
class Outages(Rule):
    """Known times in which a station serves nobody."""

    words = "the outages"
    by_station_s: tuple[tuple[tuple[float, float], ...], ...]

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        by_station_s = tuple(station.outages_s for station in scenario.stations)
        return cls(by_station_s) if any(by_station_s) else None

    def served(self, passes: Passes) -> Passes:
        parts = [passes[~np.take(list(map(bool, self.by_station_s)), passes.station)]]
        for station, outages_s in enumerate(self.by_station_s):
            if outages_s:
                parts.append(_between_outages(passes[passes.station == station], outages_s))
        return Passes.concatenate(parts)


def _between_outages(passes: Passes, outages_s: Sequence[tuple[float, float]]) -> Passes:
    down_s, up_s = np.transpose(sorted(outages_s))
    opens_s = np.append(-np.inf, np.maximum.accumulate(up_s))
    closes_s = np.append(down_s, np.inf)
    first = closes_s.searchsorted(passes.rise_s, "right")
    row, later = counted_out(np.maximum(opens_s.searchsorted(passes.set_s) - first, 0))
    parts, opening = passes[row], first[row] + later
    return parts.cut_to(opens_s[opening], closes_s[opening])


@dataclass(frozen=True)
class Acquisition(Rule):
    """A contact begins some time after its pass rises, or after an outage ends."""

    words = "the acquisition time"
    by_station_s: tuple[float, ...]

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        by_station_s = tuple(station.acquisition_s or 0.0 for station in scenario.stations)
        return cls(by_station_s) if any(by_station_s) else None

    def served(self, passes: Passes) -> Passes:
        begin_s = passes.rise_s + np.take(self.by_station_s, passes.station)
        return passes.cut_to(begin_s, passes.set_s)


class SharedAntennas(Rule):
    """A count of antennas that can cost a satellite some of its passes."""

    words = "the count of antennas"

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        loses_time = scenario.min_duration_s or any(
            station.setup_s or station.acquisition_s for station in scenario.stations
        )
        can_cost = len(scenario.satellites) > 1 or loses_time
        return cls() if scenario.is_scheduled and can_cost else None


@dataclass(frozen=True)
class LostPasses(Rule):
    """Passes that are missed, and an outage of any one station, each where it hurts most."""

    words = "the lost passes"
    missed_passes: int
    outage_s: float

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        losses = scenario.uncertainty.missed_passes, scenario.uncertainty.outage_s
        return cls(*losses) if any(losses) else None

    def __str__(self) -> str:
        parts = [counted(self.missed_passes, "missed pass", "missed passes")] * bool(
            self.missed_passes
        )
        return listed_words(
            parts + [f"an outage of {duration_words(self.outage_s)}"] * bool(self.outage_s)
        )


class Availability(Rule):
    """Each pass is flown only by chance. That changes no figure, and gives each check a risk."""

    words = "the availability"

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        return cls() if any(station.availability_pct for station in scenario.stations) else None


class RateTables(Rule):
    words = "the rate table"

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        return None if all(table.is_constant for table in scenario.station_rates()) else cls()


@dataclass(frozen=True)
class Storage(Rule):
    """Data is made at a steady rate, and is stored until a contact sends it."""

    words = "the store"
    generation_mbit_s: float

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        return cls(scenario.generation_rate_mbit_s) if scenario.generation_rate_mbit_s else None


Rules = tuple[type[Rule], ...]
# The pass finder itself applies these.
VIEW_RULES: Rules = Masks, StationMinimums, Refraction
FILTER_RULES: Rules = MinDuration, MinPeak
# These shorten the contacts, and leave the list of passes as it is.
SERVICE_RULES: Rules = Outages, Acquisition
# These bear only on the worst case and the checks.
CHANCE_RULES: Rules = LostPasses, Availability
# These change no figure of an analysis that gives no data.
DATA_RULES: Rules = RateTables, Storage
# In the order in which they act.
RULES: Rules = (
    *VIEW_RULES,
    *FILTER_RULES,
    *SERVICE_RULES,
    SharedAntennas,
    *CHANCE_RULES,
    *DATA_RULES,
)

Kind = TypeVar("Kind", bound=Rule)


@dataclass(frozen=True)
class Link:
    stations: tuple[Station, ...]
    # One for each station, or none at all.
    rates: tuple[RateTable, ...] = ()
    rules: tuple[Rule, ...] = ()

    @classmethod
    def of(cls, scenario: "Scenario") -> Self:
        rules = (kind.of(scenario) for kind in RULES)
        return cls(scenario.stations, scenario.station_rates(), tuple(filter(None, rules)))

    def rule(self, kind: type[Kind]) -> Kind | None:
        """Give the rule of this kind, if it is in force."""
        return next((rule for rule in self.rules if isinstance(rule, kind)), None)

    @property
    def one_rate_mbit_s(self) -> float | None:
        """The rate of every contact, if all have the same."""
        is_one = len(set(self.rates)) == 1 and self.rates[0].is_constant
        return self.rates[0].rates_mbit_s[0] if is_one else None

    @property
    def min_duration_s(self) -> float:
        rule = self.rule(MinDuration)
        return rule.duration_s if rule else 0.0

    @property
    def longest_stub_s(self) -> float:
        """The longest rest of a pass that gives no contact, where a mission begins inside it."""
        return max([self.min_duration_s, *(s.acquisition_s or 0.0 for s in self.stations)])

    @property
    def missed_passes(self) -> int:
        rule = self.rule(LostPasses)
        return rule.missed_passes if rule else 0

    @property
    def outage_s(self) -> float:
        rule = self.rule(LostPasses)
        return rule.outage_s if rule else 0.0

    @property
    def down_s(self) -> list[float]:
        """For each station, the contact that an outage can take: it must then acquire again."""
        return [self.outage_s and self.outage_s + (s.acquisition_s or 0.0) for s in self.stations]

    @property
    def generation_mbit_s(self) -> float:
        rule = self.rule(Storage)
        return rule.generation_mbit_s if rule else 0.0

    def listed(self, passes: Passes) -> Passes:
        for rule in self.rules:
            passes = rule.listed(passes)
        return passes

    def served(self, passes: Passes) -> Passes:
        for rule in self.rules:
            passes = rule.served(passes)
        return passes

    def unheeded(self, honoured: Collection[type[Rule]]) -> str:
        """Name the rules in force that are not among these. With none, the text is empty."""
        return listed_words([rule.words for rule in self.rules if type(rule) not in honoured])

    def warnings(self, analysis: str, honoured: Collection[type[Rule]]) -> list[str]:
        """Warn of the rules that an analysis leaves out."""
        if not (words := self.unheeded(honoured)):
            return []
        return [f"{analysis} leaves out {words}; satvis passes --summary follows every rule"]

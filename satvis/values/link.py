"""What counts as a contact: the stations, their rates, and the rules that are in force.

Each analysis declares the rules that it honours. On any other rule, the worst case falls back to
simulation and the rest warn, so no analysis can pass over a rule in silence.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Self, TypeVar

from satvis.base.wording import listed_words
from satvis.values.passes import Passes
from satvis.values.station import RateTable, Station

if TYPE_CHECKING:
    from satvis.values.scenario import Scenario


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


class SharedAntennas(Rule):
    """A count of antennas that can cost a satellite some of its passes."""

    words = "the count of antennas"

    @classmethod
    def of(cls, scenario: "Scenario") -> Self | None:
        loses_time = scenario.min_duration_s or any(s.setup_s for s in scenario.stations)
        can_cost = len(scenario.satellites) > 1 or loses_time
        return cls() if scenario.is_scheduled and can_cost else None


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
# These change no figure of an analysis that gives no data.
DATA_RULES: Rules = RateTables, Storage
# In the order in which they act.
RULES: Rules = *VIEW_RULES, *FILTER_RULES, SharedAntennas, *DATA_RULES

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
    def min_duration_s(self) -> float:
        rule = self.rule(MinDuration)
        return rule.duration_s if rule else 0.0

    @property
    def generation_mbit_s(self) -> float:
        rule = self.rule(Storage)
        return rule.generation_mbit_s if rule else 0.0

    def listed(self, passes: Passes) -> Passes:
        for rule in self.rules:
            passes = rule.listed(passes)
        return passes

    def unheeded(self, honoured: Collection[type[Rule]]) -> str:
        """Name the rules in force that are not among these. With none, the text is empty."""
        return listed_words([rule.words for rule in self.rules if type(rule) not in honoured])

    def warnings(self, analysis: str, honoured: Collection[type[Rule]]) -> list[str]:
        """Warn of the rules that an analysis leaves out."""
        if not (words := self.unheeded(honoured)):
            return []
        return [f"{analysis} leaves out {words}; satvis passes --summary follows every rule"]

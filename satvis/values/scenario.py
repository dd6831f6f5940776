"""A resolved scenario: all that a run needs, already checked."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, Self, get_args
from zoneinfo import ZoneInfo

from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError
from satvis.base.wording import counted, short_time
from satvis.values.checks import Check
from satvis.values.formula import Formula
from satvis.values.link import FILTER_RULES, RULES, Link, Rules
from satvis.values.orbit import Satellite
from satvis.values.station import RateTable, Station

WorldName = Literal["ideal", "rotating", "oblate", "j2", "sgp4"]
EngineName = Literal["skyfield", "fast"]
ScheduleAim = Literal["data", "latency"]
WORLDS: tuple[WorldName, ...] = get_args(WorldName)

SCENARIO_VERSION = 1
DEFAULT_TOLERANCE_PCT = 5.0
LONG_RUN_DAYS = 730


@dataclass(frozen=True, slots=True)
class Uncertainty:
    """Each range means this much more or less than the scenario's own figure."""

    altitude_km: float = 0.0
    inclination_deg: float = 0.0
    eccentricity: float = 0.0
    ballistic_coefficient_pct: float = 0.0
    # The lowest and the highest, each as a level's name or as F10.7.
    solar_flux: tuple[str | float, str | float] | None = None
    missed_passes: int = 0
    outage_s: float = 0.0

    def __bool__(self) -> bool:
        return self != Uncertainty()


@dataclass(frozen=True, slots=True)
class Source:
    """An input file and the hash of its bytes."""

    name: str
    sha256: str
    # Where it is on this machine, which no result records.
    path: Path | None = field(default=None, compare=False, repr=False)
    is_scenario: bool = field(default=False, compare=False, repr=False)


@dataclass(frozen=True, repr=False)
class Scenario:
    """Satellites, stations, thresholds and a window. Build one with `load_scenario`.

    Attributes
    ----------
    satellites, stations : tuple
        Each has a `name`.
    min_elevation_deg : tuple of float
        The thresholds θ.
    start_s, end_s, days : float
        The window in POSIX seconds (UTC), and its length.
    name, description, world, engine, refraction, tolerance_pct, checks, mission_days
        As the scenario keys of those names.
    warnings : tuple of str
        What reading the inputs gave rise to.
    """

    satellites: tuple[Satellite, ...]
    stations: tuple[Station, ...]
    min_elevation_deg: tuple[float, ...]
    start_s: float
    end_s: float
    world: WorldName = "sgp4"
    engine: EngineName | None = None
    refraction: bool = False
    name: str = "custom"
    description: str = ""
    tolerance_pct: float = DEFAULT_TOLERANCE_PCT
    checks: tuple[Check, ...] = ()
    # The scenario keys in force, with flags applied and defaults filled in.
    settings: tuple[tuple[str, object], ...] = ()
    sources: tuple[Source, ...] = ()
    warnings: tuple[str, ...] = ()
    # What was read from each file of stations and each mask.
    notes: tuple[str, ...] = ()
    formulas: tuple[Formula, ...] = ()
    # These are for single commands, and named as their scenario keys.
    min_duration_s: float | None = None
    min_peak_deg: float | None = None
    data_rate_mbit_s: float | None = None
    timezone: str | None = None
    grid_deg: float | None = None
    latitude_deg: tuple[float, float] | None = None
    fold: int | None = None
    step_s: float | None = None
    frequency_mhz: float | None = None
    rate_table: RateTable | None = None
    generation_rate_mbit_s: float | None = None
    keep_stations: tuple[str, ...] = ()
    # Groups of satellite indices, the first counting most.
    priority: tuple[tuple[int, ...], ...] = ()
    mission_days: float | None = None
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    # False where `min_elevation_deg` is a command's default.
    thresholds_given: bool = field(default=True, compare=False)
    # The settings and the files that it was made from. Only `inputs` looks inside.
    origin: Any = field(default=None, compare=False)
    station_keeping: bool = False
    schedule_for: ScheduleAim | None = None
    link_formulas: tuple[Formula, ...] = ()

    def __repr__(self) -> str:
        satellites = counted(len(self.satellites), "satellite")
        stations = counted(len(self.stations), "station")
        window = f"{self.days:g} days from {short_time(self.start_s)}"
        return f"Scenario {self.name!r}: {satellites}, {stations}, {window}"

    @cached_property
    def link(self) -> Link:
        """What counts as a contact."""
        return Link.of(self)

    @property
    def rates_mbit_s(self) -> tuple[float, ...]:
        """Each rate that any station has; none if no rate is given."""
        tables = dict.fromkeys(self.link.rates)
        return tuple(rate_mbit_s for table in tables for rate_mbit_s in table.rates_mbit_s)

    def station_rates(self) -> tuple[RateTable, ...]:
        """Give each station's rates as a table; none at all if no rate is given."""
        if not (self.rate_table or self.data_rate_mbit_s or any(s.rates for s in self.stations)):
            return ()
        shared = self.rate_table or RateTable.constant(self.data_rate_mbit_s or 0.0)
        return tuple(station.rates or shared for station in self.stations)

    @property
    def is_scheduled(self) -> bool:
        """Whether satellites must share antennas, so that their figures come from a schedule."""
        return any(station.antennas for station in self.stations)

    @property
    def most_antennas(self) -> int:
        """The most that a schedule can use at one station."""
        return max((s.antennas or len(self.satellites) for s in self.stations), default=0)

    @property
    def mission_end_s(self) -> float:
        """The mission starts with the window, and is the window unless `mission_days` is given."""
        return self.start_s + self.mission_days * DAY_S if self.mission_days else self.end_s

    @property
    def long_run_end_s(self) -> float:
        if self.mission_days:
            return self.mission_end_s
        return max(self.end_s, self.start_s + LONG_RUN_DAYS * DAY_S)

    def zone(self) -> tzinfo:
        return ZoneInfo(self.timezone) if self.timezone else UTC

    def unused_filters(self, command: str) -> list[str]:
        """A warning for a command that counts every pass."""
        return self.link.warnings(command, [kind for kind in RULES if kind not in FILTER_RULES])

    @property
    def days(self) -> float:
        return (self.end_s - self.start_s) / DAY_S

    @property
    def links(self) -> int:
        return len(self.satellites) * len(self.stations) * len(self.min_elevation_deg)

    def views(self) -> list[tuple[Station, float]]:
        """Each station with each θ, θ varying fastest: the order of every result list."""
        return [(s, theta_deg) for s in self.stations for theta_deg in self.min_elevation_deg]

    def limits_deg(self) -> list[float]:
        """For each view, the higher of θ and the station's own minimum."""
        return [station.limit_deg(theta_deg) for station, theta_deg in self.views()]

    def for_workers(self) -> Self:
        """Drop what only reports need, and the formulas: a function may not pickle."""
        return replace(self, formulas=(), link_formulas=(), settings=(), warnings=(), origin=None)

    def orbits(self) -> list[range]:
        """Satellite indices by orbit: a designed constellation is one orbit, a real set its own."""
        names = [satellite.constellation for satellite in self.satellites]
        starts = [k for k, name in enumerate(names) if k == 0 or not name or name != names[k - 1]]
        return [range(*ends) for ends in pairwise([*starts, len(names)])]

    def require_cases(self) -> None:
        """Refuse more result rows than can be worked through."""
        cases = len(self.orbits()) * len(self.stations) * len(self.min_elevation_deg)
        limits.require_at_most(cases, limits.CASES, "orbits x stations x thresholds", "use fewer")

    def require_link_days(self, limit: int) -> None:
        """Refuse more simulation than `limit`."""
        what = "satellites x stations x thresholds"
        limits.require_at_most(self.links, limits.LINKS, what, "use fewer")
        limits.require_at_most(
            self.links * self.days, limit, f"{what} x days", "use fewer, or a shorter window"
        )


def input_paths(scenarios: Iterable[Scenario]) -> list[Path]:
    """List the files that scenarios were read from, which a report must not replace."""
    return [source.path for scenario in scenarios for source in scenario.sources if source.path]


def require_stations(scenario: Scenario) -> None:
    if not scenario.stations:
        raise InputError("no station is given: add stations (LAT,LON) or stations_file (a file)")


def unused_settings(scenario: Scenario, analysis: str, honoured: Rules) -> list[str]:
    """Warn of what is left out by an analysis of the nominal orbit that honours these rules."""
    warnings = scenario.link.warnings(analysis, honoured)
    if replace(scenario.uncertainty, missed_passes=0, outage_s=0.0):
        warnings.append(
            f"{analysis} is for the nominal orbit; satvis passes --summary gives the worst case "
            "over the uncertainty"
        )
    return warnings

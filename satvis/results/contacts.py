"""What `contacts` returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from satvis.base.arrays import Floats
from satvis.base.wording import counted, data_words
from satvis.results.decay import decay_rows
from satvis.results.result import Result, ResultTable, named_tables
from satvis.results.rows import (
    CheckRow,
    DecayRow,
    NetworkRow,
    RankRow,
    RunRow,
    SummaryRow,
    WorstCaseRow,
)
from satvis.values.decay import Decay
from satvis.values.orbit import numbered
from satvis.values.passes import Passes, Schedule
from satvis.values.scenario import Scenario


@dataclass(frozen=True, repr=False)
class Contacts(Result):
    """The result of `contacts`. Each list of rows goes straight into `pandas.DataFrame`.

    Attributes
    ----------
    scenario : Scenario
        The scenario that was run.
    summary : list of dict
        For each station and θ: contact time, gaps and satellites in view.
    network : list of dict
        For each satellite and θ: the same over all stations, with overlaps counted once.
    ranking : list of dict
        For each θ: the stations, in the order of what each adds to those before it.
    worst_case : list of dict
        For each orbit and θ: the worst of the network's figures over the whole mission.
    free_antennas : list of dict
        Where antennas are shared: the same for one satellite that has them all to itself.
    decay : list of dict
        For each satellite with drag, its re-entry or its last altitude.
    checks : list of dict
        The outcome of each of the scenario's checks on these figures.
    warnings : list of str
        What the command prints after "warning:".
    passed : bool
        Whether every check passed.
    """

    command = "passes"

    scenario: Scenario
    summary: list[SummaryRow]
    network: list[NetworkRow]
    ranking: list[RankRow]
    checks: list[CheckRow]
    warnings: list[str]
    worst_case: list[WorstCaseRow]
    # For the report, and not part of the public API.
    run: RunRow
    kept_passes: Iterable[Passes] | None = field(default=None, compare=False)
    free_antennas: list[WorstCaseRow] = field(default_factory=list)

    @property
    def decay(self) -> list[DecayRow]:
        """For each satellite with drag, its re-entry or its last altitude."""
        return list(decay_rows(self.scenario))

    def tables(self) -> list[ResultTable]:
        return named_tables(
            summary=self.summary,
            network=self.network,
            ranking=self.ranking,
            worst_case=self.worst_case,
            free_antennas=self.free_antennas,
            checks=self.checks,
            decay=self.decay,
            runs=[self.run],
        )

    def __repr__(self) -> str:
        return self._brief(self.scenario.name, counted(len(self.summary), "row"))


class Store(NamedTuple):
    """What a satellite holds at each event of its link."""

    time_s: Floats
    stored_mbit: Floats


class ContactPlotData(NamedTuple):
    """For a report's pictures: one satellite's network at the first θ."""

    satellite: str
    min_elevation_deg: float
    passes: Passes
    # The start of each whole UTC day, and its contact time.
    day_s: Floats
    contact_s: Floats
    # Rows of start and end.
    gaps_s: Floats
    decay: Decay | None
    store: Store | None


class AntennaPlotData(NamedTuple):
    """For a report's picture: the start of the schedule at the first θ."""

    contacts: Schedule
    unserved: Passes
    window_s: tuple[float, float]


class DailyFigure(NamedTuple):
    """For a report's picture: the worst of a check's figure in each day of the mission."""

    check: CheckRow
    time_s: Floats
    value: Floats


class PassCounts(NamedTuple):
    """For a report's tables: a row for each θ, and a column from each edge to the next."""

    peak_edges_deg: Floats
    by_peak: Floats
    duration_edges_s: Floats
    by_duration: Floats


class AltitudeProfile(NamedTuple):
    """For a report's picture: the worst figures of one orbit, if it kept each of some altitudes."""

    satellite: str
    min_elevation_deg: float
    planned_km: float
    # The lowest and the highest that the mission may fly.
    range_km: tuple[float, float]
    altitude_km: Floats
    longest_gap_s: Floats
    # NaN where the backlog has no end, or there is no store.
    peak_storage_mbit: Floats


def backlog_words(overloaded: Sequence[NetworkRow], satellites: int) -> str:
    worst = max(overloaded, key=lambda row: row["backlog_mbit_per_day"] or 0)
    where = f"θ = {worst['min_elevation_deg']:g}°"
    if satellites > 1:
        count = len({(row["satellite"], row["catalog_id"]) for row in overloaded})
        name = numbered(worst["satellite"], worst["catalog_id"])
        where += f" on {name}, the worst of {count:,}"
    return (
        "more data is made than can be sent, so the backlog grows without end, by "
        f"{data_words(worst['backlog_mbit_per_day'] or 0)} a day at {where}; "
        "no store is large enough"
    )


def antennas_needed(scenario: Scenario, summary: Sequence[SummaryRow]) -> str | None:
    """Say how many antennas the figures count on, at the stations that have no count."""
    uncounted = {station.name for station in scenario.stations if not station.antennas}
    crowded = [row for row in summary if row["station"] in uncounted and row["max_in_view"] > 1]
    if not crowded:
        return None
    most = max(crowded, key=lambda row: row["max_in_view"])
    others = len({row["station"] for row in crowded}) - 1
    elsewhere = f", and more than one at {counted(others, 'other station')}" if others else ""
    return (
        f"these figures count on {most['max_in_view']:,} antennas at {most['station']}{elsewhere}; "
        "give antennas (--antennas N) to share the ones that you have"
    )

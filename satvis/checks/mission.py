"""Checks against the worst case of a whole mission."""

import math
from dataclasses import replace
from typing import NamedTuple

from satvis.base.constants import DAY_S
from satvis.base.wording import short_number
from satvis.checks.counterexample import counterexample
from satvis.checks.outcome import outcome
from satvis.checks.quantities import QUANTITIES, figure_of, is_on_any_24h
from satvis.execution.parallel import Executor
from satvis.mission.cases import Worst
from satvis.mission.worst_case import WorstCase, planned_launch, worst_cases
from satvis.results.rows import CheckRow, Row, WorstCaseRow
from satvis.values.checks import EVERY_STATION, Check
from satvis.values.scenario import Scenario


class _Selected(NamedTuple):
    # With the checked figure under the check's own name.
    row: Row
    worst: Worst
    station: str | None


def why_only_window(check: Check, scenario: Scenario) -> str | None:
    """Give the reason that a check cannot be judged on the mission, or None if it can."""
    if not QUANTITIES[check.quantity].figure:
        return "there is no worst case of this figure"
    if not all(planned_launch(scenario.satellites[o.start], scenario) for o in scenario.orbits()):
        return "no worst case is claimed for a history or an ephemeris"
    if check.station and len(scenario.satellites) > 1:
        return "the worst case is of each satellite, and not of all that a station sees"
    if not math.isfinite(check.bounds()[worse_is_high(check)]):
        return f"the worst case gives only the {'most' if worse_is_high(check) else 'least'}"
    if is_on_any_24h(check) and scenario.mission_end_s - scenario.start_s < DAY_S:
        return "the mission is under a day"
    return None


def worse_is_high(check: Check) -> bool:
    return figure_of(check).more_is_worse


def has_two_bounds(check: Check) -> bool:
    return all(map(math.isfinite, check.bounds()))


class MissionJudge:
    """A scenario's worst cases, each worked out once and when it is first needed."""

    def __init__(self, scenario: Scenario, executor: Executor) -> None:
        self._scenario = scenario
        self._executor = executor
        self._cases: dict[tuple[str | None, tuple[float, ...]], list[WorstCase]] = {}

    def cases(
        self, thresholds_deg: tuple[float, ...], station: str | None = None
    ) -> list[WorstCase]:
        """Give those of the network, or of one station alone."""
        if (station, thresholds_deg) not in self._cases:
            stations = tuple(s for s in self._scenario.stations if station in (None, s.name))
            narrowed = replace(self._scenario, stations=stations, min_elevation_deg=thresholds_deg)
            self._cases[station, thresholds_deg] = worst_cases(narrowed, self._executor)
        return self._cases[station, thresholds_deg]

    def rows(self) -> list[WorstCaseRow]:
        """List the rows of the network's worst cases that were worked out."""
        network = (cases for (station, _), cases in self._cases.items() if station is None)
        # A check may have asked for other thresholds than the scenario's, which come last.
        return [case.row for cases in list(network)[-1:] for case in cases]

    def judge(
        self, check: Check, thresholds_deg: tuple[float, ...], with_example: bool = True
    ) -> CheckRow:
        """Judge the worst case. A failure says when it happens, and can have a counterexample."""
        selected = self._selected(check, thresholds_deg)
        judged = outcome(check, [case.row for case in selected])
        judged["judged_on"] = "mission"
        notes = [case.row["note"] for case in selected if case.row["method"] == "simulation"]
        if not judged["passed"] and selected:
            figure = figure_of(check).name
            worst = max(selected, key=lambda case: case.worst.badness(figure))
            several = len(self._scenario.orbits()) > 1
            notes.insert(0, f"{worst.row['satellite']}, " * several + worst.worst.when)
            if with_example:
                of_figure = replace(check, quantity=figure, station=None, min_elevation_deg=None)
                judged["counterexample"] = counterexample(
                    self._scenario, of_figure, worst.worst, worst.row, worst.station
                )
        notes.append(judged["note"])
        judged["note"] = "; ".join(dict.fromkeys(str(note) for note in notes if note)) or None
        return judged

    def warnings(self, check: Check, thresholds_deg: tuple[float, ...]) -> list[str]:
        """Warn if a check that passed in the window fails in the worst case."""
        judged = self.judge(check, thresholds_deg, with_example=False)
        if judged["passed"]:
            return []
        subject = check.quantity + (f" ({check.station})" if check.station else "")
        figure = "it has no value"
        if judged["margin"] is not None:
            figure = f"it is {short_number(judged['worst'] or 0)} {judged['unit']}"
        return [
            f"the check on {subject} passes in this window, but fails in the worst case, where "
            f"{figure} ({judged['note']}); give mission_days to judge the worst case"
        ]

    def _selected(self, check: Check, thresholds_deg: tuple[float, ...]) -> list[_Selected]:
        figure = figure_of(check).name
        stations = [check.station]
        if check.station == EVERY_STATION:
            stations = [station.name for station in self._scenario.stations]
        selected = []
        for station in stations:
            for row, worst in self.cases(thresholds_deg, station):
                if figure in worst and check.min_elevation_deg in (None, row["min_elevation_deg"]):
                    keys = {"station": station} if station else {}
                    judged_row = {**row, **keys, check.quantity: worst[figure].value}
                    selected.append(_Selected(judged_row, worst[figure], station))
        return selected

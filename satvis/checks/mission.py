"""Checks against the worst case of a whole mission."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.wording import figure_words
from satvis.checks.counterexample import counterexample, failing_example
from satvis.checks.outcome import outcome
from satvis.dynamics.sgp4_elements import geosynchronous_drift_deg_day, station_kept
from satvis.execution.parallel import Executor
from satvis.mission.cases import Reentry, Worst
from satvis.mission.launches import Launch, launches_of
from satvis.mission.worst_case import WorstCase, after_reentry, earliest_reentry, worst_cases
from satvis.results.rows import CheckRow, NetworkRow, Row
from satvis.values.checks import EVERY_STATION, Check
from satvis.values.decay import FLUX_SFU, DragCase, DragRange, steady
from satvis.values.figures import LATENCY, STORAGE, Probe
from satvis.values.orbit import DesignedOrbit, ElementSet, History, Satellite, orbit_label
from satvis.values.quantities import QUANTITIES, figure_of, is_on_any_24h, wants_contact
from satvis.values.scenario import Scenario

# A window after a re-entry is this long at least, so that it holds a whole UTC day.
_AFTER_REENTRY_S = 2 * DAY_S
# The Sun can stay at its high level for about a year.
_SOLAR_MAXIMUM_DAYS = 365


class _Selected(NamedTuple):
    # With the checked figure under the check's own name.
    row: Row
    case: WorstCase
    station: str | None


def why_only_window(check: Check, scenario: Scenario) -> str | None:
    """Give the reason that a check cannot be judged on the mission, or None if it can."""
    if not QUANTITIES[check.quantity].figure:
        return "there is no worst case of this figure"
    if not all(launches_of(scenario.satellites[o.start], scenario) for o in scenario.orbits()):
        return "no worst case is claimed for a history or an ephemeris"
    if check.station and len(scenario.satellites) > 1:
        return "the worst case is of each satellite, and not of all that a station sees"
    more_is_worse = figure_of(check).more_is_worse
    if not math.isfinite(check.bounds()[more_is_worse]):
        return f"the worst case gives only the {'most' if more_is_worse else 'least'}"
    if is_on_any_24h(check) and scenario.mission_end_s - scenario.start_s < DAY_S:
        return "the mission is under a day"
    return None


def has_two_bounds(check: Check) -> bool:
    return all(map(math.isfinite, check.bounds()))


class MissionJudge:
    """A scenario's worst cases, each worked out once and when it is first needed."""

    def __init__(
        self,
        scenario: Scenario,
        executor: Executor,
        window: Sequence[NetworkRow] | None = None,
        outcomes_only: bool = False,
    ) -> None:
        """With `outcomes_only`, the own launch is not simulated, and no failure is explained."""
        self._scenario = scenario
        self._executor = executor
        self._window = window
        self._outcomes_only = outcomes_only
        self._cases: dict[tuple[str | None, tuple[float, ...]], list[WorstCase]] = {}

    def cases(
        self, thresholds_deg: tuple[float, ...], station: str | None = None
    ) -> list[WorstCase]:
        """Give those of the network, or of one station alone."""
        scenario = self._scenario
        stations = tuple(s for s in scenario.stations if station in (None, s.name))
        key = None if len(stations) == len(scenario.stations) else station, thresholds_deg
        if key not in self._cases:
            narrowed = replace(scenario, stations=stations, min_elevation_deg=thresholds_deg)
            window = self._window if key == (None, scenario.min_elevation_deg) else None
            self._cases[key] = worst_cases(
                narrowed, self._executor, window, not self._outcomes_only, self._probes(key[0])
            )
        return self._cases[key]

    def _probes(self, station: str | None) -> list[Probe]:
        """Ask for each checked figure with more lost passes, to see what its check survives."""
        scenario = self._scenario
        probes = []
        for check in scenario.checks if self._is_explained else ():
            is_here = (
                check.station in (station, station and EVERY_STATION) or len(scenario.stations) == 1
            )
            if is_here and not why_only_window(check, scenario):
                figure = figure_of(check)
                bound = figure.badness(check.bounds()[figure.more_is_worse])
                if figure == LATENCY:
                    figure, bound = STORAGE, bound * scenario.link.generation_mbit_s
                probes += [Probe(figure.with_missed(n), bound) for n in self._more_missed]
        return probes

    @property
    def _more_missed(self) -> range:
        return range(self._scenario.link.missed_passes + 1, int(limits.MISSED_PASSES.high) + 1)

    def _survived(self, check: Check, selected: Sequence[_Selected]) -> int:
        """Count the passes that may be missed before a passing check fails."""
        figure = figure_of(check)
        bound = figure.badness(check.bounds()[figure.more_is_worse])
        for count in self._more_missed:
            found = (one.case.worst.get(figure.with_missed(count)) for one in selected)
            if any(not worst or figure.badness(worst.value) > bound for worst in found):
                return count - 1
        return int(limits.MISSED_PASSES.high)

    def network_cases(self) -> list[WorstCase]:
        """List the network's worst cases, if they were worked out."""
        network = [cases for (station, _), cases in self._cases.items() if station is None]
        # A check may have asked for other thresholds than the scenario's, which come last.
        return network[-1] if network else []

    def case_warnings(self) -> list[str]:
        return [text for cases in self._cases.values() for case in cases for text in case.warnings]

    @cached_property
    def reentry(self) -> tuple[str, Reentry] | None:
        """Name the orbit that may end the mission early."""
        found = earliest_reentry(self._scenario) if self._scenario.mission_days else None
        return found and (orbit_label(found[0]), found[1])

    def judge(self, check: Check, thresholds_deg: tuple[float, ...]) -> CheckRow:
        """Judge the worst case. A failure says when it happens, and has a counterexample."""
        selected = self._selected(check, thresholds_deg)
        judged = outcome(check, [one.row for one in selected])
        judged["judged_on"] = "mission"
        notes = [*(one.case.row["note"] for one in selected), judged["note"]]
        ended = [
            (one.case.row["satellite"], one.case.reentry) for one in selected if one.case.reentry
        ]
        if judged["passed"] and ended and wants_contact(check):
            name, reentry = min(ended, key=lambda pair: pair[1].time_s)
            return self._ended_early(check, judged, name, reentry)
        if judged["passed"] and self._is_explained:
            judged["missed_passes_survived"] = self._survived(check, selected)
        if not judged["passed"] and selected:
            figure = figure_of(check)
            found = max(selected, key=lambda one: figure.badness(one.case.worst[figure].value))
            worst = found.case.worst[figure]
            notes.insert(0, self._where(found.case.row["satellite"], worst))
            if self._is_explained:
                notes += self._with_counterexample(judged, check, found)
                notes += self._advice(check, thresholds_deg, worst.launch)
        judged["note"] = _joined(notes)
        return judged

    def unless_ended_early(self, check: Check, judged: CheckRow) -> CheckRow:
        """Fail a check that passed on the window, if it wants what a re-entry takes away."""
        if judged["passed"] and wants_contact(check) and self.reentry:
            return self._ended_early(check, judged, *self.reentry)
        return judged

    def warnings(self, check: Check, thresholds_deg: tuple[float, ...]) -> list[str]:
        """Warn if a check that passed in the window fails in the worst case."""
        judged = self.judge(check, thresholds_deg)
        if judged["passed"]:
            return []
        subject = check.quantity + (f" ({check.station})" if check.station else "")
        figure = "it has no value"
        if judged["margin"] is not None:
            figure = f"it is {figure_words(judged['worst'] or 0, judged['unit'])}"
        return [
            f"the check on {subject} passes in this window, but fails in the worst case, where "
            f"{figure} ({judged['note']}); give mission_days to judge the worst case"
        ]

    @property
    def _is_explained(self) -> bool:
        return bool(self._scenario.mission_days) and not self._outcomes_only

    def _where(self, satellite: str, worst: Worst) -> str:
        return f"{satellite}, {worst.when}" if len(self._scenario.orbits()) > 1 else worst.when

    def _ended_early(self, check: Check, judged: CheckRow, name: str, reentry: Reentry) -> CheckRow:
        scenario = self._scenario
        # A bound on a gap is broken only by a window that is longer than it.
        most = check.bounds()[1]
        is_on_gap = QUANTITIES[check.quantity].missing == "zero" and math.isfinite(most)
        after = after_reentry(reentry, scenario, _AFTER_REENTRY_S + (most if is_on_gap else 0))
        notes = [f"the mission may end early: {self._where(name, after)}, there is no contact"]
        if self._is_explained:
            (example,) = after.examples[0]()
            judged["counterexample"] = counterexample(scenario, check, example, after.when)
            notes += self._advice(check, None, reentry.launch)
        judged["passed"] = False
        judged["margin"] = judged["margin_pct"] = None
        judged["judged_on"] = "mission"
        judged["note"] = _joined(notes)
        return judged

    def _with_counterexample(self, judged: CheckRow, check: Check, found: _Selected) -> list[str]:
        """Give a failed check its counterexample, or else say why it has none."""
        figure = figure_of(check)
        worst = found.case.worst[figure]
        example, value = failing_example(check, worst, found.case.scenario, self._executor)
        if found.case.reentry and not example:
            ended = self._ended_early(check, judged.copy(), "", found.case.reentry)
            judged["counterexample"] = ended["counterexample"]
            return []
        if not example:
            return [
                "no simulation was found that fails, and the nearest gives "
                f"{figure_words(value or 0, figure.unit)}; the worst case errs on the safe side"
            ]
        theta_deg = found.case.row["min_elevation_deg"]
        of_figure = replace(check, quantity=figure.name, station=None, min_elevation_deg=theta_deg)
        judged["counterexample"] = counterexample(
            self._scenario, of_figure, example, worst.when, found.station
        )
        return []

    def _advice(
        self, check: Check, thresholds_deg: tuple[float, ...] | None, launch: Launch
    ) -> Iterator[str]:
        """Name the key that would answer a failure, where it rests on a cautious default.

        With no thresholds, the failure is that of a re-entry.
        """

        def passes(judge: MissionJudge) -> bool:
            return (
                judge.judge(check, thresholds_deg)["passed"]
                if thresholds_deg
                else not judge.reentry
            )

        orbit = launch.orbit
        drifts = geosynchronous_drift_deg_day(orbit) is not None and not orbit.keeps_longitude
        if drifts and orbit.has_longitude:
            yield "it drifts in longitude; give station_keeping if it is kept"
        elif orbit.bstar_per_radius > 0 and (self.reentry or passes(self._with_no_bstar)):
            yield "it falls as its B* says; give station_keeping if its altitude is kept"
        elif self._is_steadily_high(launch) and passes(self._with_mean_activity):
            yield (
                "it fails only if solar activity stays above its mean for the whole mission; "
                "give a forecast with --space-weather"
            )

    def _is_steadily_high(self, launch: Launch) -> bool:
        activity = launch.drag and launch.drag.activity
        is_high = activity and activity.solar_flux and activity.steady_sfu > FLUX_SFU["mean"]
        return bool(is_high and (self._scenario.mission_days or 0) > _SOLAR_MAXIMUM_DAYS)

    @cached_property
    def _with_no_bstar(self) -> "MissionJudge":
        return self._with_satellites(
            station_kept(satellite)
            if isinstance(satellite, DesignedOrbit | ElementSet)
            else satellite
            for satellite in self._scenario.satellites
        )

    @cached_property
    def _with_mean_activity(self) -> "MissionJudge":
        return self._with_satellites(map(_at_most_mean_activity, self._scenario.satellites))

    def _with_satellites(self, satellites: Iterable[Satellite]) -> "MissionJudge":
        scenario = replace(self._scenario, satellites=tuple(satellites))
        return MissionJudge(scenario, self._executor, outcomes_only=True)

    def _selected(self, check: Check, thresholds_deg: tuple[float, ...]) -> list[_Selected]:
        figure = figure_of(check)
        stations = [check.station]
        if check.station == EVERY_STATION:
            stations = [station.name for station in self._scenario.stations]
        selected = []
        for station in stations:
            for case in self.cases(thresholds_deg, station):
                is_wanted = check.min_elevation_deg in (None, case.row["min_elevation_deg"])
                if is_wanted and figure in case.worst:
                    keys = {"station": station} if station else {}
                    row = {**case.row, **keys, check.quantity: case.worst[figure].value}
                    selected.append(_Selected(row, case, station))
        return selected


def _at_most_mean_activity(satellite: Satellite) -> Satellite:
    def calmer(drag: DragCase) -> DragCase:
        is_high = drag.activity.steady_sfu > FLUX_SFU["mean"]
        return drag._replace(activity=steady("mean")) if is_high else drag

    if not (isinstance(satellite, History) and (decay := satellite.decay)):
        return satellite
    drags = DragRange(*map(calmer, decay.worst_case_range))
    return replace(
        satellite, decay=replace(decay, given=calmer(decay.given), worst_case_range=drags)
    )


def _joined(notes: Sequence[str | None]) -> str | None:
    return "; ".join(dict.fromkeys(filter(None, notes))) or None

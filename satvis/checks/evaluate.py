"""The one evaluation of a scenario's checks, which every command and the library call."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from satvis.checks.losses import LossJudge
from satvis.checks.mission import MissionJudge, has_two_bounds, why_only_window
from satvis.checks.outcome import outcome
from satvis.checks.preparing import require_runnable
from satvis.contact.analysis import ContactAnalysis, analyse_contacts, may_overbook
from satvis.contact.kept_altitude import kept_altitude_warnings
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.coverage import GridAnalysis, analyse_grid
from satvis.results.cases import case_of, present
from satvis.results.link import Links
from satvis.results.rows import CheckRow, NetworkRow, Row
from satvis.results.validation import Validation, formula_rows
from satvis.values.checks import IDEAL_QUANTITY, IDEAL_TOLERANCE_S, Check
from satvis.values.link import ALLOWS_FOR, NOT_BOOKED_AGAIN, LostPasses, SharedAntennas
from satvis.values.quantities import (
    QUANTITIES,
    Analysis,
    checks_on,
    figure_of,
    is_on_any_24h,
    is_on_store,
    judges_contacts,
    not_run,
    table_of,
    wants_contact,
)
from satvis.values.scenario import Scenario

_WHOLE_WINDOW = "over the whole window, with no contact after a decay or where there is no data"


class Findings(NamedTuple):
    # Gives the rows of the table with this name.
    rows: Callable[[str], Iterable[Row]]
    warnings: list[str]
    # How these rows differ from those that the command prints.
    remark: str | None = None
    # Those that the analysis always makes of itself.
    implied_checks: tuple[Check, ...] = ()
    # Of contacts: the rows that the worst case counts among its cases.
    network: list[NetworkRow] | None = None


def cross_check_findings(scenario: Scenario, executor: Executor) -> Findings:
    from satvis.comparison.crosscheck import cross_check  # Other checks need not wait for it.

    return of_validation(cross_check(scenario, executor))


def of_validation(validation: Validation) -> Findings:
    thresholds = validation.thresholds
    cases = {case_of(row): row for row in thresholds}

    def rows(table: str) -> Iterator[Row]:
        """A model's or a formula's row also gets the keys of its case."""
        if table == "thresholds":
            yield from thresholds
        elif table == "models":
            yield from ({**cases[case_of(row)], **row} for row in validation.model_rows)
        else:
            for scores in validation.formula_scores:
                for row in formula_rows([scores], thresholds):
                    yield {**cases[case_of(row)], **row, "built_in": scores.built_in}

    has_ideal = any(check.quantity == IDEAL_QUANTITY for check in validation.scenario.checks)
    implies_ideal = not has_ideal and any(row["ideal_s"] is not None for row in thresholds)
    implied = (Check(IDEAL_QUANTITY, IDEAL_TOLERANCE_S),) if implies_ideal else ()
    return Findings(rows, validation.warnings, implied_checks=implied)


def contact_findings(scenario: Scenario, executor: Executor) -> Findings:
    checks = checks_on(scenario.checks, Analysis.CONTACTS)
    by_station = any(table_of(check) == "summary" for check in checks)
    analysis = analyse_contacts(
        scenario,
        executor,
        for_checks=True,
        by_station=by_station,
        any_24h=any(map(is_on_any_24h, checks)),
        is_judged=judges_contacts(checks),
    )
    return of_contacts(analysis)


def of_contacts(analysis: ContactAnalysis) -> Findings:
    rows = analysis.whole_window
    tables: dict[str, Iterable[Row]] = {"network": rows.network, "summary": rows.summary}
    remark = None if analysis.flies_throughout else _WHOLE_WINDOW
    return Findings(tables.__getitem__, analysis.warnings, remark, network=rows.network)


def grid_findings(scenario: Scenario, executor: Executor) -> Findings:
    return of_grid(analyse_grid(scenario, executor, for_checks=True))


def of_grid(grid: GridAnalysis) -> Findings:
    remark = None if grid.flies_throughout else _WHOLE_WINDOW
    return Findings(lambda _: grid.totals(grid.whole_window), grid.warnings, remark)


def link_findings(scenario: Scenario, executor: Executor) -> Findings:
    from satvis.comparison.link import compare_link

    return of_links(compare_link(scenario, executor, for_checks=True))


def of_links(links: Links) -> Findings:
    return Findings(lambda _: links.links, links.warnings)


_RUNNERS: dict[Analysis, Callable[[Scenario, Executor], Findings]] = {
    Analysis.CROSS_CHECK: cross_check_findings,
    Analysis.CONTACTS: contact_findings,
    Analysis.GRID: grid_findings,
    Analysis.LINK: link_findings,
}


class Evaluation(NamedTuple):
    checks: list[CheckRow]
    # About the checks themselves. Each analysis has its own besides.
    warnings: list[str]
    findings: dict[Analysis, Findings]
    mission: MissionJudge

    def all_warnings(self) -> list[str]:
        of_analyses = (text for findings in self.findings.values() for text in findings.warnings)
        return list(dict.fromkeys([*of_analyses, *self.warnings, *self.mission.case_warnings()]))


def evaluate(
    scenario: Scenario,
    executor: Executor = SERIAL,
    analyses: Iterable[Analysis] = tuple(Analysis),
    done: Mapping[Analysis, Findings] | None = None,
    outcomes_only: bool = False,
) -> Evaluation:
    """Judge the checks that `analyses` serve, and run each analysis that they need once.

    `done` holds what the caller has already run on this scenario for tables of its own. With
    `outcomes_only`, no counterexample is made, and no worst case is worked out just to warn of it.
    """
    analyses = tuple(analyses)
    require_runnable(scenario, checks_on(scenario.checks, *analyses))
    judge = _Judge(scenario, executor, dict(done or {}), outcomes_only)
    outcomes = [row for analysis in analyses for row in judge.outcomes(analysis)]
    warnings = [*judge.warnings, *_no_threshold(scenario, analyses)]
    warnings += not_run(scenario.checks, *analyses)
    return Evaluation(outcomes, warnings, judge.findings, judge.mission)


class _Judge:
    def __init__(
        self,
        scenario: Scenario,
        executor: Executor,
        done: dict[Analysis, Findings],
        outcomes_only: bool,
    ) -> None:
        self._scenario = scenario
        self._executor = executor
        self._outcomes_only = outcomes_only
        self.findings = done
        window = done[Analysis.CONTACTS].network if Analysis.CONTACTS in done else None
        self.mission = MissionJudge(scenario, executor, window, outcomes_only)
        self._losses = LossJudge(scenario, executor)
        self.warnings: list[str] = []

    def outcomes(self, analysis: Analysis) -> Iterator[CheckRow]:
        scenario = self._scenario
        checks = checks_on(scenario.checks, analysis)
        thresholds_deg = _thresholds_deg(scenario, checks)
        is_done = analysis in self.findings and {*thresholds_deg} <= {*scenario.min_elevation_deg}
        if not is_done and any(map(self._needs_window, checks)):
            at_thresholds = replace(scenario, min_elevation_deg=thresholds_deg)
            self.findings[analysis] = _RUNNERS[analysis](at_thresholds, self._executor)
        elif checks and not is_done:
            self.warnings += [*scenario.warnings, *kept_altitude_warnings(scenario)]
        implied = self.findings[analysis].implied_checks if analysis in self.findings else ()
        for check in (*implied, *checks):
            if analysis == Analysis.CROSS_CHECK:
                yield self.mission.unless_ended_early(check, self._in_window(check))
            elif analysis == Analysis.LINK:
                yield self._in_window(check)
            else:
                self.warnings += self._losses.warnings(check)
                judged = self._in_window_or_mission(check, thresholds_deg)
                yield self._with_schedule_advice(
                    check, self._losses.with_risk(check, judged, thresholds_deg)
                )

    def _with_schedule_advice(self, check: Check, judged: CheckRow) -> CheckRow:
        scenario = self._scenario
        is_fleet = scenario.is_scheduled and len(scenario.satellites) > 1
        if (
            not judged["passed"]
            and is_on_store(check)
            and is_fleet
            and scenario.schedule_for != "latency"
        ):
            advice = 'the schedule is for the most data; try schedule_for = "latency"'
            judged["note"] = "; ".join(present([judged["note"], advice]))
        return judged

    def _needs_window(self, check: Check) -> bool:
        scenario = self._scenario
        return bool(
            not scenario.mission_days
            or why_only_window(check, scenario)
            or has_two_bounds(check)
            # Only the window tells how many antennas the figures count on.
            or (may_overbook(scenario, is_judged=True) and not self._outcomes_only)
        )

    def _in_window(self, check: Check, remark: str | None = None) -> CheckRow:
        quantity = QUANTITIES[check.quantity]
        found = self.findings[quantity.analysis]
        remarks = "; ".join(present([remark, found.remark])) or None
        judged = outcome(check, found.rows(table_of(check)), remarks)
        is_long = quantity.analysis == Analysis.LINK or (
            quantity.of_long_run and not judged["note"]
        )
        if is_long and self._scenario.mission_days:
            judged["judged_on"] = "mission"
        return judged

    def _with_losses(
        self, check: Check, thresholds_deg: tuple[float, ...], remark: str | None = None
    ) -> CheckRow:
        """Judge the window, with the lost passes that hurt most."""
        judged = self._in_window(check, remark)
        link = self._scenario.link
        if not (link.rule(LostPasses) and wants_contact(check) and self._losses.can_judge(check)):
            return judged
        remarks = [remark, f"{ALLOWS_FOR} {link.rule(LostPasses)}"]
        remarks += [NOT_BOOKED_AGAIN] * bool(link.rule(SharedAntennas))
        rows = self._losses.window_rows(check, thresholds_deg)
        with_losses = outcome(check, rows, "; ".join(present(remarks)))
        return judged if with_losses["passed"] and not judged["passed"] else with_losses

    def _in_window_or_mission(self, check: Check, thresholds_deg: tuple[float, ...]) -> CheckRow:
        reason = why_only_window(check, self._scenario)
        if not self._scenario.mission_days:
            judged = self._with_losses(check, thresholds_deg)
            if judged["passed"] and not (reason or self._outcomes_only):
                self.warnings += self.mission.warnings(check, thresholds_deg)
            return judged
        if reason:
            judged = self._with_losses(check, thresholds_deg, f"judged on the window, as {reason}")
            return self.mission.unless_ended_early(check, judged)
        judged = self.mission.judge(check, thresholds_deg)
        # The worst case tests one bound, so the window must keep to the other.
        if judged["passed"] and has_two_bounds(check):
            in_window = self._in_window(check, "judged on the window, which breaks the other bound")
            worse_high = figure_of(check).more_is_worse
            is_too_high = (in_window["worst"] or 0) > check.bounds()[1]
            if not in_window["passed"] and is_too_high != worse_high:
                return in_window
        return judged


def _thresholds_deg(scenario: Scenario, checks: list[Check]) -> tuple[float, ...]:
    """With no θ in the scenario, a check on contacts or the grid has been given its own."""
    if scenario.thresholds_given or checks_on(checks, Analysis.CROSS_CHECK):
        return scenario.min_elevation_deg
    return tuple(dict.fromkeys(check.min_elevation_deg or 0.0 for check in checks))


def _no_threshold(scenario: Scenario, analyses: tuple[Analysis, ...]) -> list[str]:
    if scenario.thresholds_given or not checks_on(scenario.checks, *analyses):
        return []
    kinds = []
    if checks_on(scenario.checks, Analysis.CONTACTS, Analysis.GRID, Analysis.LINK):
        kinds.append("on contacts, data and the grid are judged at 0°")
    if Analysis.CROSS_CHECK in analyses and checks_on(scenario.checks, Analysis.CROSS_CHECK):
        thetas = ", ".join(f"{theta_deg:g}°" for theta_deg in scenario.min_elevation_deg)
        kinds.append(f"on the formula are judged at {thetas}")
    return [
        f"the scenario gives no min_elevation_deg, so its checks {' and those '.join(kinds)}; "
        "give the elevation that your link needs"
    ]

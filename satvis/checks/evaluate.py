"""The one evaluation of a scenario's checks, which every command and the library call."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from satvis.checks.findings import (
    Findings,
    contact_findings,
    cross_check_findings,
    grid_findings,
)
from satvis.checks.outcome import outcome
from satvis.checks.preparing import require_runnable
from satvis.checks.quantities import Analysis, checks_on, not_run, table_of
from satvis.execution.parallel import SERIAL, Executor
from satvis.results.rows import CheckRow
from satvis.values.checks import Check
from satvis.values.scenario import Scenario

_RUNNERS: dict[Analysis, Callable[[Scenario, Executor], Findings]] = {
    Analysis.CROSS_CHECK: cross_check_findings,
    Analysis.CONTACTS: contact_findings,
    Analysis.GRID: grid_findings,
}


class Evaluation(NamedTuple):
    checks: list[CheckRow]
    # About the checks themselves. Each analysis has its own besides.
    warnings: list[str]
    findings: dict[Analysis, Findings]

    def all_warnings(self) -> list[str]:
        own = (text for findings in self.findings.values() for text in findings.warnings)
        return list(dict.fromkeys([*own, *self.warnings]))


def evaluate(
    scenario: Scenario,
    executor: Executor = SERIAL,
    analyses: Iterable[Analysis] = tuple(Analysis),
    done: Mapping[Analysis, Findings] | None = None,
) -> Evaluation:
    """Judge the checks that `analyses` serve, and run each analysis that they need once.

    `done` holds what the caller has already run on this scenario for tables of its own.
    """
    analyses = tuple(analyses)
    require_runnable(scenario, checks_on(scenario.checks, *analyses))
    findings = dict(done or {})
    outcomes = []
    for analysis in analyses:
        checks = checks_on(scenario.checks, analysis)
        thresholds_deg = _thresholds_deg(scenario, checks)
        is_done = analysis in findings and set(thresholds_deg) <= set(scenario.min_elevation_deg)
        if checks and not is_done:
            own = replace(scenario, min_elevation_deg=thresholds_deg)
            findings[analysis] = _RUNNERS[analysis](own, executor)
        if found := findings.get(analysis):
            for check in (*found.implied_checks, *checks):
                outcomes.append(outcome(check, found.rows(table_of(check)), found.remark))
    warnings = [*_no_threshold(scenario, analyses), *not_run(scenario.checks, *analyses)]
    return Evaluation(outcomes, warnings, findings)


def _thresholds_deg(scenario: Scenario, checks: list[Check]) -> tuple[float, ...]:
    """With no θ in the scenario, a check on contacts or the grid has been given its own."""
    if scenario.thresholds_given or checks_on(checks, Analysis.CROSS_CHECK):
        return scenario.min_elevation_deg
    return tuple(dict.fromkeys(check.min_elevation_deg or 0.0 for check in checks))


def _no_threshold(scenario: Scenario, analyses: tuple[Analysis, ...]) -> list[str]:
    if scenario.thresholds_given or not checks_on(scenario.checks, *analyses):
        return []
    kinds = []
    if checks_on(scenario.checks, Analysis.CONTACTS, Analysis.GRID):
        kinds.append("on contacts, data and the grid are judged at 0°")
    if Analysis.CROSS_CHECK in analyses and checks_on(scenario.checks, Analysis.CROSS_CHECK):
        thetas = ", ".join(f"{theta_deg:g}°" for theta_deg in scenario.min_elevation_deg)
        kinds.append(f"on the formula are judged at {thetas}")
    return [
        f"the scenario gives no min_elevation_deg, so its checks {' and those '.join(kinds)}; "
        "give the elevation that your link needs"
    ]

"""The runs of one scenario that end in checks. The commands and the library both call these."""

from collections.abc import Sequence
from dataclasses import replace

from satvis.base import limits
from satvis.checks.evaluate import evaluate, of_contacts, of_grid, of_links, of_validation
from satvis.checks.preparing import require_runnable, require_simulable
from satvis.comparison.provenance import provenance
from satvis.contact.analysis import analyse_contacts, short_for_a_store
from satvis.execution.parallel import SERIAL, Executor
from satvis.mission.worst_case import is_cheap
from satvis.planning.coverage import analyse_grid
from satvis.results.cases import present
from satvis.results.contacts import Contacts, backlog_words
from satvis.results.coverage import Coverage
from satvis.results.estimates import Estimates
from satvis.results.link import Links
from satvis.results.validation import Validation
from satvis.values.formula import Formula
from satvis.values.quantities import Analysis, checks_on, is_on_store, judges_contacts, not_run
from satvis.values.scenario import Scenario


def require_validatable(scenario: Scenario) -> None:
    """Refuse what `validate` would fail on later, before any work is done."""
    from satvis.comparison.crosscheck import require_within_limits

    require_within_limits(scenario)
    require_runnable(scenario, scenario.checks)


def validate(scenario: Scenario, executor: Executor = SERIAL) -> Validation:
    """Cross-check the formulas, and judge the checks on them and on contacts."""
    from satvis.comparison.crosscheck import cross_check  # The other runs need not wait for it.

    require_validatable(scenario)
    validation = cross_check(scenario, executor)
    done = {Analysis.CROSS_CHECK: of_validation(validation)}
    evaluation = evaluate(
        scenario, executor, (Analysis.CROSS_CHECK, Analysis.CONTACTS, Analysis.LINK), done
    )
    warnings = [*validation.warnings, *evaluation.warnings, *evaluation.mission.case_warnings()]
    warnings = list(dict.fromkeys(warnings))
    warnings += _not_scored(scenario.link_formulas, "link")
    if any(map(is_on_store, scenario.checks)):
        warnings += short_for_a_store(scenario)
    return replace(validation, checks=evaluation.checks, warnings=warnings)


def contacts(
    scenario: Scenario, executor: Executor = SERIAL, keep_passes: bool = False
) -> Contacts:
    """Sum up the contacts, and judge the checks on them. A report needs `keep_passes`."""
    scenario = replace(scenario, engine=scenario.engine or "fast")
    require_runnable(scenario, checks_on(scenario.checks, Analysis.CONTACTS, Analysis.LINK))
    require_simulable(scenario)
    is_judged = judges_contacts(scenario.checks)
    analysis = analyse_contacts(scenario, executor, keep_passes=keep_passes, is_judged=is_judged)
    done = {Analysis.CONTACTS: of_contacts(analysis)}
    evaluation = evaluate(scenario, executor, (Analysis.CONTACTS, Analysis.LINK), done)
    if scenario.mission_days or scenario.uncertainty or is_cheap(scenario):
        evaluation.mission.cases(scenario.min_elevation_deg)
    cases = evaluation.mission.network_cases()
    worst_case = [case.row for case in cases]
    rows = analysis.with_positions
    warnings = evaluation.all_warnings()
    if overloaded := [row for row in rows.network if row["backlog_mbit_per_day"]]:
        warnings.insert(0, backlog_words(overloaded, len(scenario.satellites)))
    if scenario.mission_days or scenario.uncertainty:
        reasons = dict.fromkeys(row["note"] for row in worst_case if not row["method"])
        warnings += [f"no worst case is claimed, as {reason}" for reason in reasons]
    if not rows.ranking:
        warnings.append(f"more than {limits.RANKED_STATIONS} stations are not ranked")
    return Contacts(
        scenario=scenario,
        summary=rows.summary,
        network=rows.network,
        ranking=rows.ranking,
        checks=evaluation.checks,
        warnings=warnings,
        run=provenance(scenario),
        worst_case=worst_case,
        free_antennas=present(case.with_free_antennas for case in cases),
        kept_passes=analysis.kept_passes,
    )


def coverage(scenario: Scenario, executor: Executor = SERIAL) -> Coverage:
    """Set the cap formula beside a simulated grid, and judge the checks on the grid."""
    from satvis.comparison.coverage import compare_coverage

    scenario = replace(scenario, engine=scenario.engine or "fast")
    require_runnable(scenario, checks_on(scenario.checks, Analysis.GRID))
    grid = analyse_grid(scenario, executor)
    done = {Analysis.GRID: of_grid(grid)}
    evaluation = evaluate(scenario, executor, done, done)
    warnings = evaluation.all_warnings()
    return replace(compare_coverage(grid), checks=evaluation.checks, warnings=warnings)


def link(scenario: Scenario, executor: Executor = SERIAL) -> Links:
    """Set the textbook's link beside the greatest figures, and judge the checks on those."""
    from satvis.comparison.link import compare_link

    require_runnable(scenario, checks_on(scenario.checks, Analysis.LINK))
    links = compare_link(scenario, executor)
    done = {Analysis.LINK: of_links(links)}
    evaluation = evaluate(scenario, executor, done, done)
    warnings = [*evaluation.all_warnings(), *_not_scored(scenario.formulas, "validate")]
    return replace(links, checks=evaluation.checks, warnings=warnings)


def _not_scored(formulas: Sequence[Formula], command: str) -> list[str]:
    return [
        f"the formula for {f.quantity} is not scored here; satvis {command} does that"
        for f in formulas
    ]


def estimate(scenario: Scenario, executor: Executor = SERIAL) -> Estimates:
    """Estimate each case with no propagation, and warn that no check is run."""
    from satvis.planning import estimates

    result = estimates.estimate(scenario, executor)
    return replace(result, warnings=[*result.warnings, *not_run(scenario.checks)])

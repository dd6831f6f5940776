"""`passes --summary`: the contact figures, and the scenario's checks on them."""

from dataclasses import replace
from typing import NamedTuple

from satvis.base import limits
from satvis.checks.outcome import WHOLE_WINDOW, outcome, require_check
from satvis.comparison.provenance import provenance
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.contacts import ContactRows, contact_rows
from satvis.planning.pass_search import PassSearch, search_passes
from satvis.results.contacts import Contacts, backlog_words
from satvis.results.rows import CheckRow, NetworkRow, Row
from satvis.values.checks import CONTACT_QUANTITIES, NETWORK_QUANTITIES, Check, checks_on, not_run
from satvis.values.scenario import Scenario


def contacts(scenario: Scenario, executor: Executor) -> Contacts:
    scenario = replace(scenario, engine=scenario.engine or "fast")
    scenario.require_link_days(limits.STREAMED_LINK_DAYS)
    checks = checks_on(scenario.checks, CONTACT_QUANTITIES)
    for check in checks:
        require_check(check, scenario)
    search = search_passes(scenario, executor)
    rows = contact_rows(scenario, search.blocks, search.valid_intervals_s)
    warnings = [*search.warnings, *short_for_a_store(scenario)]
    warnings += not_run(scenario.checks, CONTACT_QUANTITIES)
    if overloaded := [row for row in rows.network if row["backlog_mbit_per_day"]]:
        warnings.insert(0, backlog_words(overloaded, len(scenario.satellites)))
    if not rows.ranking:
        warnings.append(f"more than {limits.RANKED_STATIONS} stations are not ranked")

    # The rows cover only the time with positions. A check judges all that was asked for.
    if checks and not _flies_throughout(scenario, search):
        outcomes = contact_checks(scenario, executor).outcomes
    else:
        outcomes = [_outcome(check, rows, remark=None) for check in checks]
    return Contacts(scenario, *rows, outcomes, warnings, provenance(scenario))


class ContactChecks(NamedTuple):
    outcomes: list[CheckRow]
    network: list[NetworkRow]
    warnings: list[str]


def contact_checks(scenario: Scenario, executor: Executor = SERIAL) -> ContactChecks:
    """Over the whole window, and without the work that only the tables of `contacts` need."""
    search = search_passes(scenario, executor)
    checks = checks_on(scenario.checks, CONTACT_QUANTITIES)
    by_station = not all(map(_is_of_network, checks))
    rows = contact_rows(scenario, search.blocks, ranked=False, by_station=by_station)
    remark = None if _flies_throughout(scenario, search) else WHOLE_WINDOW
    outcomes = [_outcome(check, rows, remark) for check in checks]
    return ContactChecks(outcomes, rows.network, [*search.warnings, *short_for_a_store(scenario)])


def short_for_a_store(scenario: Scenario) -> list[str]:
    """A low orbit's longest gap comes once in a turn of the Earth."""
    if not scenario.generation_rate_mbit_s or scenario.days >= 1:
        return []
    return [
        "the window is under a day, which is too short to size a store or to tell whether the "
        "data gets down; give more --days"
    ]


def _flies_throughout(scenario: Scenario, search: PassSearch) -> bool:
    return all(
        spans_s == [(scenario.start_s, scenario.end_s)] for spans_s in search.valid_intervals_s
    )


def _is_of_network(check: Check) -> bool:
    return check.station is None and check.quantity in NETWORK_QUANTITIES


def _outcome(check: Check, rows: ContactRows, remark: str | None) -> CheckRow:
    selected: list[Row] = [*rows.network] if _is_of_network(check) else [*rows.summary]
    # To have no gap is the best result, not a missing one.
    filled = ({**row, "longest_gap_s": row["longest_gap_s"] or 0.0} for row in selected)
    return outcome(check, filled, remark)

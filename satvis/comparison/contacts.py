"""`passes --summary`: the contact figures, and the scenario's checks on them."""

from dataclasses import replace

from satvis.base import limits
from satvis.comparison.checks import contact_checks, outcome, require_check
from satvis.comparison.provenance import provenance
from satvis.execution.parallel import Executor
from satvis.planning.contacts import ContactRows, contact_rows
from satvis.planning.pass_search import search_passes
from satvis.results.contacts import Contacts
from satvis.results.rows import CheckRow, Row
from satvis.values.scenario import NETWORK_QUANTITIES, Check, Scenario


def contacts(scenario: Scenario, executor: Executor) -> Contacts:
    scenario = replace(scenario, engine=scenario.engine or "fast")
    scenario.require_link_days(limits.STREAMED_LINK_DAYS)
    for check in contact_checks(scenario):
        require_check(check, scenario)
    warnings, blocks, flown_s = search_passes(scenario, executor)
    rows = contact_rows(scenario, blocks, flown_s)
    if not rows.ranking:
        warnings.append(f"more than {limits.RANKED_STATIONS} stations are not ranked")
    checks = [_outcome(check, rows) for check in contact_checks(scenario)]
    return Contacts(scenario, *rows, checks, warnings, provenance(scenario))


def _outcome(check: Check, rows: ContactRows) -> CheckRow:
    of_network = check.station is None and check.quantity in NETWORK_QUANTITIES
    selected: list[Row] = [*rows.network] if of_network else [*rows.summary]
    # To have no gap is the best result, not a missing one.
    return outcome(
        check, ({**row, "longest_gap_s": row["longest_gap_s"] or 0.0} for row in selected)
    )

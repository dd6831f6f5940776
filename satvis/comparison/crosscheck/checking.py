"""Fourth, check: the scenario's checks on all that was found."""

from dataclasses import dataclass

from satvis.checks.outcome import run_checks
from satvis.comparison.contacts import contact_checks
from satvis.comparison.crosscheck.extending import Compared
from satvis.execution.parallel import SERIAL, Executor
from satvis.results.rows import CheckRow
from satvis.values.checks import CONTACT_QUANTITIES, checks_on


@dataclass(frozen=True, slots=True, kw_only=True)
class Checked:
    compared: Compared
    checks: list[CheckRow]


def check(compared: Compared, executor: Executor = SERIAL) -> Checked:
    given = compared.scored.simulated.given
    checks = run_checks(
        given.checks, compared.thresholds, compared.scored.models, compared.formulas
    )
    if checks_on(given.checks, CONTACT_QUANTITIES):
        # These need a search of their own: with the pass filters, and not cut into stages.
        checks += contact_checks(given, executor).outcomes
    return Checked(compared=compared, checks=checks)

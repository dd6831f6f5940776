"""`validate`: the formulas and the simulation, side by side, for every case of a scenario."""

from satvis.base import limits
from satvis.comparison.crosscheck.extending import long_run
from satvis.comparison.crosscheck.judging import judge
from satvis.comparison.crosscheck.scoring import score
from satvis.comparison.crosscheck.simulating import simulate
from satvis.comparison.scoring.formulas import require_own_names
from satvis.execution.parallel import SERIAL, Executor
from satvis.results.validation import Validation
from satvis.values.scenario import Scenario


def cross_check(scenario: Scenario, executor: Executor = SERIAL) -> Validation:
    """Run the four stages in turn. The scenario's checks are left to `checks/`."""
    require_within_limits(scenario)
    simulated = simulate(scenario, executor)
    scored = score(simulated, executor)
    compared = long_run(scored, executor)
    return judge(compared)


def require_within_limits(scenario: Scenario) -> None:
    """Refuse what would fail later, before any work is done."""
    require_own_names(scenario.formulas)
    scenario.require_cases()
    scenario.require_link_days(limits.STORED_LINK_DAYS)

"""`validate`: the formulas and the simulation, side by side, for every case of a scenario."""

from satvis.analytic.ranges import CIRCULAR
from satvis.base import limits
from satvis.comparison.crosscheck.extending import Compared, long_run
from satvis.comparison.crosscheck.scoring import score
from satvis.comparison.crosscheck.simulating import Simulated, simulate
from satvis.comparison.provenance import provenance
from satvis.comparison.scoring.formulas import formula_totals, require_own_names
from satvis.comparison.scoring.thresholds import overview
from satvis.comparison.verdict import verdict_on
from satvis.comparison.verdict.caveats import starting_figure
from satvis.contact.kept_altitude import kept_altitude_warnings
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.estimates import orbit_warnings
from satvis.results.validation import Validation
from satvis.values.link import DATA_RULES, RULES, VIEW_RULES, Masks, Refraction
from satvis.values.scenario import Scenario, unused_settings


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


def judge(compared: Compared) -> Validation:
    scored = compared.scored
    scenario = scored.simulated.scenario
    given = scored.simulated.given
    verdict = verdict_on(
        compared.thresholds,
        scored.models,
        scored.budget,
        compared.formulas,
        given.tolerance_pct,
        on_decay=starting_figure(given),
    )
    return Validation(
        scenario=given,
        thresholds=compared.thresholds,
        model_rows=scored.models,
        budget_rows=scored.budget,
        checks=[],
        verdict=verdict,
        warnings=_warnings(scored.simulated),
        overview=overview(compared.thresholds),
        model_totals=scored.model_totals,
        pass_table=scored.simulated.all_passes(),
        run=provenance(scenario),
        formula_scores=compared.formulas,
        formula_totals=list(formula_totals(compared.formulas, compared.thresholds)),
        ageing=scored.ageing,
        staged=scenario,
    )


def _warnings(simulated: Simulated) -> list[str]:
    scenario = simulated.scenario
    warnings = [
        *scenario.warnings,
        *simulated.warnings,
        *kept_altitude_warnings(simulated.given),
        *orbit_warnings([orbit.scenario for orbit in simulated.orbits], CIRCULAR),
        *_unmodelled(scenario),
        *unused_settings(scenario, "the cross-check", (*VIEW_RULES, *DATA_RULES)),
    ]
    if len(scenario.satellites) > len(simulated.given.satellites):
        warnings.append(
            "the altitude changes over the window, so it is judged in stages; a pass that spans "
            "two is clipped in both"
        )
    return warnings


def _unmodelled(scenario: Scenario) -> list[str]:
    warnings = []
    if names := scenario.link.unheeded([kind for kind in RULES if kind not in (Masks, Refraction)]):
        warnings.append(
            f"the formulas and the models leave out {names}, so their errors include it; the "
            "estimate does not"
        )
    if scenario.world != "sgp4":
        warnings.append(
            f"the models and the estimate leave out the choice of the {scenario.world} world, so "
            "their errors include it"
        )
    return warnings

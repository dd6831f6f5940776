"""`validate`: the formulas and the simulation, side by side, for every case of a scenario."""

from dataclasses import replace
from functools import partial

from satvis.analytic.ranges import CIRCULAR
from satvis.base import limits
from satvis.comparison.checks import contact_checks, require_check, run_checks
from satvis.comparison.contacts import contacts
from satvis.comparison.orbits import OrbitResult, groups_of, validate_group
from satvis.comparison.provenance import provenance
from satvis.comparison.scoring.formulas import (
    Geometry,
    formula_totals,
    require_own_names,
    score_formulas,
)
from satvis.comparison.scoring.models import model_names
from satvis.comparison.scoring.scores import Score, score_row
from satvis.comparison.scoring.thresholds import overview
from satvis.comparison.verdict import judge
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.cases import mean_orbit, orbit_scenarios, staged
from satvis.planning.estimates import orbit_warnings
from satvis.results.packed import PackedRows
from satvis.results.rows import ModelFigures
from satvis.results.validation import Validation
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

# From this many cases on, rows are packed.
_MANY_CASES = 5000


def require_validatable(scenario: Scenario) -> None:
    require_own_names(scenario.formulas)
    for check in scenario.checks:
        require_check(check, scenario)
    scenario.require_cases()
    scenario.require_link_days(limits.STORED_LINK_DAYS)


def validate(scenario: Scenario, executor: Executor = SERIAL) -> Validation:
    require_validatable(scenario)
    given, scenario = scenario, replace(staged(scenario), engine=scenario.engine or "skyfield")
    scenario.require_cases()
    names = model_names(scenario)
    # Formulas are scored here afterwards: a Python function may not survive the way to a worker.
    orbits = orbit_scenarios(replace(scenario, formulas=(), settings=(), warnings=()))
    groups, pack = list(groups_of(orbits)), len(orbits) * len(scenario.views()) > _MANY_CASES
    if len(orbits) == 1:
        results = validate_group(names, pack, orbits, executor)
    else:
        parts = executor.map(partial(validate_group, names, pack), groups, len(groups))
        results = [result for part in parts for result in part]
    thresholds = [row for result in results for row in result.thresholds]
    models = PackedRows.joined(result.models for result in results)
    budget = PackedRows.joined(result.budget for result in results)
    passes = Passes.concatenate(
        [
            replace(result.passes, satellite=result.passes.satellite + orbit.start)
            for result, orbit in zip(results, scenario.orbits(), strict=True)
        ]
    )
    warnings = [
        *scenario.warnings,
        *simulation_warnings(given, _lifetimes(given, results)),
        *dict.fromkeys(text for result in results for text in result.warnings),
        *orbit_warnings(orbits, CIRCULAR),
    ]
    warnings += _unmodelled(scenario) + scenario.unused_filters("the cross-check")
    if len(scenario.satellites) > len(given.satellites):
        warnings.append(
            "the altitude changes over the window, so the results are for stages, each named by "
            "its start; a pass that spans two is clipped in both"
        )
    shapes = [mean_orbit(orbit.satellites[0], orbit) for orbit in orbits]
    sights = [(s.latitude_deg, s.limit_deg(theta_deg)) for s, theta_deg in scenario.views()]
    cases = [Geometry(shape, *view) for shape in shapes for view in sights]
    formulas = list(score_formulas(scenario.formulas, cases, thresholds))
    checks = run_checks(scenario.checks, thresholds, models, formulas)
    if contact_checks(given):
        checks += contacts(given, executor).checks
    return Validation(
        scenario,
        thresholds,
        models,
        budget,
        checks,
        judge(thresholds, models, budget, formulas, scenario.tolerance_pct),
        warnings,
        overview(thresholds),
        [_model_total(name, results) for name in names],
        passes[passes.time_order()],
        provenance(scenario),
        formulas,
        list(formula_totals(formulas, thresholds)),
        [part for result in results for part in result.ageing],
    )


def _lifetimes(scenario: Scenario, results: list[OrbitResult]) -> list[Lifetime]:
    """Over the whole window, also for satellites that were run on a part of it."""
    if any(satellite.evolves for satellite in scenario.satellites):
        return Plan(scenario).lifetimes
    return [life for result in results for life in result.lifetimes]


def _unmodelled(scenario: Scenario) -> list[str]:
    effects = {
        "the horizon mask": any(station.horizon for station in scenario.stations),
        "refraction": scenario.refraction,
    }
    warnings = []
    if names := " and ".join(name for name, present in effects.items() if present):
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


def _model_total(model: str, results: list[OrbitResult]) -> ModelFigures:
    scores = [result.scores[model] for result in results if model in result.scores]
    if not scores:
        return next(row for row in results[0].models if row["model"] == model)
    return score_row(model, Score.pooled(scores))

"""`validate`: the formulas and the simulation, side by side, for every case of a scenario."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np

from satvis import limits
from satvis.analytic import paper
from satvis.analytic.long_run import perigee_matters
from satvis.analytic.models import MODELS
from satvis.analytic.ranges import CIRCULAR
from satvis.comparison.budget import budget_rows, longest_by_step
from satvis.comparison.checks import contact_checks, require_check, run_checks
from satvis.comparison.contacts import contacts
from satvis.comparison.errors import difference
from satvis.comparison.formulas import Geometry, formula_totals, require_own_names, score_formulas
from satvis.comparison.luck import case_estimate, window_figures
from satvis.comparison.models import SGP4, model_names, score_models, score_sgp4
from satvis.comparison.provenance import provenance
from satvis.comparison.scores import Score, score_row
from satvis.comparison.thresholds import overview, threshold_figures
from satvis.comparison.verdict import judge
from satvis.constants import DAY_S
from satvis.orbit import Ephemeris, History
from satvis.parallel import SERIAL, Executor
from satvis.passes import Passes
from satvis.planning.cases import case_keys, mean_orbit, orbit_scenarios, spells, staged
from satvis.planning.contacts import figure
from satvis.planning.estimates import orbit_warnings, views
from satvis.results.figures import Ageing
from satvis.results.rows import BudgetRow, ModelFigures, ModelRow, RunKeys, ThresholdRow
from satvis.results.validation import Validation
from satvis.scenario import Scenario
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.run.overhead import overhead_passes_s
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.simulation.run.warnings import simulation_warnings

_FEWEST_GROUPS = 4
_CASES_A_GROUP = 400


@dataclass(frozen=True, slots=True)
class _OrbitResult:
    thresholds: list[ThresholdRow]
    models: list[ModelRow]
    budget: list[BudgetRow]
    scores: dict[str, Score]
    passes: Passes
    lifetimes: list[Lifetime]
    ageing: list[Ageing]
    warnings: list[str]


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
    groups = list(_groups(orbits))
    if len(orbits) == 1:
        results = _validate_group(names, orbits, executor)
    else:
        parts = executor.map(partial(_validate_group, names), groups, len(groups))
        results = [result for part in parts for result in part]
    thresholds = [row for result in results for row in result.thresholds]
    models = [row for result in results for row in result.models]
    budget = [row for result in results for row in result.budget]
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


def _lifetimes(scenario: Scenario, results: list[_OrbitResult]) -> list[Lifetime]:
    """Over the whole window, also for satellites that were run on a part of it."""
    if any(isinstance(satellite, History | Ephemeris) for satellite in scenario.satellites):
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


def _model_total(model: str, results: list[_OrbitResult]) -> ModelFigures:
    scores = [result.scores[model] for result in results if model in result.scores]
    if not scores:
        return next(row for row in results[0].models if row["model"] == model)
    return score_row(model, Score.pooled(scores))


def _groups(orbits: list[Scenario]) -> Iterator[list[Scenario]]:
    """Orbits with one window are simulated together, which spreads the cost of each step."""
    # Small enough that a few dozen orbits still keep several workers busy.
    size = min(
        max(len(orbits) // _FEWEST_GROUPS, 1), max(_CASES_A_GROUP // len(orbits[0].views()), 1)
    )
    for _, run in groupby(orbits, lambda orbit: (orbit.start_s, orbit.end_s)):
        same = list(run)
        yield from (same[first : first + size] for first in range(0, len(same), size))


def _validate_group(
    models: list[str], orbits: list[Scenario], executor: Executor = SERIAL
) -> list[_OrbitResult]:
    together = replace(orbits[0], satellites=tuple(s for orbit in orbits for s in orbit.satellites))
    plan = Plan(together)
    passes = all_passes(plan, executor)
    limits_deg = list(dict.fromkeys(s.limit_deg(theta_deg) for s, theta_deg in together.views()))
    altitudes_km = [mean_orbit(orbit.satellites[0], orbit).altitude_km for orbit in orbits]
    ideal_s = overhead_passes_s(
        [max(km, limits.FORMULA_ALTITUDE_KM.low) for km in altitudes_km], limits_deg, plan.engine
    )
    results, first = [], 0
    for orbit, own_s in zip(orbits, ideal_s, strict=True):
        last = first + len(orbit.satellites)
        own = passes[np.flatnonzero((passes.satellite >= first) & (passes.satellite < last))]
        own = replace(own, satellite=own.satellite - first)
        overhead_s = dict(zip(limits_deg, map(figure, own_s), strict=True))
        results.append(_validate_orbit(models, orbit, own, plan.lifetimes[first:last], overhead_s))
        first = last
    return results


def _validate_orbit(
    models: list[str],
    scenario: Scenario,
    passes: Passes,
    lifetimes: list[Lifetime],
    ideal_s: dict[float, float | None],
) -> _OrbitResult:
    limits_deg = [station.limit_deg(theta_deg) for station, theta_deg in scenario.views()]
    cases = passes.by_view(scenario)
    flown_s = [life.flown_s(scenario.start_s, scenario.end_s) for life in lifetimes]
    days = sum(last_s - first_s for spans_s in flown_s for first_s, last_s in spans_s) / DAY_S
    orbit = mean_orbit(scenario.satellites[0], scenario)
    analytic_s: dict[float, float] = {}
    possible_s = {}
    if orbit.altitude_km > limits.FORMULA_ALTITUDE_KM.low:
        each_deg = list(dict.fromkeys(limits_deg))
        formula = paper.duration_s(orbit.altitude_km, each_deg).tolist()
        analytic_s = dict(zip(each_deg, formula, strict=True))
        possible_s = longest_by_step(scenario, flown_s[0])
    scores, ageing, warnings = score_models(scenario, cases, flown_s), [], list[str]()
    if sgp4 := score_sgp4(scenario, cases, flown_s[0]):
        scores[SGP4], ageing, warnings = sgp4[0], [sgp4[1]], sgp4[2]
    reasons = {model.name: model.range.why_not(orbit) for model in MODELS}

    totals = {model: Score.pooled(by_case) for model, by_case in scores.items()}
    result = _OrbitResult([], [], [], totals, passes, lifetimes, ageing, warnings)
    stretches = spells(scenario.satellites, flown_s[0])
    for k, (case, view) in enumerate(zip(case_keys(scenario), views(scenario), strict=True)):
        estimate = case_estimate(view, stretches) if view and stretches else None
        keys: RunKeys = {"scenario": scenario.name, **case}
        formula_s, overhead_s = (
            analytic_s.get(limits_deg[k]),
            ideal_s[limits_deg[k]] if analytic_s else None,
        )
        figures = threshold_figures(
            scenario, cases[k], days, formula_s, estimate.run if estimate else None
        )
        steps = budget_rows(
            keys, {step: by_case_s[k] for step, by_case_s in possible_s.items()}, figures
        )
        # The level before the steps `window` and `mean`.
        longest_s = steps[-3]["duration_s"] if possible_s else None
        if view and perigee_matters(orbit):
            longest_s = None  # It holds only for today's perigee.
        row: ThresholdRow = {
            **keys,
            "altitude_km": orbit.altitude_km,
            "analytic_s": formula_s,
            "ideal_s": overhead_s,
            "ideal_error_s": difference(formula_s, overhead_s),
            **figures,
            "limit_deg": limits_deg[k],
            **window_figures(figures, days, estimate, longest_s),
        }
        result.thresholds.append(row)
        for model in models:
            score = scores[model][k] if model in scores else None
            errors = score_row(model, score, reasons.get(model, "no element set is paired with it"))
            result.models.append({**keys, **errors})
        result.budget.extend(steps)
    return result

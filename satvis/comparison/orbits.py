"""The cross-check of single orbits: the work that `validate` shares out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from satvis.analytic import paper
from satvis.analytic.long_run import perigee_matters
from satvis.analytic.models import MODELS
from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.comparison.errors import difference
from satvis.comparison.luck import case_estimate, window_figures
from satvis.comparison.scoring.budget import budget_rows, longest_by_step
from satvis.comparison.scoring.models import SGP4, score_models, score_sgp4
from satvis.comparison.scoring.scores import Score, score_row
from satvis.comparison.scoring.thresholds import threshold_figures
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.cases import case_keys, mean_orbit, orbit_pieces
from satvis.planning.contacts import figure
from satvis.planning.estimates import views
from satvis.results.packed import PackedRows
from satvis.results.pictures import Ageing
from satvis.results.rows import BudgetRow, ModelRow, RunKeys, ThresholdRow
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.run.overhead import overhead_passes_s
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

_FEWEST_GROUPS = {"fast": 2, "skyfield": 16}
_CASES_A_GROUP = 400


@dataclass(frozen=True, slots=True)
class OrbitResult:
    thresholds: list[ThresholdRow]
    models: PackedRows[ModelRow]
    budget: PackedRows[BudgetRow]
    scores: dict[str, Score]
    passes: Passes
    lifetimes: list[Lifetime]
    ageing: list[Ageing]
    warnings: list[str]


def groups_of(orbits: list[Scenario]) -> Iterator[list[Scenario]]:
    """Orbits with one window are simulated together, which spreads the cost of each step."""
    # Small enough that a few dozen orbits still keep several workers busy.
    size = min(
        max(len(orbits) // _FEWEST_GROUPS[orbits[0].engine or "fast"], 1),
        max(_CASES_A_GROUP // len(orbits[0].views()), 1),
    )
    for _, run in groupby(orbits, lambda orbit: (orbit.start_s, orbit.end_s)):
        same = list(run)
        yield from (same[first : first + size] for first in range(0, len(same), size))


def validate_group(
    models: list[str], pack: bool, orbits: list[Scenario], executor: Executor = SERIAL
) -> list[OrbitResult]:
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
        results.append(
            _validate_orbit(models, pack, orbit, own, plan.lifetimes[first:last], overhead_s)
        )
        first = last
    return results


def _validate_orbit(
    models: list[str],
    pack: bool,
    scenario: Scenario,
    passes: Passes,
    lifetimes: list[Lifetime],
    ideal_s: dict[float, float | None],
) -> OrbitResult:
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
    thresholds, model_rows, budget = list[ThresholdRow](), list[ModelRow](), list[BudgetRow]()
    pieces = orbit_pieces(scenario.satellites, flown_s[0])
    for k, (case, view) in enumerate(zip(case_keys(scenario), views(scenario), strict=True)):
        estimate = case_estimate(view, pieces) if view and pieces else None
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
        thresholds.append(row)
        for model in models:
            score = scores[model][k] if model in scores else None
            errors = score_row(model, score, reasons.get(model, "no element set is paired with it"))
            model_rows.append({**keys, **errors})
        budget.extend(steps)
    packed = PackedRows.of(model_rows, pack), PackedRows.of(budget, pack)
    return OrbitResult(thresholds, *packed, totals, passes, lifetimes, ageing, warnings)

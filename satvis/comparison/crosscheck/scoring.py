"""Second, score: the paper's figure and each model against the window's passes."""

from dataclasses import dataclass
from functools import partial

from satvis.analytic import paper
from satvis.analytic.models import MODELS
from satvis.comparison.crosscheck.sharing import for_each_orbit
from satvis.comparison.crosscheck.simulating import Simulated, SimulatedOrbit, above_ground
from satvis.comparison.scoring.budget import budget_rows
from satvis.comparison.scoring.models import model_names, score_models
from satvis.comparison.scoring.scores import SGP4, Score, score_paired, score_row
from satvis.comparison.scoring.thresholds import pass_figures, status_of
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.cases import case_keys
from satvis.results.pictures import Ageing
from satvis.results.rows import BudgetRow, ModelFigures, ModelRow, PassFigures, RunKeys
from satvis.results.validation import PackedRows

# From this many cases on, rows are packed to save memory.
_MANY_CASES = 5000


@dataclass(frozen=True, slots=True, kw_only=True)
class ScoredCase:
    keys: RunKeys
    limit_deg: float
    ideal_s: float | None
    figures: PassFigures
    status: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Scored:
    simulated: Simulated
    # For each orbit.
    cases: list[list[ScoredCase]]
    models: PackedRows[ModelRow]
    budget: PackedRows[BudgetRow]
    # For each model, over all cases.
    model_totals: list[ModelFigures]
    ageing: list[Ageing]


@dataclass(frozen=True, slots=True, kw_only=True)
class _ScoredOrbit:
    cases: list[ScoredCase]
    models: PackedRows[ModelRow]
    budget: PackedRows[BudgetRow]
    # By model, over this orbit's cases.
    totals: dict[str, Score]
    ageing: Ageing | None


def score(simulated: Simulated, executor: Executor = SERIAL) -> Scored:
    scenario = simulated.scenario
    models = model_names(scenario)
    pack = len(simulated.orbits) * len(scenario.views()) > _MANY_CASES
    work = partial(_score_orbit, models, pack)
    orbits = for_each_orbit(work, simulated.orbits, scenario, executor)
    return Scored(
        simulated=simulated,
        cases=[orbit.cases for orbit in orbits],
        models=PackedRows.joined(orbit.models for orbit in orbits),
        budget=PackedRows.joined(orbit.budget for orbit in orbits),
        model_totals=[_model_total(model, orbits) for model in models],
        ageing=[orbit.ageing for orbit in orbits if orbit.ageing],
    )


def _score_orbit(models: list[str], pack: bool, orbit: SimulatedOrbit) -> _ScoredOrbit:
    scenario = orbit.scenario
    by_case = orbit.passes.by_view(scenario)
    scores = score_models(scenario, by_case, orbit.valid_intervals_s)
    ageing = None
    if orbit.paired:
        scores[SGP4], ageing = score_paired(
            orbit.paired, scenario, by_case, orbit.valid_intervals_s[0]
        )

    analytic_s = _papers_figures_s(orbit)
    limits_deg = scenario.limits_deg()
    cases: list[ScoredCase] = []
    budget: list[BudgetRow] = []
    for k, (case, passes) in enumerate(zip(case_keys(scenario), by_case, strict=True)):
        keys: RunKeys = {"scenario": scenario.name, **case}
        figures = pass_figures(passes, orbit.days, analytic_s.get(limits_deg[k]))
        possible_s = {step: by_case_s[k] for step, by_case_s in orbit.possible_s.items()}
        budget += budget_rows(keys, possible_s, figures)
        cases.append(
            ScoredCase(
                keys=keys,
                limit_deg=limits_deg[k],
                ideal_s=orbit.ideal_s.get(limits_deg[k]),
                figures=figures,
                status=status_of(scenario, passes),
            )
        )
    return _ScoredOrbit(
        cases=cases,
        models=PackedRows.of(_model_rows(models, scores, cases, orbit), pack),
        budget=PackedRows.of(budget, pack),
        totals={model: Score.pooled(case_scores) for model, case_scores in scores.items()},
        ageing=ageing,
    )


def _papers_figures_s(orbit: SimulatedOrbit) -> dict[float, float]:
    """By limit."""
    if not above_ground(orbit.mean_orbit):
        return {}
    limits_deg = list(dict.fromkeys(orbit.scenario.limits_deg()))
    durations_s = paper.duration_s(orbit.mean_orbit.altitude_km, limits_deg)
    return dict(zip(limits_deg, durations_s.tolist(), strict=True))


def _model_rows(
    models: list[str],
    scores: dict[str, list[Score]],
    cases: list[ScoredCase],
    orbit: SimulatedOrbit,
) -> list[ModelRow]:
    why_not = {model.name: model.range.why_not(orbit.mean_orbit) for model in MODELS}
    why_not[SGP4] = "no element set is paired with it"
    rows: list[ModelRow] = []
    for k, case in enumerate(cases):
        for model in models:
            score = scores[model][k] if model in scores else None
            rows.append({**case.keys, **score_row(model, score, why_not[model])})
    return rows


def _model_total(model: str, orbits: list[_ScoredOrbit]) -> ModelFigures:
    scores = [orbit.totals[model] for orbit in orbits if model in orbit.totals]
    if not scores:
        return next(row for row in orbits[0].models if row["model"] == model)
    return score_row(model, Score.pooled(scores))

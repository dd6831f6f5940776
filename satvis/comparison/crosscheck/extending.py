"""Third, the long run: each case's figures beyond the window, and the formulas against both."""

from dataclasses import dataclass
from typing import NamedTuple

from satvis.analytic.ranges import kind_name
from satvis.comparison.crosscheck.scoring import Scored, ScoredCase
from satvis.comparison.crosscheck.sharing import for_each_orbit
from satvis.comparison.scoring.formulas import Geometry, score_formulas
from satvis.comparison.scoring.thresholds import estimated_figures, long_run_errors, window_figures
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.case_estimates import case_estimates, long_run_claim
from satvis.planning.cases import mean_orbit
from satvis.results.cases import difference
from satvis.results.rows import ThresholdRow
from satvis.results.validation import FormulaScores
from satvis.values.passes import Spans
from satvis.values.scenario import Scenario


@dataclass(frozen=True, slots=True, kw_only=True)
class Compared:
    scored: Scored
    thresholds: list[ThresholdRow]
    formulas: list[FormulaScores]


class _Orbit(NamedTuple):
    """Without its passes, which need not travel to a worker again."""

    scenario: Scenario
    valid_intervals_s: Spans
    days: float
    cases: list[ScoredCase]


def long_run(scored: Scored, executor: Executor = SERIAL) -> Compared:
    scenario = scored.simulated.scenario
    simulated = scored.simulated.orbits
    orbits = [
        _Orbit(orbit.scenario, orbit.valid_intervals_s[0], orbit.days, cases)
        for orbit, cases in zip(simulated, scored.cases, strict=True)
    ]
    thresholds = [row for rows in for_each_orbit(_rows, orbits, scenario, executor) for row in rows]
    geometries = [
        Geometry(orbit.mean_orbit, station.latitude_deg, station.limit_deg(theta_deg))
        for orbit in simulated
        for station, theta_deg in scenario.views()
    ]
    formulas = list(score_formulas(scenario.formulas, geometries, thresholds))
    return Compared(scored=scored, thresholds=thresholds, formulas=formulas)


def _rows(orbit: _Orbit) -> list[ThresholdRow]:
    scenario = orbit.scenario
    mean = mean_orbit(scenario.satellites[0], scenario)
    other_world = None
    if scenario.world != "sgp4":
        other_world = f"it is worked out for the sgp4 world, not the {scenario.world} world"
    estimates = case_estimates(scenario, orbit.valid_intervals_s, other_world)
    return [
        {
            **case.keys,
            "altitude_km": mean.altitude_km,
            "analytic_s": case.figures["analytic_s"],
            "ideal_s": case.ideal_s,
            "ideal_error_s": difference(case.figures["analytic_s"], case.ideal_s),
            **case.figures,
            **estimated_figures(case.figures, estimate.average),
            "status": case.status,
            "limit_deg": case.limit_deg,
            **window_figures(case.figures, orbit.days, estimate),
            **long_run_errors(case.figures, estimate.long_run),
            **long_run_claim(estimate.long_run, scenario),
            "orbit_kind": kind_name(mean),
        }
        for case, estimate in zip(orbit.cases, estimates, strict=True)
    ]

"""Third, the long run: each case's figures beyond the window, and the formulas against both."""

from dataclasses import dataclass
from typing import NamedTuple

from satvis.analytic.estimate.node_average import perigee_matters
from satvis.comparison.crosscheck.scoring import Scored, ScoredCase
from satvis.comparison.crosscheck.sharing import for_each_orbit
from satvis.comparison.errors import difference
from satvis.comparison.luck import case_estimate, window_figures
from satvis.comparison.scoring.formulas import Geometry, score_formulas
from satvis.comparison.scoring.thresholds import estimated_figures
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.cases import mean_orbit, orbit_pieces
from satvis.planning.estimates import views
from satvis.results.formula_scores import FormulaScores
from satvis.results.rows import ThresholdRow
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
    flown_s: Spans
    days: float
    cases: list[ScoredCase]


def long_run(scored: Scored, executor: Executor = SERIAL) -> Compared:
    scenario = scored.simulated.scenario
    simulated = scored.simulated.orbits
    orbits = [
        _Orbit(orbit.scenario, orbit.flown_s[0], orbit.days, cases)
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
    altitude_km = mean_orbit(scenario.satellites[0], scenario).altitude_km
    pieces = orbit_pieces(scenario.satellites, orbit.flown_s)
    rows: list[ThresholdRow] = []
    for case, view in zip(orbit.cases, views(scenario), strict=True):
        estimate = case_estimate(view, pieces) if view and pieces else None
        # The longest possible pass holds only for today's perigee.
        possible_s = None if view and perigee_matters(view.orbit) else case.possible_s
        rows.append(
            {
                **case.keys,
                "altitude_km": altitude_km,
                "analytic_s": case.figures["analytic_s"],
                "ideal_s": case.ideal_s,
                "ideal_error_s": difference(case.figures["analytic_s"], case.ideal_s),
                **case.figures,
                **estimated_figures(case.figures, estimate.run if estimate else None),
                "status": case.status,
                "limit_deg": case.limit_deg,
                **window_figures(case.figures, orbit.days, estimate, possible_s),
            }
        )
    return rows

"""Scoring each model on each complete pass of a one-orbit scenario."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from satvis.analytic import paper
from satvis.analytic.models import MODELS
from satvis.analytic.models.model import DurationModel, PassModel, Predicted
from satvis.analytic.window import OrbitsPiece
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.comparison.scoring.scores import Score, duration_score, matched_score
from satvis.planning.cases import mean_orbit, orbit_pieces
from satvis.results.pictures import Ageing
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario

# Element sets, where an ephemeris is the truth.
SGP4 = "sgp4"
SGP4_NOTE = f"'{SGP4}' flies the element sets, and its passes are matched by time."


def model_names(scenario: Scenario) -> list[str]:
    paired = any(satellite.paired for satellite in scenario.satellites)
    return [*(model.name for model in MODELS), *([SGP4] if paired else [])]


def score_models(
    scenario: Scenario, cases: list[Passes], flown_s: list[Spans]
) -> dict[str, list[Score]]:
    """A score for each case, from each model that applies to the orbit."""
    orbit = mean_orbit(scenario.satellites[0], scenario)
    pieces = orbit_pieces(scenario.satellites[:1], [(scenario.start_s, scenario.end_s)])
    # The complete passes of all cases at once, and where each case's begin.
    passes = Passes.concatenate(cases)
    whole = passes[passes.complete]
    case = whole.station * len(scenario.min_elevation_deg) + whole.threshold
    limit_deg, cuts = (
        np.take(_limits_deg(scenario), case),
        case.searchsorted(range(len(cases) + 1)).tolist(),
    )
    scores = {}
    for model in MODELS:
        if model.range.why_not(orbit):
            continue
        if isinstance(model, PassModel):
            scores[model.name] = _prediction_scores(model, scenario, cases, flown_s)
        else:
            scores[model.name] = _duration_scores(model, pieces, whole, limit_deg, cuts)
    return scores


def _limits_deg(scenario: Scenario) -> list[float]:
    return [station.limit_deg(theta_deg) for station, theta_deg in scenario.views()]


def _usable(model: DurationModel | PassModel, pieces: list[OrbitsPiece]) -> list[OrbitsPiece]:
    """The last set before a re-entry can lie outside a model's range."""
    return [piece for piece in pieces if not model.range.why_not(piece.orbits[0])]


def _duration_scores(
    model: DurationModel,
    pieces: list[OrbitsPiece],
    passes: Passes,
    limit_deg: Floats,
    cuts: list[int],
) -> list[Score]:
    pieces = _usable(model, pieces)
    owner = np.searchsorted([piece.start_s for piece in pieces[1:]], passes.rise_s)
    model_s, simulated_s, peak_deg = (
        np.empty(len(passes)),
        passes.duration_s,
        passes.peak_elevation_deg,
    )
    for index, (_, _, (orbit,)) in enumerate(pieces):
        mine = owner == index
        model_s[mine] = model.duration_s(orbit, limit_deg[mine], peak_deg[mine])
    return [
        duration_score(model_s[a:b], simulated_s[a:b], peak_deg[a:b], limit_deg[a:b])
        for a, b in pairwise(cuts)
    ]


def _prediction_scores(
    model: PassModel, scenario: Scenario, cases: list[Passes], flown_s: list[Spans]
) -> list[Score]:
    parts: list[list[Score]] = [[] for _ in cases]
    period_s = float(paper.period_s(mean_orbit(scenario.satellites[0], scenario).altitude_km))
    for index, satellite in enumerate(scenario.satellites):
        pieces = _usable(model, orbit_pieces([satellite], flown_s[index]))
        if not pieces:
            continue
        predictions = predicted_passes(model, scenario, pieces, period_s)
        for scores, passes, predicted, limit_deg in zip(
            parts, cases, predictions, _limits_deg(scenario), strict=True
        ):
            mine = passes[passes.satellite == index] if len(scenario.satellites) > 1 else passes
            scores.append(matched_score(mine, predicted, limit_deg, flown_s[index], period_s))
    return [Score.pooled(scores) for scores in parts]


def predicted_passes(
    model: PassModel, scenario: Scenario, pieces: Sequence[OrbitsPiece], period_s: float
) -> list[Predicted]:
    """For each case. Each pass is from the orbit that serves at its middle."""
    # Past both ends, so that a pass near one is predicted whole.
    found = [
        model.predict(
            orbit, scenario.stations, scenario.min_elevation_deg, a - period_s, b + period_s
        )
        for a, b, (orbit,) in pieces
    ]
    if len(found) == 1:
        return found[0]
    changes_s = [piece.start_s for piece in pieces[1:]]
    merged = []
    for parts in zip(*found, strict=True):
        columns = np.hstack(parts)
        source = np.repeat(np.arange(len(parts)), [len(part.rise_s) for part in parts])
        merged.append(
            Predicted(*columns[:, np.searchsorted(changes_s, columns[:2].mean(0)) == source])
        )
    return merged


def score_sgp4(
    scenario: Scenario, cases: list[Passes], flown_s: Spans
) -> tuple[list[Score], Ageing, list[str]] | None:
    """With the age of the set at each scored pass, and warnings; None if no set is paired."""
    paired = scenario.satellites[0].paired
    if not paired:
        return None
    kind = kind_of(paired)
    period_s = 2 * np.pi / kind.mean_motion_rad_s()
    own = replace(scenario, satellites=(paired,))
    plan = Plan(replace(own, start_s=own.start_s - period_s, end_s=own.end_s + period_s))
    scores = []
    for passes, theirs, limit_deg in zip(
        cases, all_passes(plan).by_view(own), _limits_deg(own), strict=True
    ):
        predicted = Predicted(theirs.rise_s, theirs.set_s, theirs.peak_elevation_deg)
        scores.append(matched_score(passes, predicted, limit_deg, flown_s, period_s))
    total, used = Score.pooled(scores), kind.element_pieces(own.start_s, own.end_s)
    owner = np.searchsorted([piece.start_s for piece in used[1:]], total.rise_s)
    age_s = total.rise_s - np.array([piece.elements.epoch_s for piece in used])[owner]
    ageing = Ageing(age_s / DAY_S, total.rise_error_s, total.error_pct)
    return scores, ageing, simulation_warnings(own, plan.lifetimes)

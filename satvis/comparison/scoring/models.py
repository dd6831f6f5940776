"""Scoring each model on each complete pass of a one-orbit scenario."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from satvis.analytic import paper
from satvis.analytic.estimate.window import OrbitsPiece
from satvis.analytic.models import MODELS
from satvis.analytic.models.model import DurationModel, PassModel, Predicted
from satvis.base.arrays import Floats
from satvis.comparison.scoring.scores import SGP4, Score, duration_score, matched_score
from satvis.planning.cases import mean_orbit, orbit_pieces
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario


def model_names(scenario: Scenario) -> list[str]:
    paired = any(satellite.paired for satellite in scenario.satellites)
    return [*(model.name for model in MODELS), *([SGP4] if paired else [])]


def score_models(
    scenario: Scenario, cases: list[Passes], valid_intervals_s: list[Spans]
) -> dict[str, list[Score]]:
    """A score for each case, from each model that applies to the orbit."""
    orbit = mean_orbit(scenario.satellites[0], scenario)
    pieces = orbit_pieces(scenario.satellites[:1], [(scenario.start_s, scenario.end_s)])
    # The complete passes of all cases at once, and where each case's begin.
    passes = Passes.concatenate(cases)
    whole = passes[passes.complete]
    case = whole.station * len(scenario.min_elevation_deg) + whole.threshold
    limit_deg = np.take(scenario.limits_deg(), case)
    cuts = case.searchsorted(range(len(cases) + 1)).tolist()
    scores = {}
    for model in MODELS:
        if model.range.why_not(orbit):
            continue
        if isinstance(model, PassModel):
            scores[model.name] = _prediction_scores(model, scenario, cases, valid_intervals_s)
        else:
            scores[model.name] = _duration_scores(model, pieces, whole, limit_deg, cuts)
    return scores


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
    simulated_s = passes.duration_s
    peak_deg = passes.peak_elevation_deg
    model_s = np.empty(len(passes))
    for index, piece in enumerate(pieces):
        mine = owner == index
        model_s[mine] = model.duration_s(piece.orbits[0], limit_deg[mine], peak_deg[mine])
    return [
        duration_score(model_s[a:b], simulated_s[a:b], peak_deg[a:b], limit_deg[a:b])
        for a, b in pairwise(cuts)
    ]


def _prediction_scores(
    model: PassModel, scenario: Scenario, cases: list[Passes], valid_intervals_s: list[Spans]
) -> list[Score]:
    parts: list[list[Score]] = [[] for _ in cases]
    period_s = float(paper.period_s(mean_orbit(scenario.satellites[0], scenario).altitude_km))
    for index, satellite in enumerate(scenario.satellites):
        pieces = _usable(model, orbit_pieces([satellite], valid_intervals_s[index]))
        if not pieces:
            continue
        predictions = predicted_passes(model, scenario, pieces, period_s)
        for scores, passes, predicted, limit_deg in zip(
            parts, cases, predictions, scenario.limits_deg(), strict=True
        ):
            mine = passes[passes.satellite == index] if len(scenario.satellites) > 1 else passes
            scores.append(
                matched_score(mine, predicted, limit_deg, valid_intervals_s[index], period_s)
            )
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

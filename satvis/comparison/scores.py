"""Scoring each model on each complete pass."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from satvis.analytic import paper
from satvis.analytic.models import MODELS
from satvis.analytic.models.model import DurationModel, PassModel, Predicted
from satvis.arrays import Bools, Floats
from satvis.comparison.matching import match_by_time
from satvis.passes import Passes
from satvis.planning.cases import mean_orbit
from satvis.results.rows import ModelFigures
from satvis.results.validation import GRAZING_DEG
from satvis.scenario import Scenario

# Less than the time between two passes, and more than drag moves one in a week.
_MATCH_SHARE_OF_PERIOD = 0.25


@dataclass(frozen=True, slots=True)
class Score:
    """A model's error on each matched pass, and the passes on which the two sides differ."""

    error_pct: Floats
    grazing_error_s: Floats
    # Whether each missed or extra pass is grazing.
    missed: Bools
    extra: Bools

    @classmethod
    def pooled(cls, scores: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(s, f.name) for s in scores]) for f in fields(cls)))


def score_row(model: str, score: Score | None, reason: str | None = None) -> ModelFigures:
    """With no score the model is not applicable, for `reason`."""
    median_pct, p95_pct, max_pct = _spread(score.error_pct if score else np.empty(0))
    median_s, _, max_s = _spread(score.grazing_error_s if score else np.empty(0))
    return {
        "model": model,
        "matched": len(score.error_pct) + len(score.grazing_error_s) if score else None,
        "missed": len(score.missed) if score else None,
        "extra": len(score.extra) if score else None,
        "median_abs_error_pct": median_pct,
        "p95_abs_error_pct": p95_pct,
        "max_abs_error_pct": max_pct,
        "grazing_matched": len(score.grazing_error_s) if score else None,
        "grazing_missed": int(score.missed.sum()) if score else None,
        "grazing_extra": int(score.extra.sum()) if score else None,
        "grazing_median_abs_error_s": median_s,
        "grazing_max_abs_error_s": max_s,
        "note": None if score else f"not applicable: {reason}",
    }


def _spread(errors: Floats) -> Sequence[float | None]:
    """Median, 95th percentile and largest size."""
    if not len(errors):
        return None, None, None
    ranks = (len(errors) - 1) * np.array([0.5, 0.95, 1])
    return list(np.interp(ranks, np.arange(len(errors)), np.sort(np.abs(errors))).tolist())


def score_models(
    scenario: Scenario, cases: list[Passes], spans_s: list[tuple[float, float]]
) -> dict[str, list[Score]]:
    """A score for each case of a one-orbit scenario, from each model that applies to the orbit.

    `spans_s` is the part of the window in which each satellite could be simulated.
    """
    orbit = mean_orbit(scenario.satellites[0], scenario)
    scores = {}
    for model in MODELS:
        if model.range.why_not(orbit):
            continue
        if isinstance(model, PassModel):
            scores[model.name] = _prediction_scores(model, scenario, cases, spans_s)
        else:
            scores[model.name] = _duration_scores(model, scenario, cases)
    return scores


def _duration_scores(model: DurationModel, scenario: Scenario, cases: list[Passes]) -> list[Score]:
    orbit, none = mean_orbit(scenario.satellites[0], scenario), np.empty(0, np.bool_)
    scores = []
    for (station, theta_deg), passes in zip(scenario.views(), cases, strict=True):
        whole, limit_deg = passes[passes.complete], station.limit_deg(theta_deg)
        model_s = model.duration_s(orbit, limit_deg, whole.peak_elevation_deg)
        scores.append(Score(*_errors(model_s, whole, limit_deg), none, none))
    return scores


def _grazing(peak_deg: Floats, limit_deg: float) -> Bools:
    return peak_deg < limit_deg + GRAZING_DEG


def _errors(model_s: Floats, passes: Passes, limit_deg: float) -> tuple[Floats, Floats]:
    grazing = _grazing(passes.peak_elevation_deg, limit_deg)
    error_s = model_s - passes.duration_s
    return (100 * error_s / passes.duration_s)[~grazing], error_s[grazing]


def _prediction_scores(
    model: PassModel, scenario: Scenario, cases: list[Passes], spans_s: list[tuple[float, float]]
) -> list[Score]:
    parts: list[list[Score]] = [[] for _ in cases]
    for index, satellite in enumerate(scenario.satellites):
        orbit = mean_orbit(satellite, scenario)
        period_s = float(paper.period_s(orbit.altitude_km))
        # Past both ends, so that a pass near one is predicted whole.
        window_s = scenario.start_s - period_s, scenario.end_s + period_s
        predictions = model.predict(orbit, scenario.stations, scenario.min_elevation_deg, *window_s)
        for scores, (station, theta_deg), passes, predicted in zip(
            parts, scenario.views(), cases, predictions, strict=True
        ):
            mine, limit_deg = passes[passes.satellite == index], station.limit_deg(theta_deg)
            scores.append(_matched(mine, predicted, limit_deg, spans_s[index], period_s))
    return [Score.pooled(scores) for scores in parts]


def _matched(
    passes: Passes,
    predicted: Predicted,
    limit_deg: float,
    span_s: tuple[float, float],
    period_s: float,
) -> Score:
    ours, theirs = match_by_time(
        (passes.rise_s + passes.set_s) / 2,
        (predicted.rise_s + predicted.set_s) / 2,
        _MATCH_SHARE_OF_PERIOD * period_s,
    )
    # A clipped pass is not scored, but its prediction is not an extra one either.
    whole = passes.complete[ours]
    model_s = (predicted.set_s - predicted.rise_s)[theirs[whole]]
    missed = passes.complete
    missed[ours] = False
    extra = (predicted.rise_s > span_s[0]) & (predicted.set_s < span_s[1])
    extra[theirs] = False
    return Score(
        *_errors(model_s, passes[ours[whole]], limit_deg),
        _grazing(passes.peak_elevation_deg[missed], limit_deg),
        _grazing(predicted.peak_elevation_deg[extra], limit_deg),
    )

"""A model's errors on single passes, and their figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from satvis.analytic.models.model import Predicted
from satvis.base.arrays import Bools, Floats, Ints
from satvis.base.constants import DAY_S
from satvis.results.pictures import Ageing
from satvis.results.rows import ModelFigures
from satvis.results.validation import GRAZING_DEG
from satvis.simulation.propagation.kind import ElementsPiece
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario

# Less than the time between two passes, and more than drag moves one in a week.
_MATCH_SHARE_OF_PERIOD = 0.25
_NONE = np.empty(0)
_NO_FLAGS = np.empty(0, np.bool_)
SGP4 = "sgp4"
SGP4_NOTE = f"'{SGP4}' flies the element sets, and its passes are matched by time."


def match_by_time(ours_s: Floats, theirs_s: Floats, within_s: float) -> tuple[Ints, Ints]:
    """Indices of the pairs that are each other's nearest and close enough. Both lists ascend."""
    if not len(ours_s) or not len(theirs_s):
        return np.empty(0, np.intp), np.empty(0, np.intp)
    partner = _nearest(ours_s, theirs_s)
    back = _nearest(theirs_s, ours_s)
    mutual = back[partner] == np.arange(len(ours_s))
    paired = np.flatnonzero(mutual & (np.abs(theirs_s[partner] - ours_s) <= within_s))
    return paired, partner[paired]


def _nearest(times_s: Floats, among_s: Floats) -> Ints:
    return np.asarray(np.searchsorted((among_s[:-1] + among_s[1:]) / 2, times_s))


@dataclass(frozen=True, slots=True)
class Score:
    """A model's error on each matched pass, and the passes on which the two sides differ."""

    error_pct: Floats
    grazing_error_s: Floats
    # Whether each missed or extra pass is grazing.
    missed: Bools
    extra: Bools
    # Of a model that predicts its own passes, for those that do not graze.
    rise_s: Floats
    rise_error_s: Floats

    @classmethod
    def pooled(cls, scores: Sequence[Self]) -> Self:
        if len(scores) == 1:
            return scores[0]
        scores = scores or [cls(_NONE, _NONE, _NO_FLAGS, _NO_FLAGS, _NONE, _NONE)]
        return cls(*(np.concatenate([getattr(s, f.name) for s in scores]) for f in fields(cls)))


def score_row(model: str, score: Score | None, reason: str | None = None) -> ModelFigures:
    """With no score the model is not applicable, for `reason`."""
    median_pct, p95_pct, max_pct = _spread(score.error_pct if score else _NONE)
    median_s, _, max_s = _spread(score.grazing_error_s if score else _NONE)
    median_rise_s, p95_rise_s, max_rise_s = _spread(score.rise_error_s if score else _NONE)
    return {
        "model": model,
        "matched": len(score.error_pct) + len(score.grazing_error_s) if score else None,
        "missed": len(score.missed) if score else None,
        "extra": len(score.extra) if score else None,
        "median_abs_error_pct": median_pct,
        "p95_abs_error_pct": p95_pct,
        "max_abs_error_pct": max_pct,
        "grazing_matched": len(score.grazing_error_s) if score else None,
        "grazing_missed": int(np.count_nonzero(score.missed)) if score else None,
        "grazing_extra": int(np.count_nonzero(score.extra)) if score else None,
        "grazing_median_abs_error_s": median_s,
        "grazing_max_abs_error_s": max_s,
        "note": None if score else f"not applicable: {reason}",
        "median_abs_rise_error_s": median_rise_s,
        "p95_abs_rise_error_s": p95_rise_s,
        "max_abs_rise_error_s": max_rise_s,
    }


def _spread(errors: Floats) -> Sequence[float | None]:
    """Median, 95th percentile and largest size."""
    if not len(errors):
        return None, None, None
    sizes = np.abs(errors)
    last = len(errors) - 1
    sizes.sort()

    def at(rank: float) -> float:
        low = sizes.item(int(rank))
        return float(low + rank % 1 * (sizes.item(math.ceil(rank)) - low))

    return at(0.5 * last), at(0.95 * last), sizes.item(last)


def _grazing(peak_deg: Floats, limit_deg: Floats | float) -> Bools:
    return peak_deg < limit_deg + GRAZING_DEG


def duration_score(
    model_s: Floats, simulated_s: Floats, peak_deg: Floats, limit_deg: Floats | float
) -> Score:
    grazing = _grazing(peak_deg, limit_deg)
    error_s = model_s - simulated_s
    error_pct = (100 * error_s / simulated_s)[~grazing]
    return Score(error_pct, error_s[grazing], _NO_FLAGS, _NO_FLAGS, _NONE, _NONE)


def matched_score(
    passes: Passes,
    predicted: Predicted,
    limit_deg: float,
    valid_intervals_s: Spans,
    period_s: float,
) -> Score:
    """`valid_intervals_s` are the spans in which `passes` were looked for."""
    ours, theirs = match_by_time(
        (passes.rise_s + passes.set_s) / 2,
        (predicted.rise_s + predicted.set_s) / 2,
        _MATCH_SHARE_OF_PERIOD * period_s,
    )
    missed = passes.complete
    # A clipped pass is not scored, but its prediction is not an extra one either.
    whole = missed[ours]
    missed[ours] = False
    extra = np.zeros(len(predicted.rise_s), bool)
    for start_s, end_s in valid_intervals_s:
        extra |= (predicted.rise_s > start_s) & (predicted.set_s < end_s)
    extra[theirs] = False

    ours = ours[whole]
    theirs = theirs[whole]
    peak_deg = passes.peak_elevation_deg[ours]
    rise_s = passes.rise_s[ours]
    model_s = predicted.set_s[theirs] - predicted.rise_s[theirs]
    durations = duration_score(model_s, passes.set_s[ours] - rise_s, peak_deg, limit_deg)
    steep = ~_grazing(peak_deg, limit_deg)
    return Score(
        durations.error_pct,
        durations.grazing_error_s,
        _grazing(passes.peak_elevation_deg[missed], limit_deg),
        _grazing(predicted.peak_elevation_deg[extra], limit_deg),
        rise_s[steep],
        (predicted.rise_s[theirs] - rise_s)[steep],
    )


@dataclass(frozen=True, slots=True)
class PairedPasses:
    passes: Passes
    period_s: float
    pieces: list[ElementsPiece]
    warnings: list[str]


class PairedScores(NamedTuple):
    by_case: list[Score]
    ageing: Ageing


def paired_passes(scenario: Scenario) -> PairedPasses | None:
    """Of the element sets that are paired with a one-orbit scenario's satellite, if any are."""
    paired = scenario.satellites[0].paired
    if not paired:
        return None
    kind = kind_of(paired)
    period_s = math.tau / kind.mean_motion_rad_s()
    on_elements = replace(scenario, satellites=(paired,))
    # Past both ends, so that a pass near one is found whole.
    plan = Plan(
        replace(
            on_elements, start_s=on_elements.start_s - period_s, end_s=on_elements.end_s + period_s
        )
    )
    pieces = kind.element_pieces(on_elements.start_s, on_elements.end_s)
    return PairedPasses(
        all_passes(plan), period_s, pieces, simulation_warnings(on_elements, plan.lifetimes)
    )


def score_paired(
    paired: PairedPasses, scenario: Scenario, cases: list[Passes], valid_intervals_s: Spans
) -> PairedScores:
    scores = []
    for passes, theirs, limit_deg in zip(
        cases, paired.passes.by_view(scenario), scenario.limits_deg(), strict=True
    ):
        predicted = Predicted(theirs.rise_s, theirs.set_s, theirs.peak_elevation_deg)
        scores.append(
            matched_score(passes, predicted, limit_deg, valid_intervals_s, paired.period_s)
        )
    total = Score.pooled(scores)
    owner = np.searchsorted([piece.start_s for piece in paired.pieces[1:]], total.rise_s)
    epochs_s = np.array([piece.elements.epoch_s for piece in paired.pieces])
    age_days = (total.rise_s - epochs_s[owner]) / DAY_S
    return PairedScores(scores, Ageing(age_days, total.rise_error_s, total.error_pct))

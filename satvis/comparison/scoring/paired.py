"""SGP4 as one more model, where an ephemeris is the truth and has element sets paired with it."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from satvis.analytic.models.model import Predicted
from satvis.base.constants import DAY_S
from satvis.comparison.scoring.scores import Score, matched_score
from satvis.results.pictures import Ageing
from satvis.simulation.propagation.kind import ElementsPiece
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario

SGP4 = "sgp4"
SGP4_NOTE = f"'{SGP4}' flies the element sets, and its passes are matched by time."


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
    own = replace(scenario, satellites=(paired,))
    # Past both ends, so that a pass near one is found whole.
    plan = Plan(replace(own, start_s=own.start_s - period_s, end_s=own.end_s + period_s))
    pieces = kind.element_pieces(own.start_s, own.end_s)
    return PairedPasses(
        all_passes(plan), period_s, pieces, simulation_warnings(own, plan.lifetimes)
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

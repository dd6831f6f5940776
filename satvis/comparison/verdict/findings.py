"""What the verdict finds about the paper's figure and the models."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from satvis.analytic.models import MODELS
from satvis.comparison.verdict.judged import Judged, floats
from satvis.results.cases import case_of, present
from satvis.results.rows import BudgetRow, ModelRow, ThresholdRow
from satvis.results.validation import STEPS
from satvis.values.checks import IDEAL_TOLERANCE_S

# The 95th percentile forgives one pass in twenty, and so does the count of missed ones.
_LOST_SHARE = 0.05


def in_its_own_world(thresholds: list[ThresholdRow]) -> list[str]:
    errors_s = present(row["ideal_error_s"] for row in thresholds)
    if not errors_s:
        return []
    worst_s = max(map(abs, errors_s))
    world = "an overhead pass simulated on a sphere at rest"
    if worst_s <= IDEAL_TOLERANCE_S:
        return [
            f"Under its own assumptions the paper is right: {world} agrees within "
            f"{IDEAL_TOLERANCE_S:g} s."
        ]
    return [f"Even under its own assumptions the paper is off: {world} differs by {worst_s:.3f} s."]


class Finding(NamedTuple):
    holds: bool
    sentence: str
    # For a decay, whose cases are the stages of one flight.
    brief: str


def serves_as_longest(cases: Judged) -> Finding:
    errors_pct = floats([row["long_run_longest_error_pct"] for row in cases.rows])
    holds = cases.holds(errors_pct)
    tally = cases.tally(errors_pct, "long", "short")
    lead = f"Its figure {'can' if holds else 'cannot'} serve as the longest pass"
    sentence = f"{lead}: it {tally}."
    if errors_pct.min() < -cases.tolerance_pct:
        sentence += " It is no upper bound: real passes last longer."
    return Finding(holds, sentence, f"{lead}: it is up to {cases.worst(errors_pct)}.")


def serves_as_typical(cases: Judged) -> Finding:
    errors_pct = floats([row["long_run_mean_error_pct"] for row in cases.rows])
    holds = cases.holds(errors_pct)
    tally = cases.tally(errors_pct, "long", "short")
    lead = f"It {'can' if holds else 'cannot'} serve as the typical pass"
    sentence = f"{lead}: it {tally}."
    if not holds and errors_pct.max() > -errors_pct.min():
        sentence += " So it promises contact time that will not be there."
    return Finding(holds, sentence, f"{lead}: it is up to {cases.worst(errors_pct)}.")


def costliest(cases: Judged, budget: Iterable[BudgetRow]) -> tuple[str, str]:
    """The step `window` is luck and no assumption, so the step `mean` is taken in the long run."""
    by_case = {case_of(row): row for row in cases.rows}
    shares = defaultdict(list)
    for row in budget:
        case = by_case.get(case_of(row))
        delta_s = row["delta_s"]
        if case and row["step"] == "mean":
            delta_s = (case["long_run_mean_s"] or 0) - (case["long_run_longest_s"] or 0)
        if case and case["analytic_s"] and delta_s is not None and row["step"] != "window":
            shares[row["step"]].append(100 * abs(delta_s) / case["analytic_s"])
    step = max(shares, key=lambda name: fmean(shares[name]))
    return step, (
        f"The assumption that costs most is that {STEPS[step].assumption}: on average "
        f"{fmean(shares[step]):.1f}% of the figure."
    )


def simplest_model(cases: Judged, models: Iterable[ModelRow]) -> str | None:
    judged = {case_of(row) for row in cases.rows}
    scored = set()
    failed = set()
    lost: dict[str, float] = defaultdict(float)
    for row in (row for row in models if case_of(row) in judged):
        name = row["model"]
        p95_pct = row["p95_abs_error_pct"]
        if p95_pct is not None:
            scored.add(name)
        if row["note"] or (p95_pct or 0) > cases.tolerance_pct:
            failed.add(name)
        lost[name] += (row["missed"] or 0) - (row["grazing_missed"] or 0)
        lost[name] += (row["extra"] or 0) - (row["grazing_extra"] or 0)
        lost[name] -= _LOST_SHARE * (row["matched"] or 0)
    good = scored - failed
    return next((m.name for m in MODELS if m.name in good and lost[m.name] <= 1e-9), None)

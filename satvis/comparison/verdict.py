"""The verdict: what the figures mean for someone about to plan on the formula."""

from collections import Counter, defaultdict
from statistics import fmean

from satvis.analytic.models import MODELS
from satvis.comparison.thresholds import ALWAYS_IN_VIEW, NO_PASS
from satvis.results.budget_steps import ASSUMPTIONS
from satvis.results.cases import Case, case_name, case_of, orbit_of, present
from satvis.results.rows import BudgetRow, ModelRow, ThresholdRow
from satvis.results.validation import Verdict
from satvis.text import counted

FEWEST_PASSES = 5
# The 95th percentile forgives one pass in twenty, and so does the count of missed ones.
_LOST_SHARE = 0.05


def can_judge(threshold: ThresholdRow) -> bool:
    return bool(threshold["passes"] >= FEWEST_PASSES and threshold["analytic_s"])


def judge(
    thresholds: list[ThresholdRow],
    models: list[ModelRow],
    budget: list[BudgetRow],
    tolerance_pct: float,
) -> Verdict:
    several = len({orbit_of(row) for row in thresholds}) > 1
    judged = {case_of(row): row for row in thresholds if can_judge(row)}
    caveats = _not_judged(
        [r for r in thresholds if case_of(r) not in judged], len(thresholds), several
    )
    caveats += _own_minimums(thresholds)
    if not judged:
        return Verdict(tolerance_pct, tuple(caveats))
    longest_pct = [(case_name(r, several), r["longest_error_pct"] or 0.0) for r in judged.values()]
    mean_pct = [(case_name(r, several), r["mean_error_pct"] or 0.0) for r in judged.values()]
    longest, as_longest = _serves_as("longest pass", longest_pct, tolerance_pct)
    typical, as_typical = _serves_as("typical pass", mean_pct, tolerance_pct)
    step, costliest = _costliest(budget, judged)
    model, simplest = _simplest([row for row in models if case_of(row) in judged], tolerance_pct)
    sentences = as_longest, as_typical, costliest, simplest, *caveats
    return Verdict(tolerance_pct, sentences, longest, typical, step, model)


def _serves_as(
    role: str, errors_pct: list[tuple[str, float]], tolerance_pct: float
) -> tuple[bool, str]:
    where, worst_pct = max(errors_pct, key=lambda case: abs(case[1]))
    beyond = sum(abs(error_pct) > tolerance_pct for _, error_pct in errors_pct)
    if not beyond:
        finding = f"can serve as the {role}, within {tolerance_pct:g}%"
    else:
        share = f" in {beyond:,} of {len(errors_pct):,} cases" if len(errors_pct) > 1 else ""
        finding = f"cannot serve as the {role}: it is more than {tolerance_pct:g}% off{share}"
    if worst_pct > 0:
        cut, effect = "overestimates", "promises contact time that will not be there"
    else:
        cut, effect = "underestimates", "is no upper bound: real passes can last longer"
    size = f"{abs(worst_pct):.1f}"
    detail = f"At worst it {cut} by {size}% ({where}), so it {effect}."
    return not beyond, f"The paper's figure {finding}." + (f" {detail}" if size != "0.0" else "")


def _costliest(budget: list[BudgetRow], judged: dict[Case, ThresholdRow]) -> tuple[str, str]:
    shares = defaultdict(list)
    for row in budget:
        case = judged.get(case_of(row))
        if row["delta_s"] is not None and case and case["analytic_s"]:
            shares[row["step"]].append(100 * abs(row["delta_s"]) / case["analytic_s"])
    step = max(shares, key=lambda name: fmean(shares[name]))
    return step, (
        f"The assumption that costs most is that {ASSUMPTIONS[step]}: on average "
        f"{fmean(shares[step]):.1f}% of the paper's figure."
    )


def _simplest(models: list[ModelRow], tolerance_pct: float) -> tuple[str | None, str]:
    for model in MODELS:
        rows = [row for row in models if row["model"] == model.name]
        errors_pct = present(row["p95_abs_error_pct"] for row in rows)
        if not errors_pct or max(errors_pct) > tolerance_pct or any(row["note"] for row in rows):
            continue
        lost = sum(present(n for row in rows for n in (row["missed"], row["extra"])))
        lost -= sum(present(n for r in rows for n in (r["grazing_missed"], r["grazing_extra"])))
        if lost <= _LOST_SHARE * sum(present(row["matched"] for row in rows)):
            needs = f"; it needs {model.needs}" if model.needs else ""
            return model.name, (
                f"The simplest model within {tolerance_pct:g}% is '{model.name}' (95th-percentile "
                f"error at most {max(errors_pct):.2f}%{needs})."
            )
    reason = next((row["note"] for row in models if row["note"]), None)
    aside = f" On some orbits a model is {reason}." if reason else ""
    return (
        None,
        f"No model stays within {tolerance_pct:g}% in every case: plan on the simulation.{aside}",
    )


def _own_minimums(rows: list[ThresholdRow]) -> list[str]:
    raised = {r["station"]: r["limit_deg"] for r in rows if r["limit_deg"] > r["min_elevation_deg"]}
    if not raised:
        return []
    station, limit_deg = next(iter(raised.items()))
    others = (
        f", and {counted(len(raised) - 1, 'other station')} likewise" if len(raised) > 1 else ""
    )
    return [
        f"{station} has its own minimum of {limit_deg:g}°{others}. Where that is above θ, it is "
        "the limit for the simulation and the formulas alike."
    ]


def _not_judged(rows: list[ThresholdRow], total: int, several: bool) -> list[str]:
    reasons = [_why_not_judged(row) for row in rows]
    sentences = []
    for (finding, remark), count in Counter(reasons).items():
        example = case_name(rows[reasons.index((finding, remark))], several)
        if count == total:
            scope = ""
        elif count == 1:
            scope = f" at {example}"
        else:
            scope = f" in {count:,} of {counted(total, 'case')}, such as {example}"
        sentences.append(f"{finding}{scope}{remark}.")
    return sentences


def _why_not_judged(row: ThresholdRow) -> tuple[str, str]:
    if row["status"] == NO_PASS:
        never = row["estimated_contact_s_per_day"] == 0
        remark = ": the orbit never rises above θ there" if never else ""
        return "There is no pass in the window", remark
    if row["status"] == ALWAYS_IN_VIEW:
        return "The satellite is always in view", ", so a pass has no duration"
    too_few = f"The window holds too few passes to judge (under {FEWEST_PASSES} complete ones)"
    return too_few, "; try a longer one"

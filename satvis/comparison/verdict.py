"""The verdict: what the figures mean for someone about to plan on the formula."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean

from satvis.comparison.budget import ASSUMPTIONS
from satvis.comparison.thresholds import ALWAYS_IN_VIEW, NO_PASS
from satvis.planning.cases import case_name, case_of
from satvis.results.rows import Row, grouped, present
from satvis.scenario import ModelName
from satvis.text import counted

FEWEST_PASSES = 5
# The 95th percentile forgives one pass in twenty, and so does the count of missed ones.
_LOST_SHARE = 0.05


@dataclass(frozen=True, slots=True)
class Verdict:
    """A finding is None where there were too few passes to judge."""

    tolerance_pct: float
    sentences: tuple[str, ...]
    holds_as_longest: bool | None = None
    holds_as_typical: bool | None = None
    costliest_step: str | None = None
    # Also None when no model meets the tolerance.
    simplest_model: ModelName | None = None


def can_judge(threshold: Row) -> bool:
    return bool(threshold["passes"] >= FEWEST_PASSES and threshold["analytic_s"])


def judge(
    thresholds: list[Row], models: list[Row], budget: list[Row], tolerance_pct: float
) -> Verdict:
    several = len({case_of(row)[:2] for row in thresholds}) > 1
    judged = {case_of(row): row for row in thresholds if can_judge(row)}
    caveats = _not_judged(
        [r for r in thresholds if case_of(r) not in judged], len(thresholds), several
    )
    if not judged:
        return Verdict(tolerance_pct, tuple(caveats))
    rows = list(judged.values())
    longest, as_longest = _serves_as("longest", "longest pass", rows, tolerance_pct, several)
    typical, as_typical = _serves_as("mean", "typical pass", rows, tolerance_pct, several)
    step, costliest = _costliest(budget, judged)
    model, simplest = _simplest([row for row in models if case_of(row) in judged], tolerance_pct)
    sentences = as_longest, as_typical, costliest, simplest, *caveats
    return Verdict(tolerance_pct, sentences, longest, typical, step, model)


def _serves_as(
    figure: str, role: str, rows: list[Row], tolerance_pct: float, several: bool
) -> tuple[bool, str]:
    key = f"{figure}_error_pct"
    worst = max(rows, key=lambda row: abs(row[key]))
    beyond = sum(abs(row[key]) > tolerance_pct for row in rows)
    if not beyond:
        finding = f"can serve as the {role}, within {tolerance_pct:g}%"
    else:
        share = f" in {beyond:,} of {len(rows):,} cases" if len(rows) > 1 else ""
        finding = f"cannot serve as the {role}: it is more than {tolerance_pct:g}% off{share}"
    cut = "overestimates" if worst[key] > 0 else "underestimates"
    effect = (
        "promises contact time that will not be there"
        if worst[key] > 0
        else "is no upper bound: real passes can last longer"
    )
    size = f"{abs(worst[key]):.1f}"
    detail = f"At worst it {cut} by {size}% ({case_name(worst, several)}), so it {effect}."
    return not beyond, f"The paper's figure {finding}." + (f" {detail}" if size != "0.0" else "")


def _costliest(budget: list[Row], judged: dict[tuple[object, ...], Row]) -> tuple[str, str]:
    shares = defaultdict(list)
    for row in budget:
        if row["delta_s"] is not None and case_of(row) in judged:
            shares[row["step"]].append(
                100 * abs(row["delta_s"]) / judged[case_of(row)]["analytic_s"]
            )
    step = max(shares, key=lambda name: fmean(shares[name]))
    return step, (
        f"The assumption that costs most is that {ASSUMPTIONS[step]}: on average "
        f"{fmean(shares[step]):.1f}% of the paper's figure."
    )


def _simplest(models: list[Row], tolerance_pct: float) -> tuple[ModelName | None, str]:
    for model, rows in grouped(models, "model").items():
        errors_pct = present(rows, "p95_abs_error_pct")
        if not errors_pct or max(errors_pct) > tolerance_pct or any(row["note"] for row in rows):
            continue
        lost = sum(
            r["missed"] + r["extra"] - r["grazing_missed"] - r["grazing_extra"] for r in rows
        )
        if lost <= _LOST_SHARE * sum(present(rows, "matched")):
            needs = "; it needs each pass's peak elevation" * (model in ("offtrack", "rotating"))
            return model, (
                f"The simplest model within {tolerance_pct:g}% is '{model}' (95th-percentile "
                f"error at most {max(errors_pct):.2f}%{needs})."
            )
    reason = next((row["note"] for row in models if row["note"]), None)
    aside = f" On some orbits a model is {reason}." if reason else ""
    return (
        None,
        f"No model stays within {tolerance_pct:g}% in every case: plan on the simulation.{aside}",
    )


def _not_judged(rows: list[Row], total: int, several: bool) -> list[str]:
    reasons = [_why_not_judged(row) for row in rows]
    sentences = []
    for (finding, remark), count in Counter(reasons).items():
        example = case_name(rows[reasons.index((finding, remark))], several)
        scope = f" in {count:,} of {counted(total, 'case')}, such as {example}"
        scope = "" if count == total else f" at {example}" if count == 1 else scope
        sentences.append(f"{finding}{scope}{remark}.")
    return sentences


def _why_not_judged(row: Row) -> tuple[str, str]:
    if row["status"] == NO_PASS:
        never = row["estimated_contact_s_per_day"] == 0
        return "There is no pass in the window", ": the orbit never rises above θ there" * never
    if row["status"] == ALWAYS_IN_VIEW:
        return "The satellite is always in view", ", so a pass has no duration"
    too_few = f"The window holds too few passes to judge (under {FEWEST_PASSES} complete ones)"
    return too_few, "; try a longer one"

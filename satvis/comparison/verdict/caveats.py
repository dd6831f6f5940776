"""What qualifies a verdict: the long run, the window's luck, own minimums and cases not judged."""

from collections import Counter

import numpy as np

from satvis.base.wording import counted
from satvis.comparison.scoring.thresholds import ALWAYS_IN_VIEW, NO_PASS
from satvis.comparison.verdict.judged import Judged, floats
from satvis.results.cases import FEWEST_PASSES, can_judge, case_name, error_pct, grouped, present
from satvis.results.estimates import brief_long_run_sentence, long_run_sentence
from satvis.results.rows import ThresholdRow

# Luck is worth a word from this share of the tolerance on.
_NOTABLE_SHARE = 0.5
_LEAST_NOTABLE_PCT = 0.5


def long_run(cases: Judged) -> list[str]:
    """What it is, and where none is claimed."""
    return [*present([long_run_sentence(cases.rows)]), *_unclaimed(cases)]


def long_run_in_brief(cases: Judged) -> list[str]:
    return [*present([brief_long_run_sentence(cases.rows)]), *_unclaimed(cases)]


def _unclaimed(cases: Judged) -> list[str]:
    sentences = []
    unclaimed = [k for k, row in enumerate(cases.rows) if row["long_run_note"]]
    for reason, own in grouped(unclaimed, lambda k: cases.rows[k]["long_run_note"]).items():
        scope = ""
        if len(own) < len(cases.rows):
            scope = f"{cases.share(len(own))} ({cases.name(own[0])})"
        sentences.append(
            f"No long run is claimed{scope}, as {reason}. So the window's figures stand, and "
            "hold for this window alone."
        )
    return sentences


def luck(cases: Judged) -> list[str]:
    sentences = []
    rows = cases.rows
    notable_pct = max(_NOTABLE_SHARE * cases.tolerance_pct, _LEAST_NOTABLE_PCT)
    here_pct = floats([[row["longest_error_pct"], row["mean_error_pct"]] for row in rows])
    later_pct = floats(
        [[r["long_run_longest_error_pct"], r["long_run_mean_error_pct"]] for r in rows]
    )
    case, figure = divmod(int(np.abs(here_pct - later_pct).argmax()), 2)
    parts = []
    if abs(here_pct[case, figure] - later_pct[case, figure]) > notable_pct:
        parts.append(
            f"the paper's error on the {('longest', 'mean')[figure]} pass is "
            f"{here_pct[case, figure]:+.1f}% here and {later_pct[case, figure]:+.1f}% in the long "
            f"run ({cases.name(case)})"
        )
    more_pct = floats(
        [error_pct(r["contact_s_per_day"], r["long_run_contact_s_per_day"]) for r in rows]
    )
    case = int(np.abs(more_pct).argmax())
    if abs(more_pct[case]) > notable_pct:
        side = "above" if more_pct[case] > 0 else "below"
        parts.append(
            f"contact time is up to {abs(more_pct[case]):.1f}% {side} its long-run value "
            f"({cases.name(case)})"
        )
    if parts:
        decays = any(row["long_run_drag"] == "followed" for row in rows)
        cause = "differs by the decay, and by luck" if decays else "adds its own luck"
        sentences.append(
            f"These findings are for the long run. This window {cause}: "
            f"{'; '.join(parts)}. For one window, use satvis estimate."
        )
    return sentences


def own_minimums(rows: list[ThresholdRow]) -> list[str]:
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


def not_judged(thresholds: list[ThresholdRow], several: bool) -> list[str]:
    rows = [row for row in thresholds if not can_judge(row)]
    reasons = [_why_not_judged(row) for row in rows]
    sentences = []
    for (finding, remark), count in Counter(reasons).items():
        example = case_name(rows[reasons.index((finding, remark))], several)
        if count == len(thresholds):
            scope = ""
        elif count == 1:
            scope = f" at {example}"
        else:
            scope = f" in {count:,} of {counted(len(thresholds), 'case')}, such as {example}"
        sentences.append(f"{finding}{scope}{remark}.")
    return sentences


def _why_not_judged(row: ThresholdRow) -> tuple[str, str]:
    if row["status"] == NO_PASS and row["estimated_contact_s_per_day"] == 0:
        return "There is no pass in the window", ": the orbit never rises above θ there"
    if row["status"] == ALWAYS_IN_VIEW:
        return "The satellite is always in view", ", so a pass has no duration"
    too_few = f"The window holds too few passes to judge (under {FEWEST_PASSES} complete ones)"
    if row["long_run_drag"] == "followed":
        # The last stages of a decay are hours long, and no longer window would help.
        return too_few, ""
    if row["status"] == NO_PASS:
        return "There is no pass in the window", ""
    return too_few, "; try a longer one"

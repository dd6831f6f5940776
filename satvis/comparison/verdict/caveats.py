"""What qualifies a verdict: the long run, the window's luck, own minimums and cases not judged."""

from collections import Counter

import numpy as np

from satvis.analytic import paper
from satvis.base.wording import counted, iso_date
from satvis.comparison.scoring.thresholds import ALWAYS_IN_VIEW, NO_PASS
from satvis.comparison.verdict.findings import Judged, floats
from satvis.results.cases import FEWEST_PASSES, can_judge, case_name, error_pct, grouped, present
from satvis.results.decay import dated, decaying
from satvis.results.estimates import brief_long_run_sentence, long_run_sentence
from satvis.results.rows import ThresholdRow
from satvis.values.decay import REENTRY_KM, Decay
from satvis.values.scenario import Scenario

# Luck is worth a word from this share of the tolerance on.
_NOTABLE_SHARE = 0.5
_LEAST_NOTABLE_PCT = 0.5
# Straight up, the figure is zero at any altitude.
_HIGHEST_THETA_DEG = 89.0
_ALTITUDES = 1000


def long_run(cases: Judged) -> list[str]:
    """What it is, and where none is claimed."""
    return [*present([long_run_sentence(cases.rows)]), *_unclaimed(cases)]


def long_run_in_brief(cases: Judged) -> list[str]:
    return [*present([brief_long_run_sentence(cases.rows)]), *_unclaimed(cases)]


def _unclaimed(cases: Judged) -> list[str]:
    sentences = []
    unclaimed = [k for k, row in enumerate(cases.rows) if row["long_run_note"]]
    for reason, same_reason in grouped(unclaimed, lambda k: cases.rows[k]["long_run_note"]).items():
        scope = ""
        if len(same_reason) < len(cases.rows):
            scope = f"{cases.share(len(same_reason))} ({cases.name(same_reason[0])})"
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


def starting_figure(scenario: Scenario) -> list[str]:
    """One sentence, on the orbit whose figure gives out first."""
    # The highest limit gives out first.
    theta_deg = min(max(scenario.limits_deg()), _HIGHEST_THETA_DEG)

    def gives_out_s(decay: Decay) -> float:
        return decay.flown.time_at_s(_lowest_km(decay, scenario, theta_deg)) or np.inf

    orbits = decaying(scenario)
    if not orbits:
        return []
    name, decay = min(orbits, key=lambda orbit: gives_out_s(orbit.decay))
    lowest_km = _lowest_km(decay, scenario, theta_deg)
    of = f" of {name}" if len(scenario.orbits()) > 1 else ""
    lead = (
        f"The figure for the starting {decay.flown.altitude_at_km(scenario.start_s):,.0f} km{of} "
        f"holds within {scenario.tolerance_pct:g}% of that for the altitude flown"
    )
    at = f", at θ = {theta_deg:g}°" if len(set(scenario.limits_deg())) > 1 else ""
    if gives_out_s(decay) <= decay.long_run_end_s:
        return [f"{lead} until {dated(decay, lowest_km)}{at}."]
    if decay.flown.reentry_s:
        return [f"{lead} until the re-entry."]
    soonest_s = decay.at_high_activity.time_at_s(lowest_km)
    high = (
        f"; at {decay.dated_range.most.activity.words}, until about {iso_date(soonest_s)}"
        if soonest_s
        else ""
    )
    return [f"{lead} all through the long run{high}."]


def _lowest_km(decay: Decay, scenario: Scenario, theta_deg: float) -> float:
    """The altitude at which the starting figure is too long by the tolerance; else zero."""
    start_km = decay.flown.altitude_at_km(scenario.start_s)
    altitudes_km = np.linspace(REENTRY_KM, start_km, _ALTITUDES)
    durations_s = paper.duration_s(altitudes_km, theta_deg)
    shortest_s = durations_s[-1] / (1 + scenario.tolerance_pct / 100)
    return float(np.interp(shortest_s, durations_s, altitudes_km, left=0))

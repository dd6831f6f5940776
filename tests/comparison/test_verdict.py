"""The verdict's rules, on rows made by hand."""

import pytest

from satvis.comparison.verdict import verdict_on

CASE = {"satellite": "one", "catalog_id": None, "station": "home", "min_elevation_deg": 0}
BUDGET = [CASE | {"step": "mean", "delta_s": -20.0}]


def threshold(longest_pct=1.0, mean_pct=25.0, **changes):
    row = CASE | {"passes": 100, "analytic_s": 100.0, "status": "ok", "limit_deg": 0}
    row |= {"ideal_error_s": 0.001, "window_contact_s_per_day": 900, "contact_s_per_day": 900}
    row |= {"long_run_contact_s_per_day": 900, "long_run_longest_s": 99, "long_run_mean_s": 80}
    row |= {f"window_{name}_error_pct": 0.1 for name in ("longest", "mean", "passes", "contact")}
    row |= {"orbit_kind": "LEO", "long_run_uncertainty_pct": 0.0, "long_run_note": None}
    row |= {"long_run_drag": "negligible", "long_run_days": 730}
    for prefix in ("", "long_run_"):
        row |= {f"{prefix}longest_error_pct": longest_pct, f"{prefix}mean_error_pct": mean_pct}
    return row | changes


def said(*rows):
    return verdict_on(list(rows), [refined()], BUDGET, [], 5).sentences


def refined(**changes):
    counts = dict.fromkeys(("missed", "extra", "grazing_missed", "grazing_extra"), 0)
    figures = {"model": "refined", "matched": 100, "p95_abs_error_pct": 0.1, "note": None}
    return CASE | counts | figures | changes


@pytest.mark.parametrize(
    ("counts", "simplest"),
    [
        ({"missed": 2, "extra": 3}, "refined"),
        ({"missed": 6}, None),
        ({"extra": 6}, None),
        ({"missed": 3, "extra": 3}, None),
        ({"missed": 9, "extra": 9, "grazing_missed": 7, "grazing_extra": 6}, "refined"),
    ],
)
def test_a_model_may_lose_one_pass_in_twenty_besides_grazing_ones(counts, simplest):
    assert verdict_on([threshold()], [refined(**counts)], BUDGET, [], 5).simplest_model == simplest


@pytest.mark.parametrize(("passes", "finding"), [(2, None), (4, None), (5, True)])
def test_five_passes_are_the_fewest_to_judge_on(passes, finding):
    assert (
        verdict_on([threshold(passes=passes)], [refined()], BUDGET, [], 5).holds_as_longest
        is finding
    )


@pytest.mark.parametrize(
    ("error_s", "words"), [(-0.002, "paper is right"), (-0.003, "paper is off")]
)
def test_the_verdict_opens_with_the_papers_own_world(error_s, words):
    assert words in said(threshold(), threshold(ideal_error_s=error_s))[0]


@pytest.mark.parametrize(
    ("error_pct", "longest", "typical"),
    [
        (0.4, "can serve as the longest pass: it is 0.4% too long (home, θ = 0°).", "θ = 0°)."),
        (-5, "can serve as the longest pass: it is 5.0% too short (home, θ = 0°).", "θ = 0°)."),
        (
            5.004,
            "cannot serve as the longest pass: it is 5.004% too long (home, θ = 0°).",
            "there.",
        ),
        (-9, "It is no upper bound: real passes last longer.", "9.0% too short (home, θ = 0°)."),
    ],
)
def test_a_consequence_is_drawn_only_where_it_follows(error_pct, longest, typical):
    _, as_longest, as_typical, *_ = said(threshold(error_pct, error_pct))
    assert as_longest.endswith(longest) and as_typical.endswith(typical)


def test_counts_are_of_the_judged_cases():
    rows = threshold(2), threshold(-7, station="far"), threshold(90, passes=1, station="rare")
    sentences = said(*rows)
    assert "5% off in 1 of 2 judged cases, at worst 7.0% too short (far, θ = 0°)" in sentences[1]
    assert "more than 5% off in all 2 judged cases" in sentences[2]
    assert "too few passes to judge (under 5 complete ones) at rare, θ = 0°" in sentences[-1]


def test_the_costliest_step_is_a_share_of_the_figure_and_never_luck():
    budget = [
        CASE | {"step": s, "delta_s": d} for s, d in (("j2", -8), ("window", -70), ("mean", -1))
    ]
    verdict = verdict_on([threshold(analytic_s=200.0)], [refined()], budget, [], 5)
    assert verdict.costliest_step == "mean" and "on average 9.5%" in verdict.sentences[3]


@pytest.mark.parametrize(
    ("contact_s", "words"), [(920, None), (930, "3.3% above"), (810, "10.0% below")]
)
def test_luck_is_mentioned_from_half_the_tolerance(contact_s, words):
    last = said(threshold(contact_s_per_day=contact_s))[-1]
    assert words in last if words else "luck" not in last


@pytest.mark.parametrize(("error_pct", "holds"), [(-4.0, True), (-4.2, False), (4.0, False)])
def test_nothing_serves_that_the_long_runs_uncertainty_could_put_outside(error_pct, holds):
    """The truth may be 1% more or less than the long run."""
    row = threshold(error_pct, long_run_uncertainty_pct=1.0)
    verdict = verdict_on([row], [refined()], BUDGET, [], 5)
    assert verdict.holds_as_longest is holds and (verdict.advice[0]["use"] == "paper") is holds
    assert ("too near 5% for a long run that is uncertain by 1.0%" in verdict.sentences[1]) != holds


@pytest.mark.parametrize(("window_pct", "worst_pct"), [(0.1, 0.8), (-3, 3), (6, None)])
def test_the_estimate_is_as_good_as_its_long_run_and_this_window_allow(window_pct, worst_pct):
    row = threshold(long_run_uncertainty_pct=0.8, window_contact_error_pct=window_pct)
    assert verdict_on([row], [refined()], BUDGET, [], 5).advice[3]["worst_error_pct"] == worst_pct


def test_kinds_of_orbit_are_told_apart_only_where_they_differ():
    rows = [threshold(1), threshold(-40, satellite="two", orbit_kind="MEO")]
    verdict = verdict_on(rows, [refined()], BUDGET, [], 5)
    _, as_longest, as_typical, _, for_longest, for_mean, *_ = verdict.sentences
    assert as_longest.startswith("In LEO orbits, its figure can serve as the longest pass")
    assert "In MEO orbits, its figure cannot serve" in as_longest
    assert "in LEO orbits, use the paper's figure: at worst 1.0% off; in MEO orbits" in for_longest
    assert "orbits" not in as_typical + for_mean
    assert [kind["holds_as_longest"] for kind in verdict.by_kind] == [True, False]
    assert (verdict.holds_as_longest, verdict.advice[0]["use"]) == (False, "estimate")


def test_a_case_with_no_long_run_is_named_with_its_reason():
    edge = threshold(station="edge", long_run_note="it grazes", long_run_uncertainty_pct=None)
    wanted = "No long run is claimed in 1 of 2 cases (edge, θ = 0°), as it grazes."
    assert any(sentence.startswith(wanted) for sentence in said(threshold(), edge))

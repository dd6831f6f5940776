"""The verdict's rules, on rows made by hand."""

import pytest

from satvis.comparison.verdict import judge

CASE = {"satellite": "one", "catalog_id": None, "station": "home", "min_elevation_deg": 0}
BUDGET = [CASE | {"step": "mean", "delta_s": -20.0}]


def threshold(**changes):
    figures = {"passes": 100, "analytic_s": 100.0, "longest_error_pct": 1.0, "mean_error_pct": 25.0}
    return CASE | figures | {"status": "ok", "limit_deg": 0} | changes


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
    assert judge([threshold()], [refined(**counts)], BUDGET, 5).simplest_model == simplest


@pytest.mark.parametrize(("passes", "finding"), [(2, None), (4, None), (5, True)])
def test_five_passes_are_the_fewest_to_judge_on(passes, finding):
    assert judge([threshold(passes=passes)], [refined()], BUDGET, 5).holds_as_longest is finding

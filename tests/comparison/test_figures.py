"""The arithmetic of a case's row, on passes and estimates made up for it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EPOCH_S

import satvis
from satvis.analytic.estimate.long_run import LongRun
from satvis.analytic.estimate.node_average import NodeAverage
from satvis.analytic.estimate.window import Window
from satvis.analytic.models.model import Predicted
from satvis.comparison.scoring.scores import Score, matched_score, score_row
from satvis.comparison.scoring.thresholds import (
    estimated_figures,
    long_run_errors,
    pass_figures,
    status_of,
    window_figures,
)
from satvis.planning.case_estimates import CaseEstimate
from satvis.values.passes import Passes

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
SCENARIO = satvis.load_scenario("iss", days=2)
RUN = NodeAverage(
    passes_per_day=3, contact_s_per_day=450, mean_duration_s=150, longest_duration_s=500
)


def passes_of(rise_s, duration_s, peak_deg=30):
    rise_s, zero = EPOCH_S + np.array(rise_s, float), np.zeros(len(rise_s), int)
    times_s = rise_s, rise_s, rise_s + duration_s
    return Passes(
        zero, zero, zero, *times_s, zero + peak_deg, zero, zero, zero, zero > 0, zero > 0, zero
    )


FOUR = passes_of([1e3, 1e4, 2e4, 3e4], [100, 100, 200, 400])


def threshold_figures(scenario, passes, days, analytic_s, run):
    simulated = pass_figures(passes, days, analytic_s)
    return simulated | estimated_figures(simulated, run) | {"status": status_of(scenario, passes)}


def test_a_row_from_four_passes():
    row = threshold_figures(SCENARIO, FOUR, 2, 440, RUN)
    expected = {
        "longest_error_s": 40,
        "mean_error_s": 240,
        "estimated_passes_per_day": 3,
        "estimated_mean_s": 150,
        "estimated_longest_s": 500,
        "estimated_passes_error_pct": 50,
        "estimated_mean_error_pct": -25,
        "estimated_contact_error_pct": 12.5,
    }
    assert {key: row[key] for key in expected} == expected


def test_rows_with_no_whole_pass():
    row = threshold_figures(SCENARIO, Passes.empty(), 0, 440, None)
    assert (row["passes_per_day"], row["contact_s_per_day"]) == (0, 0)
    setting = replace(passes_of([0], [50]), clipped_start=np.array([True]))
    assert threshold_figures(SCENARIO, setting, 2, 440, None)["status"] == "no complete pass"


@pytest.mark.parametrize(("per_day", "error_pct"), [(2.5, 0), (2.75, 37.5), (1, -50)])
def test_the_windows_figures_and_the_one_pass_that_is_forgiven(per_day, error_pct):
    simulated = threshold_figures(SCENARIO, FOUR, 2, 440, RUN)
    estimate = CaseEstimate(None, RUN, Window(per_day, 420, 168, 440), None)
    row = window_figures(simulated, 2, estimate)
    assert row["window_passes_error_pct"] == pytest.approx(error_pct)
    assert [row[f"window_{key}"] for key in ("passes_per_day", "mean_s", "longest_s")] == [
        per_day,
        168,
        440,
    ]


def test_the_long_runs_longest_pass_is_no_shorter_than_one_that_occurred():
    simulated = threshold_figures(SCENARIO, FOUR, 2, 440, RUN)
    run = LongRun(730, 2, 400, 200, 390, 0.5)
    assert long_run_errors(simulated, run)["long_run_longest_s"] == 400


def test_a_repeating_track_settles_over_many_cycles():
    short, long = (
        satvis.validate(
            satvis.load_scenario("gps", stations="43,1", days=days, engine="fast")
        ).thresholds[0]
        for days in (0.9, 730)
    )
    assert short["contact_s_per_day"] != pytest.approx(long["contact_s_per_day"], rel=0.03)
    assert short["long_run_contact_s_per_day"] == pytest.approx(
        long["contact_s_per_day"], rel=0.005
    )


@given(st.lists(st.floats(-50, 50), min_size=1, max_size=30))
def test_a_scores_spread_is_numpys(errors):
    errors, none = np.array(errors), np.empty(0, bool)
    row = score_row("any", Score(errors, 2 * errors, none, none, errors, 3 * errors))
    expected = np.percentile(np.abs(errors), [50, 95, 100])
    for key, scale in (("{}_abs_error_pct", 1), ("{}_abs_rise_error_s", 3)):
        found = [row[key.format(rank)] for rank in ("median", "p95", "max")]
        assert found == pytest.approx(scale * expected)
    assert row["grazing_median_abs_error_s"] == pytest.approx(2 * expected[0])


def test_grazing_passes_are_counted_among_the_missed_and_the_extra():
    passes = passes_of([1e3, 1e4, 2e4], [100] * 3, np.array([11.9, 12, 30]))
    rise_s = EPOCH_S + np.array([3e4, 4e4, 5e4, 6e4])
    predicted = Predicted(rise_s, rise_s + 100, np.array([10.5, 11, 13, 40]))
    row = score_row("any", matched_score(passes, predicted, 10, [(EPOCH_S, EPOCH_S + 9e4)], 6000))
    counts = [row[key] for key in ("missed", "grazing_missed", "extra", "grazing_extra")]
    assert counts == [3, 1, 4, 2]


def test_a_score_over_two_stretches_of_data():
    passes = passes_of([1e3, 1e4], [100, 200], np.array([30, 1]))
    rise_s = EPOCH_S + np.array([1003, 5e3, 1e4 + 9, 2e4, 3e4])
    predicted = Predicted(rise_s, rise_s + 110, np.full(5, 30.0))
    valid_intervals_s = [(EPOCH_S, EPOCH_S + 1.5e4), (EPOCH_S + 2.5e4, EPOCH_S + 4e4)]
    row = score_row("any", matched_score(passes, predicted, 0, valid_intervals_s, 6000))
    assert (row["matched"], row["missed"], row["extra"]) == (2, 0, 2)
    assert (
        row["max_abs_error_pct"],
        row["max_abs_rise_error_s"],
        row["grazing_max_abs_error_s"],
    ) == (10, 3, 90)
    nothing = score_row("any", Score.pooled([]))
    assert (
        nothing["matched"],
        nothing["missed"],
        nothing["extra"],
        nothing["max_abs_rise_error_s"],
    ) == (0, 0, 0, None)


def test_the_altitude_for_a_pass_shorter_than_any_at_the_horizon():
    assert satvis.duration_s(satvis.altitude_for_duration_km(0.5, 60), 60) == pytest.approx(0.5)

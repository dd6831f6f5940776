"""No finding hangs on the luck of the window."""

import numpy as np
import pytest
from support import simulate, tle

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")


def validate(source=None, **keys):
    return satvis.validate(satvis.load_scenario(source, engine="fast", **keys))


def test_the_long_run_figures_are_those_of_many_nodes():
    result = validate("meo", stations="43.6,1.4", min_elevation_deg=15)
    (row,) = result.thresholds
    stations = [(43.6, 3 * k) for k in range(120)]
    passes = simulate(satvis.load_scenario("meo", stations=stations, min_elevation_deg=15, days=60))
    whole_s, days = passes.duration_s[passes.complete], 120 * 60
    expected = (
        whole_s.max(),
        whole_s.mean(),
        passes.count_by_edges() / days,
        passes.duration_s.sum() / days,
    )
    keys = "longest_s", "mean_s", "passes_per_day", "contact_s_per_day"
    assert [row[f"long_run_{key}"] for key in keys] == pytest.approx(expected, rel=0.01)
    assert row["mean_error_pct"] < -25 and -8 < row["long_run_mean_error_pct"] < -5
    here, later = (f"{row[key]:+.1f}%" for key in ("mean_error_pct", "long_run_mean_error_pct"))
    assert f"mean pass is {here} here and {later} in the long run" in result.verdict.sentences[-1]


def test_a_window_that_misses_the_long_passes_does_not_fail_the_formula():
    stations = [(1, 3 * k) for k in range(10)]
    result = validate("iridium", stations=stations, min_elevation_deg=15, days=2, tolerance_pct=1)
    assert max(row["longest_error_pct"] for row in result.thresholds if row["passes"] >= 5) > 1
    assert result.verdict.holds_as_longest and result.verdict.costliest_step == "mean"


def test_a_repeating_track_keeps_its_node():
    (row,) = validate("gps", stations="43.6,1.4", min_elevation_deg=5, days=7.3).thresholds
    passes = simulate(
        satvis.load_scenario("gps", stations="43.6,1.4", min_elevation_deg=5, days=60)
    )
    assert row["repeat_days"] == 1
    assert row["long_run_contact_s_per_day"] == pytest.approx(
        passes.duration_s.sum() / 60, rel=0.005
    )
    assert row["long_run_longest_s"] == pytest.approx(np.max(passes.duration_s), rel=0.005)


def test_drag_shows_as_the_estimates_error(save):
    result = validate(elements=save(tle(rev_day=15.9, bstar=" 15000-2")), stations="40,0", days=25)
    (row,) = result.thresholds
    ratio = row["window_contact_s_per_day"] / row["contact_s_per_day"]
    assert row["window_contact_error_pct"] == pytest.approx(100 * (ratio - 1)) and ratio > 1.05
    assert row["long_run_contact_s_per_day"] == pytest.approx(
        row["estimated_contact_s_per_day"] / ratio
    )
    assert result.verdict.advice[-1]["use"] == "simulation"

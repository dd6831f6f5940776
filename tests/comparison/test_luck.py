"""No finding hangs on the luck of the window."""

import pytest
from support import tle

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")


def validate(source=None, **keys):
    return satvis.validate(satvis.load_scenario(source, engine="fast", **keys))


def test_the_verdict_tells_the_window_from_the_long_run():
    result = validate("meo", stations="43.6,1.4", min_elevation_deg=15)
    (row,) = result.thresholds
    assert row["mean_error_pct"] < -25 and -8 < row["long_run_mean_error_pct"] < -5
    here, later = (f"{row[key]:+.1f}%" for key in ("mean_error_pct", "long_run_mean_error_pct"))
    assert f"mean pass is {here} here and {later} in the long run" in result.verdict.sentences[-1]
    assert "lasts 2 years" in result.verdict.sentences[-2]


def test_a_window_that_misses_the_long_passes_does_not_fail_the_formula():
    stations = [(1, 3 * k) for k in range(10)]
    result = validate("iridium", stations=stations, min_elevation_deg=15, days=2, tolerance_pct=1.5)
    assert max(row["longest_error_pct"] for row in result.thresholds if row["passes"] >= 5) > 1.5
    assert result.verdict.holds_as_longest and result.verdict.costliest_step == "mean"


def test_drag_shows_as_the_estimates_error(save):
    result = validate(elements=save(tle(rev_day=15.9, bstar=" 15000-2")), stations="40,0", days=25)
    (row,) = result.thresholds
    ratio = row["window_contact_s_per_day"] / row["contact_s_per_day"]
    assert row["window_contact_error_pct"] == pytest.approx(100 * (ratio - 1)) and ratio > 1.05
    assert result.verdict.advice[-1]["use"] == "simulation"

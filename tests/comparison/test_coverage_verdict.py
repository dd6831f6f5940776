"""What `coverage` says of its figures."""

import pytest
from support import tle

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
WALKER = {"altitude_km": 8000, "inclination_deg": 60, "walker": "12/3/1", "grid_deg": 30}


def cover(**keys):
    return satvis.coverage(satvis.load_scenario(**{"days": 0.2} | keys))


@pytest.mark.parametrize(
    ("tolerance_pct", "holds", "words"), [(50, True, "holds"), (0.001, False, "does not hold")]
)
def test_the_findings_follow_the_tolerance(tolerance_pct, holds, words):
    result = cover(tolerance_pct=tolerance_pct, min_elevation_deg=5, **WALKER)
    (verdict,) = result.verdicts
    _, formula, estimate = verdict.pop("sentences")
    assert verdict == {
        "min_elevation_deg": 5,
        "tolerance_pct": tolerance_pct,
        "formula_holds": holds,
        "estimate_holds": holds,
    }
    worst = max(abs(r["estimated_in_view"] / r["mean_in_view"] - 1) for r in result.latitudes)
    assert f"everywhere, and {words} within" in formula
    assert estimate == f"The estimate {words}: it is within {100 * worst:.2f}% at every latitude."


def test_rows_name_their_threshold_and_the_fewest_in_view():
    result = cover(min_elevation_deg=[0, 20], **WALKER)
    for rows in (result.points, result.latitudes, result.totals):
        assert [row["min_elevation_deg"] for row in rows[:2]] == [0, 20]
    assert min(row["min_in_view"] for row in result.points[::2]) == result.totals[0]["min_in_view"]


@pytest.mark.parametrize(("band_deg", "side"), [((30, 60), "N"), ((-60, -30), "S")])
def test_a_gap_is_placed_in_its_hemisphere(band_deg, side):
    (verdict,) = cover(fold=9, latitude_deg=band_deg, **WALKER).verdicts
    lead, gap = verdict["sentences"][0].split(" in view ")
    assert lead == "At θ = 0°, the grid has at least 9 satellites"
    assert gap == f"0.000% of the time, by area. The longest gap is 4.8 h, at 45° {side}."


def test_latitudes_out_of_reach_do_not_judge_the_estimate(save):
    result = cover(elements=save(tle(i=20)), grid_deg=30, stations="0,0", horizon=save("0 5", "m"))
    assert result.verdicts[0]["sentences"][2].endswith("that has over 1% of the best one's number.")
    assert any("leaves out the horizon mask" in text for text in result.warnings)


def test_a_grid_with_no_gap_is_covered_exactly():
    checks = [{"quantity": "grid_coverage_pct", "at_least": 100}]
    scenario = satvis.load_scenario("galileo", days=0.05, min_elevation_deg=5, checks=checks)
    assert satvis.coverage(scenario).passed

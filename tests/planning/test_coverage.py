"""Coverage of a grid, against geometry and against Skyfield's samples."""

import math

import numpy as np
import pytest
from support import EPOCH_S, sampled_sky, tle

import satvis
from satvis.values.station import Station


def test_a_geostationary_satellite_covers_its_cap():
    keys = {"repeat": "1/1", "inclination_deg": 0, "min_elevation_deg": 10, "days": 0.1}
    (total,) = satvis.coverage(satvis.load_scenario(grid_deg=3, **keys)).totals
    beta = math.acos(6378 / 42164 * math.cos(math.radians(10))) - math.radians(10)
    figures = [total[key] for key in ("mean_in_view", "formula_in_view", "estimated_in_view")]
    assert [total["coverage_pct"] / 100, *figures] == pytest.approx(
        [(1 - math.cos(beta)) / 2] * 4, rel=0.005
    )
    assert (total["min_in_view"], total["longest_gap_s"]) == (0, 8640)


@pytest.mark.parametrize("fold", [1, 2])
def test_points_against_skyfields_samples(fold, save):
    sets = [tle(k + 1, node=20 * k, anomaly=40 * k, rev_day=5) for k in range(3)]
    keys = {"grid_deg": 60, "latitude_deg": "50:70", "days": 0.5, "fold": fold}
    points = satvis.coverage(satvis.load_scenario(elements=save("".join(sets)), **keys)).points
    assert [(p["latitude_deg"], p["longitude_deg"]) for p in points] == [
        (60, x) for x in range(-150, 180, 60)
    ]
    time_s = EPOCH_S + np.arange(10, 43_200, 20.0)
    for point in points[::2]:
        station = Station("", 60, point["longitude_deg"])
        count = sum(sampled_sky(text, station, time_s)[0] > 0 for text in sets)
        gaps = "".join(np.where(count < fold, "x", " ")).split()
        assert point["coverage_pct"] == pytest.approx(100 * np.mean(count >= fold), abs=0.15)
        assert point["mean_in_view"] == pytest.approx(count.mean(), abs=0.003)
        assert point["longest_gap_s"] == pytest.approx(20 * max(map(len, gaps)), abs=21)


def test_iridium(cli, tmp_path):
    command = "coverage iridium-constellation --grid 20 --days 0.5 --format json"
    result = cli(command, "--out", tmp_path).json
    rows = result["latitudes"]
    assert rows[4]["formula_in_view"] == pytest.approx(1.98, abs=0.005)
    assert rows[4]["mean_in_view"] == pytest.approx(1.29, abs=0.02) and rows[0]["mean_in_view"] > 6
    assert all(r["estimated_in_view"] == pytest.approx(r["mean_in_view"], rel=0.01) for r in rows)
    assert (result["totals"][0]["longest_gap_s"] or 0) < 5
    (verdict,) = result["verdicts"]
    assert (verdict["formula_holds"], verdict["estimate_holds"]) == (False, True)
    assert (tmp_path / "map-1.png").exists() and (tmp_path / "latitudes-1.svg").exists()


def test_an_ellipse_and_workers():
    scenario = satvis.load_scenario(
        "molniya", walker="3/3/0", grid_deg=4, latitude_deg="0:14", days=2
    )
    coverage = satvis.coverage(scenario)
    assert satvis.coverage(scenario, workers=2).points == coverage.points
    for row in coverage.latitudes:
        assert row["estimated_in_view"] == pytest.approx(row["mean_in_view"], rel=0.01)


def test_the_formula_holds_where_the_density_is_the_mean():
    """A polar orbit spreads as 2 / (π cos L), which is 1 at 50.5°."""
    keys = {"altitude_km": 400, "inclination_deg": 90, "min_elevation_deg": 10, "days": 5}
    for band, holds in (("50.5:50.5", True), ("40:40", False), ("60:60", False)):
        coverage = satvis.coverage(satvis.load_scenario(latitude_deg=band, tolerance_pct=9, **keys))
        assert coverage.verdicts[0]["formula_holds"] is holds


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--grid 7", "does not divide 180"),
        ("--latitude 0:90:5", "not a band"),
        ("--fold 0", "1 to"),
    ],
)
def test_refusals(flags, words, cli):
    outcome = cli(f"coverage iss {flags}")
    assert outcome.status == 2 and words in outcome.err


def test_refraction_widens_the_estimates_view():
    """A pole sees a polar orbit for 2β of each turn, and at the horizon the air adds 0.57° to β."""
    keys = {"altitude_km": 700, "inclination_deg": 90, "latitude_deg": "90:90", "grid_deg": 180}
    plain, bent = (
        satvis.coverage(satvis.load_scenario(refraction=bend, **keys)).totals[0][
            "estimated_in_view"
        ]
        for bend in (False, True)
    )
    assert (bent - plain) * 180 == pytest.approx(0.57, abs=0.03)

"""The numbers behind the figures, against the passes and rows that they come from."""

import numpy as np
import pytest
from support import tle

import satvis
from satvis.comparison.picture_data import picture_data

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
# The last is out of reach.
LATITUDES = 30, 5, 45, 20, 40, 85


@pytest.fixture(scope="module")
def run():
    keys = {"min_elevation_deg": [0, 20], "days": 6, "engine": "fast", "formulas": "mean_s = 400"}
    scenario = satvis.load_scenario("iss", stations=[(lat, 0) for lat in LATITUDES], **keys)
    validation = satvis.validate(scenario)
    return validation, picture_data(validation), satvis.find_passes(scenario)


def durations_s(passes, station, theta_deg):
    whole = ~passes["clipped_start"] & ~passes["clipped_end"]
    return passes["duration_s"][
        whole & (passes["station"] == station) & (passes["min_elevation_deg"] == theta_deg)
    ]


def test_the_spreads_are_of_the_lowest_middle_and_highest_station(run):
    _, shown, passes = run
    assert list(shown.spreads) == ["5N 0E", "30N 0E", "45N 0E"]
    for name, (theta_deg, spread_s) in shown.spreads.items():
        assert theta_deg.tolist() == [0, 20]
        assert spread_s[:, 1] == pytest.approx(
            np.percentile(durations_s(passes, name, 20), range(0, 101, 25))
        )


def test_the_histogram_holds_every_pass(run):
    validation, shown, passes = run
    shares_pct = np.concatenate(
        [
            100 * durations_s(passes, r["station"], r["min_elevation_deg"]) / r["analytic_s"]
            for r in validation.thresholds
        ]
    )
    edges_pct = np.linspace(0, 1.02 * shares_pct.max(), 25)
    assert shown.histogram.edges_pct == pytest.approx(edges_pct)
    expected_pct = 100 * np.histogram(shares_pct, edges_pct)[0] / len(shares_pct)
    assert shown.histogram.simulated_share_pct == pytest.approx(expected_pct)
    assert np.abs(np.cumsum(shown.histogram.estimated_share_pct - expected_pct)).max() < 6


def test_the_bands_are_the_papers_and_the_planners(run):
    validation, shown, _ = run
    names = [band.name for band in shown.error_bands]
    assert names == ["paper, as the longest", "paper, as the mean", "mean_s = 400"]
    assert shown.error_bands[2].theta_deg.tolist() == [0, 20]
    errors_pct = [100 * (400 / row["long_run_mean_s"] - 1) for row in validation.thresholds[:10:2]]
    assert shown.error_bands[2].error_pct[:, 0] == pytest.approx(
        np.percentile(errors_pct, (0, 50, 100))
    )
    assert len(shown.worst) == 8 and all(row["passes"] >= 5 for row in shown.worst)
    assert ["needs" in note for note in shown.model_notes] == [False, True, True, False]


def test_the_closeup(run):
    validation, shown, passes = run
    case, row = shown.closeup, shown.closeup.threshold
    assert row["long_run_mean_error_pct"] == max(
        r["long_run_mean_error_pct"] for r in validation.thresholds[:10]
    )
    theta_deg, own_s = (
        row["min_elevation_deg"],
        durations_s(passes, row["station"], row["min_elevation_deg"]),
    )
    assert case.simulated.duration_s == pytest.approx(own_s) and case.simulated.scattered
    assert case.models["refined"].duration_s == pytest.approx(own_s, abs=0.5)
    assert case.models["refined"].peak_elevation_deg == pytest.approx(
        case.simulated.peak_elevation_deg, abs=0.1
    )
    curve = case.models["offtrack"]
    assert not curve.scattered and case.models["refined"].scattered
    assert curve.peak_elevation_deg[[0, -1]].tolist() == [theta_deg, 90]
    assert curve.duration_s[[0, -1]] == pytest.approx([0, row["analytic_s"]], abs=1e-3)
    assert case.ideal[0][[0, -1]] == pytest.approx([-row["analytic_s"] / 2, row["analytic_s"] / 2])

    sky = case.sky
    assert (sky.name, sky.min_elevation_deg, len(sky.tracks)) == (case.name, theta_deg, len(own_s))
    assert sky.longest.time_s[[0, -1]] == pytest.approx(
        [-own_s.max() / 2, own_s.max() / 2], abs=1e-4
    )
    assert sky.longest.elevation_deg[[0, -1]] == pytest.approx([theta_deg] * 2, abs=1e-4)
    assert not shown.masked_skies


def test_two_orbits_behind_masks(save):
    mask = save("0 0\n180 1", "mask")
    keys = {"stations": [(k, 0) for k in range(5)], "min_elevation_deg": [9, 4], "refraction": True}
    sets = save(tle(1, rev_day=14) + tle(2, rev_day=12))
    validation = satvis.validate(
        satvis.load_scenario(elements=sets, horizon=mask, engine="fast", days=3, **keys)
    )
    shown = picture_data(validation)
    skies = shown.masked_skies
    assert len(skies) == 3 and shown.closeup.sky.station not in [sky.station for sky in skies]
    assert all(sky.name.startswith(f"{shown.satellite} over") for sky in (shown.closeup, *skies))
    assert [sky.longest.elevation_deg[0] for sky in skies] == pytest.approx([4] * 3, abs=1e-3)
    errors_pct = sorted(row["long_run_mean_error_pct"] for row in shown.thresholds)
    assert shown.closeup.threshold["long_run_mean_error_pct"] == errors_pct[4]
    # Each pass is set against its own orbit's figure, which it barely exceeds.
    assert 102 < shown.histogram.edges_pct[-1] < 112


def test_a_closeup_above_a_threshold_that_is_not_the_first():
    """The window opens in a pass, which is drawn for neither side."""
    keys = {"altitude_km": 900, "inclination_deg": 0, "stations": "0,0", "engine": "fast"}
    scenario = satvis.load_scenario(
        node_longitude_deg=0, min_elevation_deg=[10, 30], days=1, **keys
    )
    validation = satvis.validate(scenario)
    for case, row in enumerate(validation.thresholds):
        row["long_run_mean_error_pct"] = case
    shown = picture_data(validation).closeup
    assert shown.analytic_s == pytest.approx(satvis.duration_s(900, 30))
    assert shown.budget == [step for step in validation.budget if step["min_elevation_deg"] == 30]
    assert shown.models["refined"].duration_s == pytest.approx(shown.simulated.duration_s, abs=1)
    assert shown.models["offtrack"].peak_elevation_deg[[0, -1]].tolist() == [30, 90]
    assert shown.ideal[1][[0, -1]].tolist() == [30, 30]


def test_the_worst_cases_and_the_bands_leave_out_too_few_passes():
    """The last station lies at the edge of reach, where the paper is furthest off."""
    stations = [(0, 0), (50, 0), (58, 0), (63.7, 0)]
    scenario = satvis.load_scenario("iss", stations=stations, min_elevation_deg=10, days=3)
    validation = satvis.validate(scenario)
    shown, (*judged, edge) = picture_data(validation), validation.thresholds
    assert 0 < edge["passes"] < 5 and shown.worst[0] == judged[2] and edge not in shown.worst
    assert shown.error_bands[0].error_pct.max() == judged[2]["long_run_longest_error_pct"]


def test_a_constellations_closeup_and_histogram_hold_all_its_satellites():
    keys = {"walker": "3/3/1", "stations": "40,0", "min_elevation_deg": 10, "days": 2}
    validation = satvis.validate(satvis.load_scenario("walker", **keys))
    shown, (row,) = picture_data(validation), validation.thresholds
    assert len(shown.closeup.simulated.duration_s) == shown.histogram.passes == row["passes"]


def test_the_orbit_shown_is_the_middle_one_of_those_that_are_judged(save):
    """Those at 27° barely reach the station."""
    motions = 13, 6, 15, 4, 9
    sets = [tle(k + 1, i=60, rev_day=n) for k, n in enumerate(motions)]
    sets += [tle(k + 11, i=27.3, node=k) for k in range(4)]
    keys = {"stations": "50,0", "days": 4, "engine": "fast"}
    validation = satvis.validate(satvis.load_scenario(elements=save("".join(sets)), **keys))
    assert all(0 < row["passes"] < 5 for row in validation.thresholds[5:])
    ranked = sorted(validation.thresholds[:5], key=lambda row: row["long_run_mean_error_pct"])
    assert picture_data(validation).thresholds == [ranked[2]]


def test_passes_of_one_length_fill_one_bin_on_both_sides():
    """Against the Earth's turn, a pass at 1,000 km lasts 93% of the paper's figure."""
    keys = {"altitude_km": 1000, "inclination_deg": 180, "stations": "0,0", "days": 1}
    histogram = picture_data(satvis.validate(satvis.load_scenario(**keys))).histogram
    assert histogram.edges_pct[[21, 22, 24]] == pytest.approx([89.25, 93.5, 102])
    assert histogram.simulated_share_pct[21] == histogram.estimated_share_pct[21] == 100

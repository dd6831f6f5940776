"""The simpler models against the simulation, each in the world where it should hold."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EPOCH_S, elements, simulate, skyfield_passes, tle

import satvis
from satvis.analytic.estimate.node_average import node_average, percentiles_s, repeat_cycle
from satvis.analytic.estimate.view import View
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models.refined import predict_passes
from satvis.comparison.scoring.models import score_models
from satvis.comparison.scoring.scores import match_by_time, score_row
from satvis.simulation.run.plan import Plan
from satvis.values.orbit import DesignedOrbit
from satvis.values.station import Station

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")


def scores(scenario, passes=None):
    cases = [simulate(scenario) if passes is None else passes]
    found = score_models(scenario, cases, Plan(scenario).valid_intervals_s)
    return {model: score_row(model, score) for model, (score,) in found.items()}


def designed(altitude_km, inclination_deg, latitude_deg, theta_deg=0, **more):
    keys = {
        "altitude_km": altitude_km,
        "inclination_deg": inclination_deg,
        "min_elevation_deg": theta_deg,
    }
    return satvis.load_scenario(**{"stations": [(latitude_deg, 20)], **keys, **more})


def test_offtrack_is_exact_on_a_still_sphere():
    rows = scores(designed(780, 60, 45, 5, world="ideal", node_deg=40, days=1))
    assert rows["offtrack"]["max_abs_error_pct"] < 1e-4 < 1 < rows["overhead"]["max_abs_error_pct"]


@pytest.mark.parametrize("inclination_deg", [0, 180])
def test_rotating_is_exact_for_an_equatorial_orbit(inclination_deg):
    rows = scores(designed(8000, inclination_deg, 30, 5, world="rotating"))
    assert rows["rotating"]["max_abs_error_pct"] < 1e-4 < 10 < rows["offtrack"]["max_abs_error_pct"]


@pytest.mark.parametrize(
    "text",
    [
        tle(i=86.4, rev_day=14.34),
        tle(i=140, e=0.03, perigee=70, rev_day=13),
        tle(i=55, e=0.02, perigee=200, rev_day=2.0056),
        tle(i=40, e=0.2, perigee=100, rev_day=9),
        tle(i=50, e=0.16, perigee=130, rev_day=1.855),
    ],
    ids=["polar", "retrograde-eccentric", "gps", "elliptic", "galileo-5"],
)
def test_refined_is_within_its_bound(text, save):
    row = scores(
        satvis.load_scenario(elements=save(text), stations="-40,20,900", min_elevation_deg=5)
    )["refined"]
    assert row["matched"] > 7 and row["missed"] == row["extra"] == 0
    assert row["median_abs_error_pct"] < 0.05 and row["p95_abs_error_pct"] < 0.3


def test_missed_extra_and_grazing_passes_are_counted():
    scenario = designed(780, 86.4, 45)
    passes = simulate(scenario)
    grazing = np.count_nonzero(passes.peak_elevation_deg < 2)
    assert scores(scenario)["overhead"]["grazing_matched"] == grazing > 0
    assert scores(scenario, passes[3:])["refined"]["extra"] == 3
    late = replace(passes, rise_s=passes.rise_s + 3000, set_s=passes.set_s + 3000)
    row = scores(scenario, late)["refined"]
    assert (row["matched"], row["missed"], row["median_abs_error_pct"]) == (0, len(passes), None)


def test_matching_is_one_to_one():
    ours, theirs = match_by_time(np.array([0, 9, 12, 50.0]), np.array([10, 80.0]), within_s=20)
    assert (ours.tolist(), theirs.tolist()) == ([1], [0])


def test_refined_predicts_nothing_out_of_reach():
    orbit = DesignedOrbit(500, 10)
    (passes,) = predict_passes(
        MeanOrbit.of(orbit), [Station("pole", 90, 0)], [0], orbit.epoch_s, orbit.epoch_s + 86400
    )
    assert not len(passes.rise_s)


@pytest.mark.parametrize(
    "case",
    [
        (780, 86.4, 45, 0),
        (420, 51.6, 60, 5),
        (600, 140, -30, 10),
        (700, 90, 90, 0),
        (700, 0, 10, 0),
        (700, 180, 0, 30),
        (700, 98, 78, 70),
        (14000, 55, 5, 0),
        (60000, 40, 20, 5),
    ],
    ids=str,
)
def test_estimate_against_sgp4_at_many_longitudes(case):
    (row,) = satvis.estimate(designed(*case))
    passes = simulate(
        designed(*case, stations=[(case[2], 137.5 * k % 360) for k in range(24)], days=60)
    )
    whole_s = passes.duration_s[passes.complete]
    simulated = {
        "passes_per_day": np.count_nonzero(~passes.clipped_start) / 24 / 60,
        "contact_s_per_day": passes.duration_s.sum() / 24 / 60,
        "mean_duration_s": whole_s.mean(),
        "p25_duration_s": np.percentile(whole_s, 25),
        "p75_duration_s": np.percentile(whole_s, 75),
        "median_duration_s": np.median(whole_s),
        "p90_duration_s": np.percentile(whole_s, 90),
        "longest_duration_s": whole_s.max(),
    }
    assert {key: row[key] for key in simulated} == pytest.approx(simulated, rel=0.01)


@settings(max_examples=100)
@given(st.floats(200, 30_000), st.floats(0, 180), st.floats(-90, 90), st.floats(-10, 90))
def test_estimates_are_consistent(altitude_km, inclination_deg, latitude_deg, theta_deg):
    orbit = MeanOrbit.of(DesignedOrbit(altitude_km, inclination_deg))
    view = View(orbit, Station("any", latitude_deg, 0), theta_deg)
    run, spread_s = node_average(view), percentiles_s(view)
    assert 0 <= run.contact_s_per_day <= 86400 and 0 <= run.passes_per_day < 20
    if run.contact_s_per_day > 10:
        # The mean comes from an area and the percentiles from pairing edges: two separate ways.
        assert spread_s == sorted(spread_s)
        assert np.trapezoid(spread_s) / 100 == pytest.approx(run.mean_duration_s, rel=0.03)


def test_percentiles_follow_the_chords_of_a_circle():
    # Tracks cross a small cap evenly, so the share p of its chords is under sqrt(1 − (1 − p)²).
    (row,) = satvis.estimate(designed(500, 90, 0, 40))
    for key, share in {"p10": 0.1, "p25": 0.25, "median": 0.5, "p75": 0.75, "p90": 0.9}.items():
        chord_s = row["longest_duration_s"] * math.sqrt(1 - (1 - share) ** 2)
        assert row[f"{key}_duration_s"] == pytest.approx(chord_s, rel=0.01)


def test_refined_and_the_estimate_keep_a_stations_own_minimum():
    text, station = tle(i=70), Station("own", 48, 11, min_elevation_deg=20)
    orbit, window_s = MeanOrbit.of(elements(text)[0]), (EPOCH_S, EPOCH_S + 86400)
    (passes,) = predict_passes(orbit, [station], [5], *window_s)
    truth_s = skyfield_passes(text, station, *window_s, lambda up, _: up - 20)
    assert len(truth_s) and np.c_[passes[:2]] == pytest.approx(truth_s, abs=0.2, rel=0)
    assert node_average(View(orbit, station, 5)) == node_average(
        View(orbit, Station("plain", 48, 11), 20)
    )


def test_out_of_reach_has_no_durations():
    (row,) = satvis.estimate(designed(500, 20, 70))
    assert (row["passes_per_day"], row["mean_duration_s"], row["status"]) == (
        0,
        None,
        "out of reach",
    )


def test_data_per_day():
    (row,) = satvis.estimate(designed(550, 53, 48), data_rate_mbit_s=50)
    assert row["data_mbit_per_day"] == 50 * row["contact_s_per_day"] > 0


# GPS goes round twice in a day, and Galileo 17 times in 10.
@pytest.mark.parametrize(
    ("altitude_km", "inclination_deg", "cycle"),
    [
        (20182, 55, (2, 1)),
        (23222, 56, (17, 10)),
        (35786, 0, (1, 1)),
        (35786, 180, None),
        (780, 86.4, None),
        (20000, 55, None),
    ],
)
def test_repeat_cycles(altitude_km, inclination_deg, cycle):
    assert repeat_cycle(MeanOrbit.of(DesignedOrbit(altitude_km, inclination_deg))) == cycle


def test_a_repeating_track_warns_and_gives_the_range():
    with pytest.warns(satvis.SatvisWarning, match="repeat"):
        (row,) = satvis.estimate(designed(20182, 55, 45))
    passes = simulate(
        designed(20182, 55, 45, stations=[(45, k) for k in range(0, 180, 2)], days=10 * 0.99727)
    )
    for key, weights in (
        ("passes_per_day", ~passes.clipped_start),
        ("contact_s_per_day", passes.duration_s),
    ):
        daily = np.bincount(passes.station, weights) / (10 * 0.99727)
        assert [row[f"min_{key}"], row[f"max_{key}"]] == pytest.approx(
            [daily.min(), daily.max()], rel=0.01
        )


@pytest.mark.parametrize("inclination_deg", [0, 5])
def test_a_geostationary_satellite_has_no_average(inclination_deg):
    (row,) = satvis.estimate(designed(35786, inclination_deg, 10), data_rate_mbit_s=1)
    assert [row["min_contact_s_per_day"], row["max_contact_s_per_day"]] == pytest.approx([0, 86400])
    for key in ("passes_per_day", "mean_duration_s", "contact_s_per_day", "data_mbit_per_day"):
        assert row[key] is None
    assert row["status"] == "stays in view or out of view"

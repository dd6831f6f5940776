"""The estimate for a window, with masks and on ellipses, against SGP4."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import simulate, tle

import satvis
from satvis.analytic.mean_orbit import MeanOrbit, _on_the_ellipse
from satvis.analytic.meridian import unbent_deg

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

SSO = {"altitude_km": 561, "inclination_deg": "sso", "min_elevation_deg": 10, "days": 30}
MOLNIYA = tle(i=63.4, node=50, e=0.72, perigee=270, rev_day=2.006)
SKYLINE = "0 12\n60 3\n60 25\n100 25\n100 4\n200 -1\n280 9\n"


def simulated(scenario):
    passes, days = simulate(scenario), scenario.days * len(scenario.satellites)
    whole_s = passes.duration_s[passes.complete]
    return {
        "window_passes_per_day": (len(passes) + len(whole_s)) / 2 / days,
        "window_contact_s_per_day": passes.duration_s.sum() / days,
        "window_mean_duration_s": whole_s.mean(),
        "window_longest_duration_s": whole_s.max(),
    }


def assert_window(scenario, rel):
    (row,), truth = satvis.estimate(scenario), simulated(scenario)
    assert {key: row[key] for key in truth} == pytest.approx(truth, rel=rel)
    return row


@pytest.mark.parametrize("inclination_deg", [90, 89.999, 89.9])
@pytest.mark.parametrize(("altitude_km", "edge_deg"), [(500, 72.5), (1200, 62), (3500, 45)])
def test_the_pole_at_the_edge_of_the_view_adds_no_passes(altitude_km, edge_deg, inclination_deg):
    """From `edge_deg`, a satellite over the pole stands at about 5°."""
    stations = [(edge_deg + k / 20, 0) for k in range(-8, 9)]
    scenario = satvis.load_scenario(
        altitude_km=altitude_km,
        inclination_deg=inclination_deg,
        stations=stations,
        min_elevation_deg=5,
        days=10,
    )
    counts = [passes.count_by_edges() for passes in simulate(scenario).by_view(scenario)]
    estimated = [10 * row["window_passes_per_day"] for row in satvis.estimate(scenario)]
    assert estimated == pytest.approx(counts, abs=1.01)


@pytest.mark.parametrize(
    "keys",
    [
        SSO | {"node_deg": 7, "phase_deg": 100},
        SSO | {"start": "2026-03-05T07:00", "days": 0.7},
        {"altitude_km": 20000, "inclination_deg": 55, "min_elevation_deg": 15, "days": 30},
        {"altitude_km": 550, "inclination_deg": 53, "walker": "6/3/1", "days": 1},
        {"altitude_km": 28000, "inclination_deg": 10, "days": 20},
    ],
    ids=["sso", "short-and-late", "meo", "walker", "passes-of-days"],
)
def test_a_window(keys):
    assert_window(satvis.load_scenario(stations="48,11,500", **keys), 0.003)


@pytest.mark.parametrize(
    "text",
    [MOLNIYA, tle(i=28, e=0.3, perigee=40, rev_day=8), tle(i=98, e=0.01, rev_day=14.5)],
    ids=["molniya", "turning-perigee", "nearly-round"],
)
def test_a_window_on_an_ellipse(text, save):
    scenario = satvis.load_scenario(elements=save(text), stations="35,11", days=12)
    (row,), truth = satvis.estimate(scenario), simulated(scenario)
    for key in ("window_contact_s_per_day", "window_longest_duration_s"):
        assert row[key] == pytest.approx(truth[key], rel=0.01)
    # Two grazing passes may fall on the other side of the limit.
    assert row["window_passes_per_day"] == pytest.approx(
        truth["window_passes_per_day"], abs=2.1 / 12
    )


@pytest.mark.parametrize("altitude_km", [561, 14000])
@pytest.mark.parametrize("refraction", [False, True])
def test_a_window_behind_a_skyline(altitude_km, refraction, save):
    keys = {"altitude_km": altitude_km, "inclination_deg": 70, "refraction": refraction, "days": 9}
    scenario = satvis.load_scenario(stations="-48,11,900", horizon=save(SKYLINE), **keys)
    (row,), truth = satvis.estimate(scenario), simulated(scenario)
    for key in ("window_contact_s_per_day", "window_longest_duration_s"):
        assert row[key] == pytest.approx(truth[key], rel=0.01)
    # A pass that just clears a peak may fall either way.
    assert abs(row["window_passes_per_day"] - truth["window_passes_per_day"]) * 9 < 1.01


@pytest.mark.parametrize("days", [30, 0.4])
def test_the_range_is_that_of_all_nodes(days):
    keys = SSO | {"days": days, "phase_deg": 50}
    (row,) = satvis.estimate(satvis.load_scenario(stations="48,0", **keys))
    passes = simulate(satvis.load_scenario(stations=[(48, k / 2) for k in range(720)], **keys))
    contact_s = np.bincount(passes.station, passes.duration_s, 720) / days
    ends_s = [row["window_min_contact_s_per_day"], row["window_max_contact_s_per_day"]]
    assert ends_s == pytest.approx([contact_s.min(), contact_s.max()], rel=0.005)
    assert ends_s[1] > 1.1 * ends_s[0]


@pytest.mark.parametrize(("longitude_deg", "contact_s"), [(-100, 86400), (80, 0)])
def test_a_geostationary_satellite_at_its_own_longitude(longitude_deg, contact_s):
    # With its node at 0 on 1 January, it stands over 100.7° W.
    scenario = satvis.load_scenario(
        altitude_km=35786, inclination_deg=0, stations=[(9, longitude_deg)]
    )
    (row,) = satvis.estimate(scenario)
    assert row["window_contact_s_per_day"] == pytest.approx(contact_s)
    assert (row["window_passes_per_day"], row["window_mean_duration_s"]) == (0, None)


@pytest.mark.parametrize(
    ("text", "days"),
    [(MOLNIYA, 4), (tle(i=28, e=0.3, perigee=90, rev_day=8.5), None)],
    ids=["stands-still", "goes-round"],
)
def test_the_long_run_of_an_ellipse(text, days, save):
    keys = {"elements": save(text), "min_elevation_deg": 5}
    if days is None:  # One turn of the perigee.
        rate = MeanOrbit.of(satvis.load_scenario(**keys, stations="0,0").satellites[0]).rates()
        days = math.tau / rate.perigee_rad_s / 86400
    (row,) = satvis.estimate(satvis.load_scenario(**keys, stations="40,0"))
    passes = simulate(
        satvis.load_scenario(**keys, stations=[(40, 7.5 * k) for k in range(48)], days=days)
    )
    assert row["contact_s_per_day"] == pytest.approx(passes.duration_s.sum() / 48 / days, rel=0.01)
    assert row["passes_per_day"] == pytest.approx(passes.count_by_edges() / 48 / days, rel=0.02)
    assert row["longest_duration_s"] == pytest.approx(passes.duration_s.max(), rel=0.01)


def test_the_long_run_behind_a_skyline(save):
    keys = {"altitude_km": 700, "inclination_deg": 60, "horizon": save(SKYLINE), "refraction": True}
    (row,) = satvis.estimate(satvis.load_scenario(**keys, stations="40,0"))
    passes = simulate(
        satvis.load_scenario(**keys, stations=[(40, 137.5 * k % 360) for k in range(9)], days=30)
    )
    assert row["contact_s_per_day"] == pytest.approx(passes.duration_s.sum() / 270, rel=0.01)
    assert row["mean_duration_s"] == pytest.approx(passes.duration_s.mean(), rel=0.015)


@given(st.floats(0, 0.76), st.floats(0, math.tau), st.floats(-math.pi, math.pi))
def test_keplers_equation_against_its_closed_inverse(e, perigee_rad, eccentric_rad):
    mean_rad = np.array([perigee_rad + eccentric_rad - e * math.sin(eccentric_rad)])
    found = _on_the_ellipse(mean_rad, e * math.cos(perigee_rad), e * math.sin(perigee_rad), e)
    true_rad = perigee_rad + 2 * math.atan(
        math.sqrt((1 + e) / (1 - e)) * math.tan(eccentric_rad / 2)
    )
    expected = math.sin(true_rad), math.cos(true_rad), 1 - e * math.cos(eccentric_rad)
    assert np.ravel(found) == pytest.approx(expected, abs=1e-7)


def test_refraction_against_the_almanacs_figures():
    # 34.5′ at the horizon, 9.9′ at 5° and 1′ at 45°; none well below the horizon.
    apparent_deg = np.array([0, 5, 45, -3.0])
    bend_arcmin = 60 * (apparent_deg - unbent_deg(apparent_deg, 0))
    assert bend_arcmin == pytest.approx([34.5, 9.9, 1, 0], abs=0.1)

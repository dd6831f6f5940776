"""Each world against what can be derived for it."""

import math

import numpy as np
import pytest
from sgp4.api import Satrec
from support import ENGINES, EPOCH_S, elements, simulate, skyfield_passes, tle

import satvis
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.run.overhead import overhead_passes_s
from satvis.values.orbit import DesignedOrbit


def durations_s(**keys):
    passes = simulate(satvis.load_scenario(**keys))
    return passes.duration_s[passes.complete]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("altitude_km", [200, 420, 780, 2000, 8062, 20000, 35000])
def test_ideal_world_is_the_formula_within_2_ms(altitude_km, engine):
    theta_deg = np.arange(0, 86, 5.0)
    simulated_s, _ = overhead_passes_s([altitude_km, 500], theta_deg, engine)
    assert simulated_s == pytest.approx(satvis.duration_s(altitude_km, theta_deg), abs=0.002)


def test_ideal_world_does_not_turn():
    found_s = durations_s(altitude_km=780, inclination_deg=0, stations="0,0", world="ideal", days=1)
    assert found_s == pytest.approx([903.96] * 14, abs=0.005)


# 2β / (n ∓ ω); each tolerance is half of the last digit given.
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("altitude_km", "inclination_deg", "expected_s", "tolerance_s"),
    [
        (780, 0, 971.95, 0.005),
        (780, 180, 844.86, 0.005),
        (20000, 0, 35638.4, 0.05),
        (20000, 180, 12044.0, 0.05),
    ],
)
def test_rotating_world_on_the_equator(
    altitude_km, inclination_deg, expected_s, tolerance_s, engine
):
    found_s = durations_s(
        altitude_km=altitude_km,
        inclination_deg=inclination_deg,
        stations="0,0",
        world="rotating",
        engine=engine,
        days=3,
    )
    assert [found_s.min(), found_s.max()] == pytest.approx([expected_s] * 2, abs=tolerance_s)


def test_oblate_world_at_the_pole():
    # The horizon is the plane z = polar radius + height.
    radius_km, plane_km = 6378.137 + 780, 6356.752314 + 2.0
    expected_s = 2 * math.acos(plane_km / radius_km) * math.sqrt(radius_km**3 / 398600.4418)
    found_s = durations_s(
        altitude_km=780, inclination_deg=90, stations="90,0,2000", world="oblate", days=0.1
    )
    assert found_s[0] == pytest.approx(expected_s, abs=0.002)


@pytest.mark.parametrize("world", ["j2", "sgp4"])
def test_sun_synchronous_node_keeps_up_with_the_sun(world):
    (orbit,) = satvis.load_scenario("sso").satellites
    # Landsat's published inclination is 98.2° at 705 km.
    assert orbit.inclination_deg == pytest.approx(98.2, abs=0.03)
    time_s = 30 * 86400 + np.array([0, 60.0])
    position_km = (
        kind_of(orbit).propagator(WORLD_BY_NAME[world]).position_km(Clock(EPOCH_S, EPOCH_S), time_s)
    )
    pole = np.cross(*position_km.T)
    # First-order J2 is good to about 0.5% of the rate.
    assert math.degrees(math.atan2(pole[0], -pole[1])) == pytest.approx(
        30 * 360 / 365.2422, abs=0.15
    )


@pytest.mark.parametrize("altitude_km", [300, 520, 800, 1500, 4000])
def test_sso_holds_for_a_year_in_the_default_world(altitude_km):
    (orbit,) = satvis.load_scenario("sso", altitude_km=altitude_km).satellites
    time_s = 365.2422 * 86400 + np.arange(0, 86400, 60.0)
    propagator = kind_of(orbit).propagator(WORLD_BY_NAME["sgp4"])
    position_km = propagator.position_km(Clock(EPOCH_S, EPOCH_S), time_s).T
    pole = np.cross(position_km[:-1], position_km[1:]).mean(axis=0)
    # The plane is averaged over one more day, in half of which the Sun moves 0.493°.
    assert math.degrees(math.atan2(pole[0], -pole[1])) == pytest.approx(0.493, abs=0.01)


@pytest.mark.parametrize("inclination_deg", [0, 53, 97.6])
def test_sgp4_world_flies_at_the_stated_altitude(inclination_deg):
    propagator = kind_of(DesignedOrbit(550, inclination_deg)).propagator(WORLD_BY_NAME["sgp4"])
    position_km = propagator.position_km(Clock(EPOCH_S, EPOCH_S), np.arange(0, 864_000, 37.0))
    assert np.linalg.norm(position_km, axis=0).mean() == pytest.approx(6378.137 + 550, abs=0.05)


@pytest.mark.parametrize(
    ("altitude_km", "inclination_deg"), [(780, 86.4), (420, 51.6), (8062, 0.1), (20000, 55)]
)
def test_sgp4_world_against_skyfield_on_the_same_circle(altitude_km, inclination_deg):
    # Kozai's third law gives the mean motion: n²a³ = μ (1 − 3/4 J2 (R/a)² (3 cos²i − 1)).
    radius_km, tilt = 6378.137 + altitude_km, 3 * math.cos(math.radians(inclination_deg)) ** 2 - 1
    pull = 398600.8 * (1 - 0.75 * 1.082616e-3 * (6378.135 / radius_km) ** 2 * tilt)
    rev_day = math.sqrt(pull / radius_km**3) * 86400 / math.tau
    scenario = satvis.load_scenario(
        altitude_km=altitude_km, inclination_deg=inclination_deg, stations="5,40", days=1
    )
    text = tle(i=inclination_deg, e=0, rev_day=rev_day)
    truth_s = skyfield_passes(text, scenario.stations[0], EPOCH_S, scenario.end_s, lambda up, _: up)
    passes = simulate(scenario)
    # The law is of first order in J2, which leaves about a part in a million of the day.
    assert len(passes) and np.c_[passes.rise_s, passes.set_s] == pytest.approx(
        truth_s, abs=0.3, rel=0
    )


@pytest.mark.parametrize("world", ["ideal", "rotating", "oblate", "j2"])
def test_a_real_satellite_made_circular_keeps_its_place(world):
    text = tle(i=53, node=40, perigee=70, anomaly=55)
    propagator = kind_of(elements(text)[0]).propagator(WORLD_BY_NAME[world])
    position_km = propagator.position_km(Clock(EPOCH_S, EPOCH_S), np.zeros(1))[:, 0]
    # SGP4's periodic terms move it by up to about 15 km.
    assert position_km == pytest.approx(
        Satrec.twoline2rv(*text.splitlines()).sgp4_tsince(0)[1], abs=15
    )


def test_walker_delta_spacing():
    satellites = satvis.load_scenario("iss", walker="6/3/1").satellites
    places = [(s.node_deg, s.phase_deg) for s in satellites]
    assert places == [(0, 0), (0, 180), (120, 60), (120, 240), (240, 120), (240, 300)]

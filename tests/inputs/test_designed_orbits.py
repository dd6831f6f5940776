"""Orbits as planners state them."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EPOCH_S, simulate, tle

import satvis
from satvis.dynamics.sgp4_elements import element_set, satrec_of
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME

IRIDIUM = "--altitude 780 --inclination 86.4 --min-elevation 8.2 --days 1"
EQUATOR = " ".join(f"--station 0,{longitude}" for longitude in range(0, 180, 23))


def orbit(**keys):
    return satvis.load_scenario(stations="0,0", **keys).satellites[0]


def position_km(satellite, time_s, world="sgp4"):
    propagator = kind_of(satellite).propagator(WORLD_BY_NAME[world])
    return propagator.position_km(Clock(EPOCH_S, EPOCH_S + 1), np.asarray(time_s, float))


def test_a_star_covers_the_equator_and_a_polar_delta_warns(cli):
    def run(pattern):
        result = cli(f"passes {IRIDIUM} {EQUATOR} --summary --format json --walker {pattern}").json
        return min(row["coverage_pct"] for row in result["summary"]), " ".join(result["warnings"])

    covered_pct, warnings = run("66/6/3 --node-spread 189.6")
    assert covered_pct > 99.9 and not warnings
    covered_pct, warnings = run("66/6/2")
    assert covered_pct < 70 and "--star" in warnings
    assert not run("66/6/2 --node-spread 360")[1] and not run("65/5/2")[1]


def test_a_star_spreads_its_planes_over_half_a_turn():
    scenario = satvis.load_scenario("iss", walker="4/4/0", star=True, node_deg=10)
    assert [satellite.node_deg for satellite in scenario.satellites] == [10, 55, 100, 145]


@pytest.mark.parametrize(("key", "northbound"), [("ltan", True), ("ltdn", False)])
@pytest.mark.parametrize("day", [0, 200, 365])
def test_the_local_time_of_the_node_holds_for_a_year(key, northbound, day):
    keys = {key: "10:30", "epoch": "2026-01-01T07:13"}
    time_s = day * 86400 + np.arange(6100.0)
    x, y, z = position_km(orbit(altitude_km=700, inclination_deg="sso", **keys), time_s)
    k = np.flatnonzero(np.diff(np.sign(z)) == (2 if northbound else -2))[0]
    # The mean Sun's right ascension, from the Astronomical Almanac.
    sun_deg = 280.460 + 0.9856474 * (EPOCH_S + time_s[k] - 946_728_000) / 86400
    hours = (12 + (math.degrees(math.atan2(y[k], x[k])) - sun_deg) / 15) % 24
    assert hours == pytest.approx(10.5, abs=20 / 3600)


def test_a_geostationary_satellite_stays_over_its_longitude():
    keys = {"repeat": "1/1", "inclination_deg": 0, "node_longitude_deg": "75W"}
    scenario = satvis.load_scenario(stations="0,-75", min_elevation_deg=89.5, **keys)
    assert simulate(scenario).duration_s.tolist() == [7 * 86400]


def test_sentinel_2_from_its_repeat_cycle(cli):
    scenario = satvis.load_scenario(
        repeat="143/10", inclination_deg="sso", stations="48,11", min_elevation_deg=5, days=20
    )
    satrec = satrec_of(element_set(scenario.satellites[0]))
    assert satrec.a * 6378.135 == pytest.approx(7164.3, abs=0.3)
    assert math.degrees(satrec.inclo) == pytest.approx(98.57, abs=0.02)
    first, second = np.split(simulate(scenario).rise_s, 2)
    assert np.abs(second - first - 864_000).max() < 10
    heading = cli("estimate --repeat 143/10 --inclination sso --station 48,11").out
    assert "axis 7164.3 km, 14.3000 revolutions a day" in " ".join(heading.split())


@given(st.floats(7000, 50_000), st.floats(0, 180), st.floats(0, 0.05))
def test_the_semi_major_axis_is_brouwers(axis_km, inclination_deg, eccentricity):
    keys = {"inclination_deg": inclination_deg, "eccentricity": eccentricity}
    satrec = satrec_of(element_set(orbit(semi_major_axis_km=axis_km, **keys)))
    assert satrec.a * 6378.135 == pytest.approx(axis_km, abs=1e-4)


@given(st.floats(200, 2000), st.floats(0, 200_000), st.floats(-360, 360), st.floats(0, 360))
def test_an_ellipse_obeys_keplers_laws(perigee_km, more_km, perigee_deg, phase_deg):
    satellite = orbit(
        perigee_altitude_km=perigee_km,
        apogee_altitude_km=perigee_km + more_km,
        inclination_deg=90,
        argument_of_perigee_deg=perigee_deg,
        phase_deg=phase_deg,
    )
    low_km, high_km = 6378.137 + perigee_km, 6378.137 + perigee_km + more_km
    rate_deg_s = math.degrees(math.sqrt(398600.4418 / ((low_km + high_km) / 2) ** 3))
    at_s = (perigee_deg - phase_deg + np.array([0, 180, 50])) / rate_deg_s
    low, high, early = position_km(satellite, at_s, "oblate").T
    toward = np.array([math.cos(math.radians(perigee_deg)), 0, math.sin(math.radians(perigee_deg))])
    assert [*low, *high] == pytest.approx([*low_km * toward, *-high_km * toward], abs=1e-3)
    late = position_km(satellite, at_s[2:] + 0.1, "oblate")[:, 0]
    momentum = math.sqrt(398600.4418 * 2 * low_km * high_km / (low_km + high_km))
    assert np.linalg.norm(np.cross(early, late)) / 0.1 == pytest.approx(momentum, rel=1e-5)


def test_an_ellipse_is_the_same_in_sgp4_and_with_j2_alone():
    keys = {"eccentricity": 0.3, "argument_of_perigee_deg": 70, "phase_deg": 200, "node_deg": 30}
    keys |= {"semi_major_axis_km": 10_000, "inclination_deg": 30}
    time_s = np.linspace(0, 3 * 86400, 50)
    full, simple = (position_km(orbit(world=w, **keys), time_s, w) for w in ("sgp4", "j2"))
    assert np.abs(full - simple).max() < 40  # The perigee alone moves by 1,800 km.


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--altitude 500 --eccentricity 0.1", "--eccentricity: the perigee would be in the ground"),
        ("--repeat 20/1", "--repeat: the perigee would be in the ground"),
        ("--repeat 1/100", "--repeat: the mean altitude would be"),
        ("--repeat 14.3", "not a repeat cycle"),
        ("--perigee-altitude -5 --apogee-altitude 900", "--perigee-altitude: -5 is out of range"),
        ("--perigee-altitude 500", "--apogee-altitude is missing"),
        ("--perigee-altitude 500 --apogee-altitude 400", "under the perigee"),
        ("--perigee-altitude 500 --apogee-altitude 600 --eccentricity 0", "exclude each other"),
        ("--altitude 500 --repeat 15/1", "exclude each other"),
        ("--altitude 500 --ltan 10:30 --node 3", "exclude each other"),
        ("--altitude 500 --ltan 25:00", "not a local time"),
        ("--altitude 500 --star", "--walker, which is missing"),
        ("--semi-major-axis 786", "allowed: 6,478 to"),
    ],
)
def test_refusals(flags, words, cli):
    outcome = cli(f"passes --inclination 50 --station 0,0 {flags}")
    assert outcome.status == 2 and words in outcome.err


def test_a_flag_replaces_the_files_way_of_saying_it():
    scenario = satvis.load_scenario("sentinel-2", altitude_km=600, node_deg=12)
    assert (scenario.satellites[0].altitude_km, scenario.satellites[0].node_deg) == (600, 12)


SHELLS = """version = 1
elements = "sets.tle"
stations = ["40,0"]
days = 1
[[orbits]]
name = "low"
altitude_km = 550
inclination_deg = 53
walker = "4/2/1"
[[orbits]]
altitude_km = 1200
inclination_deg = "sso"
ltan = 06:00:00
walker = "4/1/0"
"""


def test_several_orbits_beside_a_real_satellite(cli, save):
    save(tle(epoch="25100.00000000"), "sets.tle")
    result = cli("validate --min-elevation 0 --engine fast --format json", save(SHELLS)).json
    assert [row["satellite"] for row in result["thresholds"]] == ["low", "orbit 2", "90001"]
    assert [round(row["altitude_km"]) for row in result["thresholds"][:2]] == [550, 1200]
    assert result["runs"][0]["settings"]["start"].startswith("2025-04-10")
    for line, words in (('name = "low"', "is taken"), ("node_deg = 1", "exclude each other")):
        error = cli("passes", save(SHELLS + line)).err
        assert "orbits #2" in error and words in error

"""Decay, against an integration of J2 and NRLMSISE-00 that shares no code with satvis."""

import socket
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pymsis
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.propagation import gstime
from support import EPOCH_S, simulate

import satvis
from satvis.dynamics import drag
from satvis.dynamics.sgp4_elements import as_designed, satrec_of
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME

MU, RADIUS, J2, TURN = 398600.8, 6378.135, 1.082616e-3, 7.292115e-5
DAY = 86400.0
LEO = {"inclination_deg": 51.6, "stations": [(48, 11)]}


def positions_km(satellite, time_s):
    propagator = kind_of(satellite).propagator(WORLD_BY_NAME["sgp4"])
    return propagator.position_km(Clock(EPOCH_S, EPOCH_S + DAY), time_s - EPOCH_S)


def integrated(states, coefficients, days, step_s=30.0):
    """RK4 from EPOCH_S at mean activity, for all states at once. Shape (steps, 6, states)."""

    def density(state, time_s):
        x, y, z = state[:3]
        radius = np.linalg.norm(state[:3], axis=0)
        height = radius - 6378.137 + 21.385 * (z / radius) ** 2
        east = np.degrees(np.arctan2(y, x) - gstime(2440587.5 + time_s / DAY))
        same = np.ones(len(x))
        when = np.full(len(x), np.datetime64(int(time_s), "s"))
        place = east, np.degrees(np.arcsin(z / radius)), height
        indices = 123 * same, 123 * same, np.full((len(x), 7), 13)
        return pymsis.calculate(when, *place, *indices, version=0)[:, 0]

    def slope(state, air):
        place, velocity = state[:3], state[3:]
        radius = np.linalg.norm(place, axis=0)
        polar = 5 * (place[2] / radius) ** 2
        bulge = 1.5 * J2 * (RADIUS / radius) ** 2 * (np.array([[1], [1], [3]]) - polar)
        wind = velocity + TURN * np.array([place[1], -place[0], 0 * place[2]])
        braking = 500 * air / coefficients * np.linalg.norm(wind, axis=0) * wind
        return np.vstack([velocity, -MU * place / radius**3 * (1 + bulge) - braking])

    path = [states]
    for step in range(round(days * DAY / step_s)):
        state = path[-1]
        middle = state + step_s / 2 * slope(state, 0)
        air = density(middle, EPOCH_S + (step + 0.5) * step_s)
        k1 = slope(state, air)
        k2 = slope(state + step_s / 2 * k1, air)
        k3 = slope(state + step_s / 2 * k2, air)
        k4 = slope(state + step_s * k3, air)
        path.append(state + step_s / 6 * (k1 + 2 * k2 + 2 * k3 + k4))
    return np.array(path)


def test_the_fall_and_the_lead_match_an_integration():
    """Each orbit is integrated with drag and without, and the differences are compared."""
    random = np.random.default_rng(22)
    shapes = [(300, 0, 0), (300, 0, 180), (320, 0, 97), (600, 0.05, 28), (1900, 0.199, 63)]
    for _ in range(3):
        shapes.append((random.uniform(330, 450), random.uniform(0, 0.01), random.uniform(0, 180)))
    satellites = [
        satvis.load_scenario(
            altitude_km=altitude_km,
            eccentricity=e,
            inclination_deg=inclination_deg,
            node_deg=random.uniform(0, 360),
            argument_of_perigee_deg=random.uniform(0, 360),
            ballistic_coefficient_kg_m2=30,
        ).satellites[0]
        for altitude_km, e, inclination_deg in shapes
    ]
    firsts = [satrec_of(satellite.sets[0]) for satellite in satellites]
    states = np.transpose([np.ravel(satrec.sgp4_tsince(0.0)[1:]) for satrec in firsts])
    days = 2
    path = integrated(np.tile(states, 2), np.repeat([30, np.inf], len(shapes)), days)
    falling, kept = np.split(path, 2, axis=2)

    def axis_km(states):
        radius = np.linalg.norm(states[:, :3], axis=1)
        bulge = J2 * RADIUS**2 / radius**3 * (3 * (states[:, 2] / radius) ** 2 - 1)
        return 1 / (2 / radius - (states[:, 3:] ** 2).sum(axis=1) / MU - bulge)

    end_s = EPOCH_S + days * DAY
    lost_km = (axis_km(kept) - axis_km(falling))[-1]
    ahead_km = np.linalg.norm(falling[-1, :3] - kept[-1, :3], axis=0)
    last_revolution = slice(-300, None)
    radii_km = np.linalg.norm(path[last_revolution, :3], axis=1)
    for k, satellite in enumerate(satellites):
        flown = satellite.decay.flown
        assert shapes[k][0] - flown.altitude_at_km(end_s) == pytest.approx(lost_km[k], rel=0.08)
        own_km = positions_km(satellite, np.array([end_s]))[:, 0]
        level_km = firsts[k].sgp4_tsince(days * 1440.0)[1]
        assert np.linalg.norm(own_km - level_km) == pytest.approx(ahead_km[k], rel=0.1)
        if shapes[k][1] >= 0.05:
            # The apogee comes down by twice the axis, less what the perigee does.
            e = np.interp(end_s, flown.time_s, flown.eccentricity)
            apogee_km = (6378.137 + flown.altitude_at_km(end_s)) * (1 + e)
            before_km = (6378.137 + shapes[k][0]) * (1 + shapes[k][1])
            real_km = radii_km[:, k + len(shapes)].max() - radii_km[:, k].max()
            assert before_km - apogee_km == pytest.approx(real_km, rel=0.15)


@settings(max_examples=8)
@given(st.floats(200, 400), st.floats(0, 180), st.floats(0, 0.01), st.floats(5, 50))
def test_the_path_has_no_jump_and_only_goes_down(altitude_km, inclination_deg, e, coefficient):
    (satellite,) = satvis.load_scenario(
        altitude_km=altitude_km,
        inclination_deg=inclination_deg,
        eccentricity=e,
        ballistic_coefficient_kg_m2=coefficient,
    ).satellites
    epochs_s = np.array([elements.epoch_s for elements in satellite.sets])
    jump_km = positions_km(satellite, epochs_s + 1e-4) - positions_km(satellite, epochs_s - 1e-4)
    # At 8 km/s it flies 1.6 m in that time.
    assert np.linalg.norm(jump_km, axis=0).max() < 0.003
    decay = satellite.decay
    assert (np.diff(decay.flown.altitude_km) < 0).all()
    assert decay.at_high_activity.reentry_s <= decay.flown.reentry_s
    assert decay.flown.reentry_s <= decay.at_low_activity.reentry_s


def test_no_pass_is_doubled_or_lost():
    """The pole sees a polar orbit once in each revolution, so each wait is the period."""
    scenario = satvis.load_scenario(
        altitude_km=330, inclination_deg=90, stations=[(90, 0)], mass_kg=4, area_m2=0.05, days=60
    )
    (satellite,) = scenario.satellites
    passes = simulate(scenario)
    assert len(satellite.sets) > 80 and passes.set_s.max() <= satellite.decay.flown.reentry_s
    peak_s = passes.peak_s[passes.complete]
    flown = satellite.decay.flown
    axis_km = 6378.137 + np.interp((peak_s[1:] + peak_s[:-1]) / 2, flown.time_s, flown.altitude_km)
    assert np.diff(peak_s) == pytest.approx(2 * np.pi * np.sqrt(axis_km**3 / MU), rel=0.002)


def test_both_engines_and_any_window_give_the_same_passes():
    keys = {"altitude_km": 250, "ballistic_coefficient_kg_m2": 30, "epoch": "2026-01-01", **LEO}
    whole = simulate(satvis.load_scenario(**keys, days=20))
    part = simulate(satvis.load_scenario(**keys, start="2026-01-03", days=9, engine="skyfield"))
    assert len(part) > 10
    assert part.rise_s == pytest.approx(whole.rise_s[-len(part) :], abs=0.01)


@pytest.fixture
def no_remembered_drag():
    """For a test that watches the atmosphere, which a fall that was flown before never asks."""
    drag.Drag.rates.cache_clear()


@pytest.mark.usefixtures("no_remembered_drag")
def test_a_constellation_shares_one_calculation_and_keeps_its_pattern(monkeypatch):
    looks = []
    real = drag.density_kg_m3
    monkeypatch.setattr(drag, "density_kg_m3", lambda *given: looks.append(1) or real(*given))
    keys = {"altitude_km": 300, "ballistic_coefficient_kg_m2": 30, **LEO}
    satvis.load_scenario(**keys)
    alone = len(looks)
    satellites = satvis.load_scenario(**keys, walker="12/3/1").satellites
    assert len(looks) - alone < 1.1 * alone
    last = [as_designed(satellite.sets[-1]) for satellite in satellites]
    for one, other in pairwise(last[::4]):
        assert (other.node_deg - one.node_deg) % 360 == pytest.approx(120)
        assert (other.phase_deg - one.phase_deg) % 360 == pytest.approx(30)


@pytest.mark.usefixtures("no_remembered_drag")
def test_the_atmosphere_is_nrlmsise_00_and_downloads_nothing(monkeypatch):
    versions = []
    real = pymsis.calculate
    monkeypatch.setattr(socket.socket, "connect", pytest.fail)
    monkeypatch.setattr(pymsis.msis, "get_f107_ap", pytest.fail)
    monkeypatch.setattr(
        pymsis, "calculate", lambda *a, **keys: versions.append(keys["version"]) or real(*a, **keys)
    )
    satvis.load_scenario(altitude_km=200, ballistic_coefficient_kg_m2=30, **LEO)
    assert set(versions) == {0}


def test_a_run_with_no_drag_never_loads_the_atmosphere():
    code = "import satvis, sys; satvis.contacts(satvis.load_scenario('iss', days=1))"
    code += "; sys.exit('pymsis' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_track_follows_the_path_on_which_its_pass_was_found():
    scenario = satvis.load_scenario(
        altitude_km=300, ballistic_coefficient_kg_m2=30, min_elevation_deg=10, step_s=9999, **LEO
    )
    assert satvis.track(scenario)["elevation_deg"] == pytest.approx(10, abs=0.001)

"""An orbit as it is launched, against a numerical integration with J2 that is written here."""

import ephemerides as written
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skyfield.api import wgs84
from skyfield.sgp4lib import theta_GMST1982
from support import EPOCH_S, TIMESCALE

import satvis
from satvis import InputError, load_scenario
from satvis.dynamics.state import state_vector
from satvis.inputs.orbits.elements import read_elements
from satvis.inputs.text.files import Document
from satvis.values.orbit import DesignedOrbit

MU, RADIUS_KM, J2 = 398600.4418, 6378.137, 1.08262668e-3
EPOCH = "2026-01-01T00:00:00"
STEP_S = 10.0
STATION = 4.0, 30.0
GOOD = [7000, 0, 0, 0, 5, 5.7]


def rates(state):
    position = state[:3]
    radius = np.linalg.norm(position, axis=0)
    bulge = 1.5 * J2 * (RADIUS_KM / radius) ** 2
    pull = 1 + bulge * (np.array([[1], [1], [3]]) - 5 * (position[2] / radius) ** 2)
    return np.vstack([state[3:], -MU * position / radius**3 * pull])


def integrated(state, count):
    """Positions by the classical Runge-Kutta method: (steps, 3, satellites)."""
    positions = []
    for _ in range(count):
        positions.append(state[:3])
        a = rates(state)
        b = rates(state + STEP_S / 2 * a)
        c = rates(state + STEP_S / 2 * b)
        state = state + STEP_S / 6 * (a + 2 * b + 2 * c + rates(state + STEP_S * c))
    return np.array(positions)


def true_passes(position_km):
    """Rise and set in seconds from the epoch, and the peak, of whole passes above the horizon."""
    time_s = STEP_S * np.arange(len(position_km))
    time = TIMESCALE.utc(2026, 1, 1, 0, 0, time_s)
    turn = np.exp(-1j * theta_GMST1982(time.whole, time.ut1_fraction)[0])
    flat = (position_km[:, 0] + 1j * position_km[:, 1]) * turn
    site_km = wgs84.latlon(*STATION).itrs_xyz.km
    up = wgs84.latlon(*STATION, 1000).itrs_xyz.km - site_km
    offset_km = np.column_stack([flat.real, flat.imag, position_km[:, 2]]) - site_km
    sine = offset_km @ up / np.linalg.norm(offset_km, axis=1)
    steps = np.flatnonzero((sine[:-1] > 0) != (sine[1:] > 0))[int(sine[0] > 0) :]
    steps = steps[: len(steps) // 2 * 2].reshape(-1, 2)
    edges_s = time_s[steps] + STEP_S * sine[steps] / (sine[steps] - sine[steps + 1])
    return edges_s, np.degrees([np.arcsin(sine[a : b + 1].max()) for a, b in steps])


def random_state(seed):
    """In turn: circular, equatorial, both, retrograde over the equator, and any."""
    random = np.random.default_rng(seed)
    kind = seed % 6
    radius_km = RADIUS_KM + random.uniform(400, 1500)
    speed = np.sqrt(MU / radius_km) * (1 if kind in (0, 2) else random.uniform(1, 1.03))
    tilt = {1: 0, 2: 0, 3: np.pi}.get(kind, random.uniform(0.1, 3))
    node, angle = random.uniform(0, 2 * np.pi, 2)
    along = np.array([np.cos(node), np.sin(node), 0])
    across = np.array([-np.sin(node) * np.cos(tilt), np.cos(node) * np.cos(tilt), np.sin(tilt)])
    outward = np.cos(angle) * along + np.sin(angle) * across
    onward = np.cos(angle) * across - np.sin(angle) * along
    return np.concatenate([radius_km * outward, speed * onward])


@pytest.fixture(scope="module")
def flights():
    return integrated(np.transpose([random_state(seed) for seed in range(18)]), 8640)


@pytest.mark.parametrize("seed", range(18))
def test_a_day_of_passes_is_that_of_the_integration(seed, flights):
    keys = {"frame": "TEME", "epoch": EPOCH, "stations": [STATION], "days": 1}
    passes = satvis.find_passes(load_scenario(state=random_state(seed), **keys))
    found_s = np.column_stack([passes["rise"], passes["set"]]).astype(float) / 1000 - EPOCH_S
    edges_s, peak_deg = true_passes(flights[..., seed])
    clear_s = edges_s[peak_deg > 3]
    assert len(clear_s) > 0
    assert np.abs(clear_s[:, None] - found_s).max(axis=2).min(axis=1).max() < 5


def opm(frame="EME2000", system="UTC", more=""):
    row = written.states([0], frame)[0]
    keys = "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"
    lines = [f"{k} = {v:.9f} [km{'/s' * ('_' in k)}]" for k, v in zip(keys, row, strict=True)]
    return (
        f"CCSDS_OPM_VERS = 3.0\nCOMMENT X = 1\nOBJECT_NAME = CUBE\nCENTER_NAME = EARTH\n"
        f"REF_FRAME = {frame}\nTIME_SYSTEM = {system}\nEPOCH = {written.stamps([0], system)[0]}\n"
        + "\n".join([*lines, more])
    )


def as_xml(text):
    pairs = [line.split(" = ") for line in text.splitlines()[2:] if line]
    tags = "".join(f"<{key}>{value.split(' [')[0]}</{key}>" for key, value in pairs)
    return f'<?xml version="1.0"?>\n<opm version="3.0"><body><segment>{tags}</segment></body></opm>'


@pytest.mark.parametrize("form", [str, as_xml])
@pytest.mark.parametrize(
    ("frame", "system"), list(zip(written.FRAMES, written.AHEAD_S, strict=True))
)
def test_an_opm_gives_back_the_element_set_that_made_it(frame, system, form, save):
    (expected,) = load_scenario(elements=save(written.SET, "set.tle")).satellites
    scenario = load_scenario(elements=save(form(opm(frame, system))))
    (found,) = scenario.satellites
    assert (found.name, scenario.start_s, scenario.warnings) == ("CUBE", EPOCH_S, ())
    assert found.mean_motion_rev_day == pytest.approx(expected.mean_motion_rev_day, abs=2e-5)
    assert found.eccentricity == pytest.approx(expected.eccentricity, abs=2e-6)
    assert found.inclination_deg == pytest.approx(expected.inclination_deg, abs=1e-4)


def test_a_manoeuvre_is_warned_of(save):
    path = save(opm(more="MAN_EPOCH_IGNITION = 2026-01-01T03:00:00\n"))
    assert "manoeuvres are not flown" in load_scenario(elements=path).warnings[0]


@given(st.integers(0, 600), st.text(max_size=4))
def test_a_damaged_opm_is_read_or_refused(cut, noise):
    text = opm()
    try:
        assert read_elements(Document("file", text[:cut] + noise + text[cut + 1 :]))
    except InputError as error:
        assert str(error).startswith("file")


@pytest.mark.parametrize("anomaly", [{"true_anomaly_deg": 0}, {"phase_deg": 90}])
def test_osculating_elements_are_the_state_that_they_stand_for(anomaly):
    # At the perigee of a polar ellipse, over the north pole and flying toward -y.
    perigee_km_s = np.sqrt(MU * 1.1 / 7200)
    state = {"state": [0, 0, 7200, 0, -perigee_km_s, 0], "frame": "EME2000", "epoch": EPOCH}
    size = {"semi_major_axis_km": 8000, "eccentricity": 0.1, "osculating": True}
    angles = {"inclination_deg": 90, "node_deg": 90, "argument_of_perigee_deg": 90}
    (one,) = load_scenario(**state).satellites
    (other,) = load_scenario(**size, **angles, **anomaly).satellites
    for key in ("mean_motion_rev_day", "eccentricity", "node_deg", "perigee_deg"):
        assert getattr(one, key) == pytest.approx(getattr(other, key), abs=1e-6)


@given(st.floats(-3, 3), st.floats(0, 0.97))
def test_keplers_equation(eccentric_rad, e):
    mean_deg = np.degrees(eccentric_rad - e * np.sin(eccentric_rad))
    true_rad = 2 * np.arctan(np.sqrt((1 + e) / (1 - e)) * np.tan(eccentric_rad / 2))
    x_km, y_km, *_ = state_vector(DesignedOrbit(600, 0, phase_deg=mean_deg, eccentricity=e), None)
    assert np.arctan2(y_km, x_km) == pytest.approx(true_rad, abs=1e-8)


@settings(max_examples=150)
@given(
    st.sampled_from([300, 800, 8000, 20200, 35786]),
    st.sampled_from([0, 0.001, 0.01]),
    st.sampled_from([0, 0.02, 0.1, 5, 63.4, 98, 170]),
    st.integers(0, 359),
)
def test_every_usual_orbit_converts(altitude_km, eccentricity, inclination_deg, angle_deg):
    keys = {"altitude_km": altitude_km, "inclination_deg": inclination_deg, "node_deg": angle_deg}
    more = {"eccentricity": eccentricity, "true_anomaly_deg": 7 * angle_deg % 360}
    (found,) = load_scenario(osculating=True, **keys, **more).satellites
    keplers_rev_day = np.sqrt(MU / (RADIUS_KM + altitude_km) ** 3) * 86400 / (2 * np.pi)
    assert found.mean_motion_rev_day == pytest.approx(keplers_rev_day, rel=0.005)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"state": [7e6, 0, 0, 0, 7500, 0]}, "in metres"),
        ({"state": [7000, 0, 0, 0, 7500, 0]}, "in m/s"),
        ({"state": [500, 0, 0, 0, 7.5, 0]}, "below the ground"),
        ({"state": [7000, 0, 0, 0, 11, 0]}, "escapes"),
        ({"state": [7000, 0, 0, 0, 7.04, 0]}, "check the frame"),
        ({"state": GOOD[:5]}, "not a state"),
        ({"state": GOOD, "frame": None}, "frame is missing"),
        ({"state": GOOD, "epoch": None}, "epoch is missing"),
        ({"state": GOOD, "altitude_km": 500}, "exclude each other"),
        ({"altitude_km": 500, "inclination_deg": 5}, "nothing to apply to"),
        ({"altitude_km": 500, "inclination_deg": "sso", "osculating": True}, "mean elements"),
        ({"altitude_km": 500, "inclination_deg": 5, "true_anomaly_deg": 1, "frame": None}, "needs"),
    ],
)
def test_what_is_no_orbit_is_refused_with_its_cause(keys, cause):
    with pytest.raises(InputError, match=cause):
        load_scenario(**{"frame": "EME2000", "epoch": EPOCH} | keys)


@pytest.mark.parametrize(
    "orbit",
    [
        "--state 7000,0,0,0,-5,5.7 --frame gcrf --epoch 2026-02-01",
        "--altitude 600 --inclination 97 --osculating --true-anomaly 40",
    ],
)
def test_a_run_shows_both_altitudes_and_repeats_from_its_record(orbit, cli):
    command = f"validate {orbit} --station 50,0 --days 1 --min-elevation 5 --engine fast"
    assert "as given (osculating), which is a mean" in " ".join(cli(command).out.split())
    first = cli(f"{command} --format json").json
    again = satvis.validate(load_scenario(**first["runs"][0]["settings"]))
    assert again.thresholds[0]["mean_s"] == pytest.approx(first["thresholds"][0]["mean_s"])

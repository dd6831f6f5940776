"""The forms in which launch providers give a state."""

import ephemerides as written
import numpy as np
import pytest

import satvis
from satvis import InputError

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
EPOCH = "2026-01-01T00:00:00"
(FIXED,) = written.states([0], "ITRF2020")
(OF_DATE,) = written.states([0], "TOD")
ELLIPSE = {"semi_major_axis_km": 6950, "eccentricity": 0.01, "argument_of_perigee_deg": 40}


def rises_s(**keys):
    rises = satvis.find_passes(satvis.load_scenario(stations="40,-4", days=2, **keys))["rise"]
    assert len(rises) > 4
    return (rises - np.datetime64(EPOCH)).astype(float) / 1000


def opm(state, frame, units=("km", "km/s"), more=""):
    keys = "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"
    lines = (f"{key} = {state[k]:.9f} [{units[k // 3]}]\n" for k, key in enumerate(keys))
    return (
        f"CCSDS_OPM_VERS = 2.0\nCENTER_NAME = EARTH\nREF_FRAME = {frame}\nTIME_SYSTEM = UTC\n"
        f"EPOCH = {EPOCH}\n{''.join(lines)}{more}"
    )


def separation(*names, more=""):
    metres = (1000 * FIXED).tolist()
    return "# invented\ndeployments:\n" + "".join(
        f"  - name: {name}\n    sequence_number: 1\n    date: {EPOCH}.000Z\n"
        f"    r_ecef_m: {metres[:3]}\n    v_ecef_m_per_s: {metres[3:]}\n{more}"
        for name in names
    )


@pytest.mark.parametrize(
    "text",
    [
        separation("tern"),
        opm(1000 * FIXED, "ITRF", ("m", "m/s")),
        opm(OF_DATE, "TOD_EARTH"),
        opm(OF_DATE, "TOD", more="REF_FRAME_EPOCH = 2026-001T00:00:00.000Z\n"),
    ],
    ids=["separation", "metres", "tod_earth", "frame epoch"],
)
def test_each_form_gives_the_same_passes(text, save):
    expected_s = rises_s(state=FIXED.tolist(), frame="ITRF", epoch=EPOCH)
    assert rises_s(elements=save(text)) == pytest.approx(expected_s, abs=0.05)


def test_each_deployment_is_a_satellite_with_its_drag(save):
    path = save(separation("tern", "skua", more="    ballistic_coef_kg_per_m2: 45\n    spin: 2\n"))
    scenario = satvis.load_scenario(elements=path, days=1)
    found = {s.name: s.decay.given.ballistic_coefficient_kg_m2 for s in scenario.satellites}
    assert found == {"tern": 45, "skua": 45}
    assert "['spin'] are not used" in scenario.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("    date", "    day", "deployment 1: it has no date"),
        ("r_ecef_m: [", "r_ecef_m: [1, ", "is no vector"),
        ("r_ecef_m: [", "r_ecef_m: [[", "line 7: not valid YAML"),
        ("name: tern", "name: &a tern\n    twin: *a", "aliases are not allowed"),
    ],
)
def test_a_damaged_separation_message_is_refused(old, new, words, save):
    with pytest.raises(InputError, match=words):
        satvis.load_scenario(elements=save(separation("tern").replace(old, new)))


@pytest.mark.parametrize(
    ("burns", "warns"),
    [
        ([("2025-12-31T23:00:00", 60)], False),
        ([("2025-12-31T23:59:30", 60)], True),
        ([("2026-01-01T01:00:00", 0), ("2025-12-31T23:00:00", 0)], True),
    ],
)
def test_only_a_burn_that_is_not_over_gets_a_warning(burns, warns, save):
    more = "".join(f"MAN_EPOCH_IGNITION = {at}\nMAN_DURATION = {s} [s]\n" for at, s in burns)
    scenario = satvis.load_scenario(elements=save(opm(FIXED, "ITRF", more=more)))
    assert any("manoeuvres" in text for text in scenario.warnings) == warns


def test_in_the_frozen_earth_fixed_frame_the_node_is_a_longitude():
    """At its ascending node, such a satellite is over that longitude."""
    keys = {"semi_major_axis_km": 6950, "inclination_deg": 55, "true_anomaly_deg": 0}
    ours_s = rises_s(**keys, node_deg=30, osculating=True, frame="ECEF", epoch=EPOCH)
    out = np.array([np.cos(np.pi / 6), np.sin(np.pi / 6), 0])
    east = np.cross([0, 0, 1], out)
    heading = east * np.cos(np.radians(55)) + np.array([0, 0, np.sin(np.radians(55))])
    velocity = np.sqrt(398600.4418 / 6950) * heading - 7.292115e-5 * 6950 * east
    state = [*6950 * out, *velocity]
    assert ours_s == pytest.approx(rises_s(state=state, frame="ITRF", epoch=EPOCH), abs=0.1)


@pytest.mark.parametrize("inclination_deg", [55, 110])
@pytest.mark.parametrize("world", ["rotating", "oblate"])
def test_with_no_j2_osculating_elements_are_the_orbit(world, inclination_deg):
    keys = ELLIPSE | {"inclination_deg": inclination_deg, "phase_deg": 70, "node_deg": 30}
    keys |= {"world": world, "epoch": EPOCH}
    ours_s = rises_s(**keys, osculating=True, frame="TEME")
    assert ours_s == pytest.approx(rises_s(**keys), abs=0.01)

"""The assumption that the orbit is a circle."""

import math

import numpy as np
import pytest

import satvis
from satvis.dynamics.sgp4_elements import element_set, satrec_of
from satvis.planning.cases import mean_orbit

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")


def test_the_budgets_step_is_a_pass_through_the_apogee():
    """Over the pole, where the Earth's turn does not count."""
    keys = {"altitude_km": 2000, "eccentricity": 0.1, "argument_of_perigee_deg": 270}
    scenario = satvis.load_scenario(
        inclination_deg=90, stations="90,0", world="rotating", days=1, engine="fast", **keys
    )
    steps = {row["step"]: row["duration_s"] for row in satvis.validate(scenario).budget}
    axis_km, e = 8378.14, 0.1
    # It sets where its height over the equator, a (cos E + e) from the apogee, is the Earth's.
    anomaly = math.acos(6378.14 / axis_km - e)
    expected_s = 2 * (anomaly + e * math.sin(anomaly)) / math.sqrt(398600 / axis_km**3)
    assert steps["rotation"] == pytest.approx(satvis.duration_s(2000), abs=0.01)
    assert steps["eccentricity"] == pytest.approx(expected_s, abs=0.01)


def test_molniya_is_blamed_on_its_eccentricity():
    validation = satvis.validate(satvis.load_scenario("molniya", engine="fast"))
    assert validation.verdict.costliest_step == "eccentricity"
    assert all(abs(row["delta_s"]) < 100 for row in validation.budget if row["step"] == "sgp4")
    assert all(abs(row["window_contact_error_pct"]) < 2 for row in validation.thresholds)


def test_the_long_runs_longest_pass_waits_for_the_apogee():
    keys = {"altitude_km": 1500, "eccentricity": 0.08, "inclination_deg": 90, "stations": "80,0"}
    near, far = (
        satvis.validate(satvis.load_scenario(argument_of_perigee_deg=w, days=2, **keys)).thresholds[
            0
        ]
        for w in (90, 270)
    )
    assert near["longest_s"] < 0.7 * far["longest_s"]
    assert near["long_run_longest_s"] == pytest.approx(far["longest_s"], rel=0.01)


def test_a_sweep_over_eccentricity_and_sso(cli):
    grid = "sweep --altitude 800 --inclination 50,sso --latitude 45 --days 9 --format json"
    rows = cli(f"{grid} --eccentricity 0,0.03 --argument-of-perigee 225").json["rows"]
    cells = [(round(row["inclination_deg"], 1), row["eccentricity"]) for row in rows]
    assert cells == [(50, 0), (50, 0.03), (98.6, 0), (98.6, 0.03)]
    # At the apogee it is 27% higher, and a pass lasts as the root of the height at least.
    assert rows[3]["longest_s"] > 1.13 * rows[2]["longest_s"]
    assert "perigee would be in the ground" in cli(f"{grid} --eccentricity 0.2").err


@pytest.mark.parametrize("month", [1, 2, 4, 5])
def test_the_sun_moves_the_perigee_as_in_sgp4(month):
    keys = {"epoch": f"2026-{month}-01", "phase_deg": 270, "days": 0.01}
    scenario = satvis.load_scenario("molniya", **keys)
    (satellite,) = scenario.satellites
    _, flown_km, _ = satrec_of(element_set(satellite)).sgp4_tsince(0)
    orbit = mean_orbit(satellite, scenario)
    place = orbit.place(np.array(orbit.perigee_rad), orbit.perigee_rad)
    # The Moon is left out, and is worth 6 km.
    assert math.hypot(place.axial_km, place.polar_km) == pytest.approx(math.hypot(*flown_km), abs=9)

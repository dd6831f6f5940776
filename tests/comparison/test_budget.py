"""The levels of the error budget, before a pass that occurred can raise them."""

import pytest
from support import simulate

import satvis
from satvis.comparison.scoring.budget import longest_by_step

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")


def levels_s(scenario):
    found = longest_by_step(scenario, [(scenario.start_s, scenario.end_s)])
    return {step: level_s for step, (level_s,) in found.items()}


def test_refraction_lengthens_the_longest_possible_pass():
    """Over the pole, every pass of a polar orbit is the longest."""
    keys = {"altitude_km": 700, "inclination_deg": 90, "stations": "90,0", "world": "j2"}
    plain, bent = (satvis.load_scenario(days=0.2, refraction=r, **keys) for r in (False, True))
    expected_s = [simulate(scenario).duration_s.max() for scenario in (plain, bent)]
    found_s = levels_s(bent)
    assert [found_s["j2"], found_s["refraction"]] == pytest.approx(expected_s, abs=0.05)


def test_a_circle_loses_nothing_to_eccentricity():
    found_s = levels_s(satvis.load_scenario("meo", stations="44,0", min_elevation_deg=15))
    assert found_s["eccentricity"] == found_s["j2"] != found_s["ellipsoid"]

"""The levels of the error budget, before a pass that occurred can raise them."""

import math

import pytest
from support import simulate

import satvis
from satvis.comparison.scoring.budget import longest_by_step
from satvis.simulation.engines.sites import Sites
from satvis.simulation.longest.possible import Trial, longest_possible_s, searched_s
from satvis.simulation.propagation.worlds import WORLD_BY_NAME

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


@pytest.mark.parametrize(("inclination_deg", "theta_deg"), [(0, 5), (8, 5), (8, 36), (0, 60)])
def test_a_pass_is_called_endless_only_where_the_search_finds_no_end(inclination_deg, theta_deg):
    keys = {"repeat": "1/1", "stations": "44,0", "min_elevation_deg": theta_deg}
    scenario = satvis.load_scenario(inclination_deg=inclination_deg, **keys)
    (orbit,), world = scenario.satellites, WORLD_BY_NAME["j2"]
    sites = Sites.of(scenario.stations, [theta_deg], world)
    (found_s,) = longest_possible_s([Trial(orbit, sites, world)], scenario.start_s)
    expected_s = searched_s(orbit, sites, world, scenario.start_s)
    assert found_s == pytest.approx(expected_s, rel=1e-3, nan_ok=True)
    assert math.isnan(found_s.item()) == (theta_deg == 5)


def test_a_slow_drift_gives_a_long_pass_with_an_end():
    """At 9° a day, a view of 162.3° takes 18 days to cross."""
    altitude_km = (398_600 / (7.2921e-5 + math.radians(9) / 86_400) ** 2) ** (1 / 3) - 6378.14
    keys = {"inclination_deg": 0, "stations": "0,0", "world": "rotating"}
    found_s = levels_s(satvis.load_scenario(altitude_km=altitude_km, **keys))
    assert found_s["rotation"] / 86_400 == pytest.approx(162.3 / 9, rel=0.005)

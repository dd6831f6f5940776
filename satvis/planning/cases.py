"""Cutting a scenario into its orbits and cases."""

from dataclasses import replace

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.orbit import Satellite
from satvis.results.rows import CaseKeys
from satvis.scenario import Scenario
from satvis.simulation.propagation.kinds import kind_of


def orbit_scenarios(scenario: Scenario) -> list[Scenario]:
    """The scenario once for each orbit, holding only that orbit's satellites."""
    return [
        replace(scenario, satellites=scenario.satellites[orbit.start : orbit.stop])
        for orbit in scenario.orbits()
    ]


def mean_orbit(satellite: Satellite, scenario: Scenario) -> MeanOrbit:
    """What the formulas are given of a satellite: its orbit in the middle of the window."""
    middle_s = (scenario.start_s + scenario.end_s) / 2
    return MeanOrbit.of(kind_of(satellite).mean_elements(middle_s), middle_s)


def case_keys(scenario: Scenario) -> list[CaseKeys]:
    """The leading keys of each case of a one-orbit scenario, θ varying fastest."""
    first = scenario.satellites[0]
    return [
        {
            "satellite": first.constellation or first.name,
            "catalog_id": first.catalog_id,
            "station": station.name,
            "min_elevation_deg": theta_deg,
        }
        for station, theta_deg in scenario.views()
    ]

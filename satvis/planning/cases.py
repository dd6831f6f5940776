"""A *case* is one orbit, one station and one θ. These are the keys and names of one."""

from dataclasses import replace

from satvis.results.rows import Row
from satvis.scenario import Scenario


def orbit_scenarios(scenario: Scenario) -> list[Scenario]:
    """The scenario once for each orbit, holding only that orbit's satellites."""
    return [
        replace(scenario, satellites=scenario.satellites[orbit.start : orbit.stop])
        for orbit in scenario.orbits()
    ]


def case_keys(scenario: Scenario) -> list[Row]:
    """The leading keys of each case of a one-orbit scenario, θ varying fastest."""
    first, count = scenario.satellites[0], len(scenario.satellites)
    return [
        {
            "satellite": first.name if count == 1 else f"{count} satellites",
            "catalog_id": first.catalog_id,
            "station": station.name,
            "min_elevation_deg": theta_deg,
        }
        for station, theta_deg in scenario.views()
    ]


def case_name(row: Row, several_orbits: bool) -> str:
    where = f"{row['station']}, θ = {row['min_elevation_deg']:g}°"
    return f"{row['satellite']} over {where}" if several_orbits else where


def case_of(row: Row) -> tuple[object, ...]:
    """Equal for all rows of one case. The first two items stand for its orbit."""
    return row["satellite"], row["catalog_id"], row["station"], row["min_elevation_deg"]

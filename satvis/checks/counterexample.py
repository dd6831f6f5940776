"""A plain scenario whose simulation shows a check failing as it does in the worst case."""

from typing import Any

from satvis.base.toml_text import toml_text
from satvis.base.wording import iso_time
from satvis.inputs.record import settings_with_paths
from satvis.inputs.settings import BODY_KEYS, DESIGNED_KEYS
from satvis.mission.cases import Launch, Worst
from satvis.results.rows import Row
from satvis.values.checks import Check
from satvis.values.scenario import Scenario

# The example takes the place of these.
_REPLACED = {
    *DESIGNED_KEYS,
    *BODY_KEYS,
    *("orbits", "state", "frame", "elements", "element_choice", "ignore_checksum", "satellites"),
    *("solar_flux", "mission_days", "uncertainty", "formulas", "keep_stations", "engine"),
    *("priority", "forecast_curve"),
}
# An angle to this many decimals is good to a few centimetres, and an altitude keeps its cycle.
_DECIMALS = 7


def counterexample(
    scenario: Scenario, check: Check, worst: Worst, row: Row, station: str | None
) -> str:
    """Write the scenario. The paths in it start from the folder of the one that it came from."""
    example = worst.example()
    given = settings_with_paths(scenario, None)
    settings: dict[str, Any] = {key: value for key, value in given.items() if key not in _REPLACED}
    orbits = [_orbit_keys(launch) for launch in example.launches]
    for level, indices in enumerate(scenario.priority if orbits[1:] else (), start=1):
        settings["priority"] = [*settings.get("priority", []), f"priority {level}, *"]
        for satellite in indices:
            orbits[satellite]["name"] = f"priority {level}, orbit {satellite + 1}"
    settings |= {
        "name": "counterexample",
        "description": f"{check.quantity} of {scenario.name} in its worst case: {worst.when}.",
        **(orbits[0] if len(orbits) == 1 else {"orbits": orbits}),
        "min_elevation_deg": row["min_elevation_deg"],
        "start": iso_time(example.start_s),
        "end": iso_time(example.end_s),
        "checks": [_check_keys(check)],
    }
    if drag := next((launch.drag for launch in example.launches if launch.drag), None):
        settings["ballistic_coefficient_kg_m2"] = drag.ballistic_coefficient_kg_m2
        if drag.activity.curve:
            settings["forecast_curve"] = drag.activity.curve
        if drag.activity.solar_flux:
            settings["solar_flux"] = drag.activity.solar_flux
            settings.pop("space_weather", None)
    else:
        settings.pop("space_weather", None)
    if station:
        settings["select_stations"] = [station]
    return toml_text(settings)


def _orbit_keys(launch: Launch) -> dict[str, Any]:
    orbit = launch.orbit
    numbers = {
        "altitude_km": orbit.altitude_km,
        "eccentricity": orbit.eccentricity,
        "inclination_deg": orbit.inclination_deg,
        "node_deg": orbit.node_deg % 360,
        "argument_of_perigee_deg": orbit.perigee_deg % 360,
        "phase_deg": orbit.phase_deg % 360,
    }
    rounded = {key: round(value, _DECIMALS) for key, value in numbers.items()}
    return rounded | {"epoch": iso_time(orbit.epoch_s)}


def _check_keys(check: Check) -> dict[str, Any]:
    bounds = {"at_least": check.at_least, "at_most": check.at_most}
    if check.tolerance is not None:
        bounds = {"expected": check.expected, "tolerance": check.tolerance}
    return {"quantity": check.quantity} | {k: v for k, v in bounds.items() if v is not None}

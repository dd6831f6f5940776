"""The workbook's calculation, filled in from the first case of a run."""

from dataclasses import replace

from satvis.analytic.spreadsheet import worksheet
from satvis.planning.cases import mean_orbit
from satvis.results.worksheet import Worksheet
from satvis.values.orbit import label
from satvis.values.scenario import Scenario

# A variation of altitude of this share moves the longest pass by about 1%.
_NOTABLE_VARIATION = 0.02


def live_sheet(scenario: Scenario) -> Worksheet:
    satellite = scenario.satellites[0]
    station, theta_deg = scenario.views()[0]
    orbit = mean_orbit(satellite, scenario)
    given = {
        "altitude_km": round(orbit.altitude_km, 3),
        "inclination_deg": round(orbit.inclination_deg, 4),
        "latitude_deg": station.latitude_deg,
        "theta_deg": station.limit_deg(theta_deg),
    }
    effects = {
        f"eccentricity of {orbit.eccentricity:.3g}": abs(orbit.altitude_variation)
        > _NOTABLE_VARIATION,
        "decay": satellite.decay,
        "horizon mask": station.horizon,
        "refraction": scenario.refraction,
    }
    origin = f"Filled in from {label(satellite)} over {station.name}."
    if left_out := ", ".join(name for name, present in effects.items() if present):
        origin += f" This sheet leaves out that run's {left_out}, so its figures are not the run's."
    return replace(worksheet(given), origin=origin)

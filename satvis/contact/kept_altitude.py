"""Where an orbit with no drag keeps an altitude that a real satellite would lose."""

import numpy as np

from satvis.analytic import paper
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.base.wording import warning_group
from satvis.simulation.propagation.kinds import kind_of
from satvis.values.scenario import Scenario

TYPICAL_KG_M2 = 50
# How fast such a satellite sinks on a circle, in km a day, by altitude: NRLMSISE-00 over a year of
# mean activity. With this table, a run with no drag need not load the atmosphere.
DECAY_KM_DAY = {
    125: 500.0,
    150: 116.0,
    200: 18.0,
    250: 4.6,
    300: 1.5,
    400: 0.22,
    500: 0.04,
    600: 0.0088,
    700: 0.0024,
    800: 0.00087,
    1000: 0.00024,
}
_ALTITUDES_KM = list(DECAY_KM_DAY)
_LOG_DECAY = np.log(list(DECAY_KM_DAY.values()))
# Half an orbit and a loss of altitude are each cut into this many, for a sum over them.
_PARTS = 64


def is_low(orbit: MeanOrbit) -> bool:
    """Whether the air matters to it within a mission's life."""
    return orbit.altitude_km * (1 - orbit.altitude_variation) < _ALTITUDES_KM[-1]


def kept_altitude_warnings(scenario: Scenario) -> list[str]:
    """The simpler worlds keep the altitude on purpose, and a real satellite has its own drag."""
    if scenario.world != "sgp4" or scenario.station_keeping:
        return []
    items = []
    for indices in scenario.orbits():
        first = scenario.satellites[indices.start]
        if first.evolves or not (first.design or scenario.mission_days):
            continue
        elements = kind_of(first).mean_elements(scenario.start_s)
        orbit = MeanOrbit.of(elements)
        if elements.bstar_per_radius > 0 or not is_low(orbit):
            continue
        loss_km = _bearable_loss_km(orbit.altitude_km, scenario)
        days = _days_to_lose(orbit, loss_km)
        if days < max(scenario.days, scenario.mission_days or 0):
            when = f"in about {days:,.0f} days" if days > 1.5 else "within a day or so"
            items.append(f"{first.constellation or first.name} by {loss_km:.0f} km {when}")
    return warning_group(
        items,
        "orbits",
        f"the altitude is kept, but drag would lower a typical small satellite ({TYPICAL_KG_M2} "
        f"kg/m²) enough to cut its contact time by over {scenario.tolerance_pct:g}%: {{}}; give "
        "--mass and --area, or --ballistic-coefficient",
        most_listed=1,
    )


def _bearable_loss_km(altitude_km: float, scenario: Scenario) -> float:
    """Contact time goes as β², the area in view. It moves more than any duration does."""
    # Straight up, the area in view is zero at any altitude.
    theta_deg = min(max(*scenario.min_elevation_deg, 0), 89)
    lower_km = np.linspace(1, altitude_km, 4 * _PARTS)
    area = paper.beta_rad(lower_km, theta_deg) ** 2
    least_area = area[-1] * (1 - scenario.tolerance_pct / 100)
    return altitude_km - float(np.interp(least_area, area, lower_km))


def _days_to_lose(orbit: MeanOrbit, loss_km: float) -> float:
    """On an ellipse the perigee stays, until the orbit is round."""
    lost_km = loss_km * (np.arange(_PARTS) + 0.5) / _PARTS
    variation_km = np.maximum(orbit.altitude_variation * orbit.altitude_km - lost_km, 0)
    round_the_orbit = np.cos(np.pi * (np.arange(_PARTS) + 0.5) / _PARTS)
    heights_km = (orbit.altitude_km - lost_km)[:, None] - np.outer(variation_km, round_the_orbit)
    decay_km_day = np.exp(np.interp(heights_km, _ALTITUDES_KM, _LOG_DECAY)).mean(axis=1)
    return float(np.sum(loss_km / _PARTS / decay_km_day))

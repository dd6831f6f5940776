"""Until when the paper's figure for the starting altitude outlasts the decay."""

import numpy as np

from satvis.analytic import paper
from satvis.base.wording import iso_date
from satvis.results.decay import dated, decaying
from satvis.values.decay import REENTRY_KM, Decay
from satvis.values.scenario import Scenario

# Straight up, the figure is zero at any altitude.
_HIGHEST_THETA_DEG = 89.0
_ALTITUDES = 1000


def starting_figure(scenario: Scenario) -> list[str]:
    """One sentence, on the orbit whose figure gives out first."""
    # The highest limit gives out first.
    theta_deg = min(max(scenario.limits_deg()), _HIGHEST_THETA_DEG)

    def gives_out_s(decay: Decay) -> float:
        return decay.flown.time_at_s(_lowest_km(decay, scenario, theta_deg)) or np.inf

    orbits = decaying(scenario)
    if not orbits:
        return []
    name, decay = min(orbits, key=lambda orbit: gives_out_s(orbit.decay))
    lowest_km = _lowest_km(decay, scenario, theta_deg)
    of = f" of {name}" if len(scenario.orbits()) > 1 else ""
    lead = (
        f"The figure for the starting {decay.flown.altitude_at_km(scenario.start_s):,.0f} km{of} "
        f"holds within {scenario.tolerance_pct:g}% of that for the altitude flown"
    )
    at = f", at θ = {theta_deg:g}°" if len(set(scenario.limits_deg())) > 1 else ""
    if gives_out_s(decay) <= decay.long_run_end_s:
        return [f"{lead} until {dated(decay, lowest_km)}{at}."]
    if decay.flown.reentry_s:
        return [f"{lead} until the re-entry."]
    soonest_s = decay.at_high_activity.time_at_s(lowest_km)
    high = (
        f"; at {decay.dated_range.most.activity.words}, until about {iso_date(soonest_s)}"
        if soonest_s
        else ""
    )
    return [f"{lead} all through the long run{high}."]


def _lowest_km(decay: Decay, scenario: Scenario, theta_deg: float) -> float:
    """The altitude at which the starting figure is too long by the tolerance; else zero."""
    start_km = decay.flown.altitude_at_km(scenario.start_s)
    altitudes_km = np.linspace(REENTRY_KM, start_km, _ALTITUDES)
    durations_s = paper.duration_s(altitudes_km, theta_deg)
    shortest_s = durations_s[-1] / (1 + scenario.tolerance_pct / 100)
    return float(np.interp(shortest_s, durations_s, altitudes_km, left=0))

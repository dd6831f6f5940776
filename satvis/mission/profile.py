"""The worst gap and store against altitude, for a report's picture."""

from dataclasses import replace

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case.whole_mission import perigee_count
from satvis.base import limits
from satvis.base.constants import WGS84_RADIUS_KM
from satvis.mission.analytic import analytic_figures
from satvis.mission.launches import Launch, Launches, launches_of
from satvis.mission.trajectories import fastest_falls, trajectory_of
from satvis.results.contacts import AltitudeProfile, Contacts
from satvis.values.figures import GAP, STORAGE
from satvis.values.orbit import orbit_label
from satvis.values.scenario import Uncertainty

# The picture reaches this far beyond the range, to show what lies next to it.
_AROUND_KM = 10.0
_MOST_ALTITUDES = 61
_FEWEST_ALTITUDES = 15
_TABLES = 240


def altitude_profile(contacts: Contacts) -> AltitudeProfile | None:
    """Profile the first orbit with an analytic worst case, if a mission or ranges are given."""
    scenario = contacts.scenario
    rows = contacts.worst_case[:: len(scenario.min_elevation_deg)]
    analytic = [
        indices
        for indices, row in zip(scenario.orbits(), rows, strict=False)
        if row["method"] == "analytic"
    ]
    if not (analytic and (scenario.mission_days or scenario.uncertainty)):
        return None
    first = scenario.satellites[analytic[0].start]
    launches = launches_of(first, scenario)
    assert launches
    planned, ranges = launches.planned, launches.ranges
    window_s = scenario.start_s, scenario.mission_end_s
    falls = (trajectory_of(launches.at(at), *window_s) for at in fastest_falls(launches, scenario))
    low_km = min(float(fall.altitude_km.min()) for fall in falls)
    high_km = planned.orbit.altitude_km + ranges.altitude_km
    longest = planned.orbit.eccentricity + ranges.eccentricity
    shape = replace(planned.orbit, eccentricity=longest, bstar_per_radius=0.0)
    count = _TABLES // perigee_count(MeanOrbit.of(shape))
    floor_km = limits.ALTITUDE_KM.low
    altitudes_km = np.linspace(
        max(low_km - _AROUND_KM, floor_km),
        high_km + _AROUND_KM,
        min(max(count, _FEWEST_ALTITUDES), _MOST_ALTITUDES),
    )
    theta_deg = scenario.min_elevation_deg[0]
    # The same mission, without the slowest of the closer looks.
    quick = replace(
        scenario, end_s=scenario.mission_end_s, mission_days=None, uncertainty=Uncertainty()
    )
    quick = replace(quick, min_elevation_deg=(theta_deg,))
    figures = np.full((2, len(altitudes_km)), np.nan)
    for k, altitude_km in enumerate(altitudes_km.tolist()):
        # An ellipse that comes down grows round, as its perigee cannot go much lower.
        roundest = (altitude_km - floor_km) / (WGS84_RADIUS_KM + altitude_km)
        orbit = replace(
            shape, altitude_km=altitude_km, eccentricity=min(shape.eccentricity, roundest)
        )
        kept = Launches(Launch(orbit, None), Uncertainty(), None)
        worst = analytic_figures(kept, quick).figures.worst
        figures[:, k] = worst[GAP].value, worst[STORAGE].value if STORAGE in worst else None
    return AltitudeProfile(
        satellite=orbit_label(first),
        min_elevation_deg=theta_deg,
        planned_km=planned.orbit.altitude_km,
        range_km=(low_km, high_km),
        altitude_km=altitudes_km,
        longest_gap_s=figures[0],
        peak_storage_mbit=figures[1],
    )

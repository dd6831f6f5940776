"""The worst gap and store against altitude, for a report's picture."""

from dataclasses import replace

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case.whole_mission import perigee_count
from satvis.base import limits
from satvis.base.constants import WGS84_RADIUS_KM
from satvis.mission.analytic import analytic_figures
from satvis.mission.cases import Launch
from satvis.mission.trajectories import kept, trajectories
from satvis.mission.worst_case import planned_launch
from satvis.results.contacts import AltitudeProfile, Contacts
from satvis.values.orbit import orbit_label

# The picture reaches this far beyond the range, to show what lies next to it.
_AROUND_KM = 10.0
_MOST_ALTITUDES = 61
_FEWEST_ALTITUDES = 15
_TABLES = 240


def altitude_profile(contacts: Contacts) -> AltitudeProfile | None:
    """Profile the first orbit with an analytic worst case, if a mission or ranges are given."""
    scenario = contacts.scenario
    rows = contacts.worst_case[:: len(scenario.min_elevation_deg)]
    quick = [
        indices
        for indices, row in zip(scenario.orbits(), rows, strict=False)
        if row["method"] == "analytic"
    ]
    if not (quick and (scenario.mission_days or scenario.uncertainty)):
        return None
    first = scenario.satellites[quick[0].start]
    planned = planned_launch(first, scenario)
    assert planned
    flown = list(trajectories(planned.orbit, first.decay, scenario))
    low_km = min(float(trajectory.altitude_km.min()) for trajectory in flown)
    high_km = max(float(trajectory.altitude_km.max()) for trajectory in flown)
    shape = replace(planned.orbit, eccentricity=max(f.launch.orbit.eccentricity for f in flown))
    count = _TABLES // perigee_count(MeanOrbit.of(shape))
    floor_km = limits.ALTITUDE_KM.low
    altitudes_km = np.linspace(
        max(low_km - _AROUND_KM, floor_km),
        high_km + _AROUND_KM,
        min(max(count, _FEWEST_ALTITUDES), _MOST_ALTITUDES),
    )
    theta_deg = scenario.min_elevation_deg[0]
    figures = np.full((2, len(altitudes_km)), np.nan)
    for k, altitude_km in enumerate(altitudes_km.tolist()):
        # An ellipse that comes down grows round, as its perigee cannot go much lower.
        roundest = (altitude_km - floor_km) / (WGS84_RADIUS_KM + altitude_km)
        orbit = replace(
            shape, altitude_km=altitude_km, eccentricity=min(shape.eccentricity, roundest)
        )
        trajectory = kept(Launch(orbit, None), scenario.mission_end_s - scenario.start_s)
        worst = analytic_figures(planned, [trajectory], theta_deg, scenario).worst
        store = worst.get("peak_storage_mbit")
        figures[:, k] = worst["longest_gap_s"].value, store and store.value
    return AltitudeProfile(
        satellite=orbit_label(first),
        min_elevation_deg=theta_deg,
        planned_km=planned.orbit.altitude_km,
        range_km=(low_km, high_km),
        altitude_km=altitudes_km,
        longest_gap_s=figures[0],
        peak_storage_mbit=figures[1],
    )

"""For a report's pictures: the worst case against altitude, and a figure through the mission."""

import math
from dataclasses import replace

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case.whole_mission import perigee_count
from satvis.base import limits
from satvis.base.constants import DAY_S, WGS84_RADIUS_KM
from satvis.mission.analytic import analytic_figures
from satvis.mission.cases import Example
from satvis.mission.launches import Launch, Launches, launches_of
from satvis.mission.losses.spells import Spells, least_sent
from satvis.mission.losses.worst import steps_of, worst_spells
from satvis.mission.simulated import simulate
from satvis.mission.trajectories import fastest_falls, trajectory_of
from satvis.results.contacts import AltitudeProfile, Contacts, DailyFigure
from satvis.values.contact_list import ContactList
from satvis.values.figures import (
    CONTACT_24H,
    DATA_24H,
    FIGURES,
    FIRST_CONTACT,
    GAP,
    LATENCY,
    STORAGE,
    Figure,
    Period,
)
from satvis.values.link import Link
from satvis.values.orbit import orbit_label
from satvis.values.scenario import Uncertainty

# The picture reaches this far beyond the range, to show what lies next to it.
_AROUND_KM = 10.0
_MOST_ALTITUDES = 61
_FEWEST_ALTITUDES = 15
_TABLES = 240
_FIGURE_OF = {f.name: f for f in FIGURES} | {"worst_day_s": CONTACT_24H, "worst_day_mbit": DATA_24H}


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


def tightest_figure(contacts: Contacts) -> DailyFigure | None:
    """Follow the figure that failed, or else has the least margin, on the planned launch."""
    scenario = contacts.scenario
    checks = [check for check in contacts.checks if check["quantity"] in _FIGURE_OF]
    if not checks or scenario.mission_end_s - scenario.start_s < 2 * DAY_S:
        return None
    check = min(
        checks, key=lambda c: (c["passed"], -np.inf if c["margin_pct"] is None else c["margin_pct"])
    )
    figure = _FIGURE_OF[check["quantity"]]
    stations = (
        tuple(s for s in scenario.stations if s.name == check["station"]) or scenario.stations
    )
    thetas_deg = [t for t in scenario.min_elevation_deg if check["min_elevation_deg"] in (None, t)]
    theta_deg = max(thetas_deg, default=check["min_elevation_deg"] or 0.0)
    flown = replace(scenario, stations=stations, min_elevation_deg=(theta_deg,))
    whole = Example((), scenario.start_s, scenario.mission_end_s)
    days = math.ceil((whole.end_s - whole.start_s) / DAY_S)
    worst = np.full(days, -np.inf)
    for listed in simulate(whole, flown, keeps_contacts=True).contacts:
        spells = _spells_to_show(listed, figure, flown.link)
        day = np.minimum((spells.until_s - whole.start_s) // DAY_S, days - 1).astype(int)
        np.maximum.at(worst, day, spells.value if figure.more_is_worse else -spells.value)
    known = np.flatnonzero(np.isfinite(worst))
    return DailyFigure(check, whole.start_s + DAY_S * (known + 0.5), np.abs(worst[known]))


def _spells_to_show(contacts: ContactList, figure: Figure, link: Link) -> Spells:
    """A mean is shown day by day, and a first contact by the gaps, as a launch may begin any."""
    if figure.period == Period.WHOLE_MISSION:
        start_s, end_s = contacts.spans_s[0]
        until_s = np.arange(start_s + DAY_S, end_s + 1, DAY_S) - 1e-3
        return least_sent(
            steps_of(contacts, figure), contacts.spans_s, 0, until_s - DAY_S, until_s
        )[0]
    shown = {LATENCY: STORAGE, FIRST_CONTACT: GAP}.get(figure, figure)
    spells = worst_spells(contacts, shown, link, link.missed_passes)[-1]
    return spells._replace(
        value=spells.value / (link.generation_mbit_s if figure == LATENCY else 1)
    )

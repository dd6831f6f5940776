"""From a worst figure of the analytic way to a launch and a window that show it.

Method. The figure names a revolution by the longitude of its node. A launch is flown by SGP4's
secular rates to the moment in question, and its angles are turned by what they then miss. Where the
node decides how the orbit changes, it stays: the Earth turns under it once a day, so the moment is
moved to when it has the wanted longitude.

The worst can hang on a hundredth of a degree. So each example is simulated, and if it falls short,
the nodes next to it are tried.
"""

import math
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from satvis.analytic.worst_case.days import Extreme
from satvis.base.constants import DAY_S, EARTH_RATE_RAD_S
from satvis.contact.analysis import analyse_contacts
from satvis.dynamics.descent import descent, orbit_along
from satvis.dynamics.designed import node_over_deg
from satvis.dynamics.drag import Drag
from satvis.dynamics.sgp4_elements import orbit_at
from satvis.mission.cases import Example, Launch
from satvis.mission.simulated import flown_scenario
from satvis.mission.trajectories import Trajectory
from satvis.results.rows import Row
from satvis.values.decay import Descent
from satvis.values.figures import FIGURE_BY_NAME, Period
from satvis.values.orbit import DesignedOrbit
from satvis.values.scenario import Scenario

# An orbit that loses less than this share of its altitude falls alike from any node.
_SMALL_LOSS = 0.004
# Of a window's length. A wait begins this much later, so that no part of the last pass is in it.
_CLEARANCE = 0.001
_LEAST_CLEARANCE_S = 3.0
_OFFSETS_DEG = 0, -0.01, 0.01, -0.03, 0.03, -0.1, 0.1
_PERIGEE_OFFSETS_DEG = -3, 3, -7, 7
# An example that comes this near the figure needs no other.
_NEAR_SHARE = 0.01
# A gap is shown with this share of its length again on each side.
_AROUND_A_GAP = 0.25


class _Span(Enum):
    # That of the figure itself, when it happens.
    OWN = auto()
    # The same, at the start of the mission.
    FROM_LAUNCH = auto()
    MISSION = auto()


_SPANS = {Period.FILLING_STORE: _Span.MISSION, Period.FROM_LAUNCH: _Span.FROM_LAUNCH}


def best_example(
    figure: str, value: float, trajectory: Trajectory, extreme: Extreme, scenario: Scenario
) -> Example:
    """Find a launch and a window whose simulation comes near `value`. The scenario has one θ."""
    if FIGURE_BY_NAME[figure].period == Period.WHOLE_MISSION:
        return _example(trajectory, extreme, _Span.MISSION, scenario)
    window = _SPANS.get(FIGURE_BY_NAME[figure].period, _Span.OWN)
    candidates = [
        extreme._replace(node_longitude_rad=extreme.node_longitude_rad + math.radians(offset_deg))
        for offset_deg in _OFFSETS_DEG
    ]
    if trajectory.launch.orbit.eccentricity:
        # A table holds the perigee still, and the real one moves on in the course of a gap.
        turns_rad = np.radians(_PERIGEE_OFFSETS_DEG).tolist()
        candidates += [extreme._replace(perigee_rad=extreme.perigee_rad + t) for t in turns_rad]
    if window == _Span.FROM_LAUNCH and scenario.min_duration_s:
        # Another station may serve the end of the last pass, so that no wait begins within it.
        candidates.insert(1, extreme._replace(into_s=extreme.into_s + scenario.min_duration_s))
    tried = []
    for candidate in candidates:
        example = _example(trajectory, candidate, window, scenario)
        flown = flown_scenario(
            example.launches, replace(scenario, start_s=example.start_s), example.end_s
        )
        row: Row = analyse_contacts(flown, for_checks=True, by_station=False).whole_window.network[
            0
        ]
        shown = row[figure]
        shortfall = (
            FIGURE_BY_NAME[figure].badness(value - shown) if isinstance(shown, float) else 0.0
        )
        if shortfall <= _NEAR_SHARE * value:
            return example
        tried.append((shortfall, example))
    return min(tried, key=lambda pair: pair[0])[1]


def _example(
    trajectory: Trajectory, extreme: Extreme, window: _Span, scenario: Scenario
) -> Example:
    launch = trajectory.launch
    start_s = scenario.start_s
    flown_s = float(trajectory.elapsed_s[-1])
    if not flown_s:
        return Example((launch,), start_s, scenario.mission_end_s)
    # It must be over by the end of the trajectory, with a day to spare for the node to come round.
    elapsed_s = max(min(extreme.elapsed_s, flown_s - extreme.length_s - DAY_S), 0)
    if window == _Span.FROM_LAUNCH:
        elapsed_s = 0.0
        extreme = extreme._replace(
            into_s=extreme.into_s + max(_CLEARANCE * extreme.length_s, _LEAST_CLEARANCE_S)
        )
    begin_s = start_s + elapsed_s - extreme.into_s
    lost = 1 - trajectory.altitude_km[-1] / launch.orbit.altitude_km
    has_changed = lost > _SMALL_LOSS if launch.drag else trajectory.changes
    keeps_node = has_changed and (elapsed_s > 0 or window == _Span.MISSION)

    # The perigee of the fastest fall decides a re-entry.
    if not trajectory.reentry_s or window != _Span.MISSION:
        then = _orbit_at(launch, _descent(launch, begin_s), begin_s)
        launch = _turned(launch, perigee_deg=math.degrees(extreme.perigee_rad) - then.perigee_deg)
    # Each change of the node changes the fall a little, so it is corrected a second time.
    for _ in range(2):
        fall = _descent(launch, begin_s + DAY_S)
        then = _orbit_at(launch, fall, begin_s)
        wanted_deg = node_over_deg(math.degrees(extreme.node_longitude_rad), begin_s)
        if not keeps_node:
            launch = _turned(launch, node_deg=wanted_deg - then.node_deg)
    if keeps_node:
        begin_s = _when_over_s(launch, fall, extreme.node_longitude_rad, begin_s)
    then = _orbit_at(launch, _descent(launch, begin_s), begin_s)
    launch = _turned(launch, phase_deg=-then.phase_deg)

    if window == _Span.MISSION:
        return Example((launch,), start_s, scenario.mission_end_s)
    from_s = begin_s + extreme.into_s
    until_s = from_s + extreme.length_s
    if window == _Span.FROM_LAUNCH or extreme.length_s != DAY_S:
        around_s = _AROUND_A_GAP * extreme.length_s
        from_s = from_s if window == _Span.FROM_LAUNCH else max(from_s - around_s, start_s)
        until_s = min(until_s + around_s, from_s + flown_s)
    return Example((launch,), round(from_s), round(from_s) + max(round(until_s - from_s), 1))


def _descent(launch: Launch, until_s: float) -> Descent | None:
    return descent(launch.orbit, Drag(*launch.drag), until_s) if launch.drag else None


def _orbit_at(launch: Launch, fall: Descent | None, time_s: float) -> DesignedOrbit:
    return orbit_along(launch.orbit, fall, time_s) if fall else orbit_at(launch.orbit, time_s)


def _turned(
    launch: Launch, node_deg: float = 0.0, perigee_deg: float = 0.0, phase_deg: float = 0.0
) -> Launch:
    orbit = launch.orbit
    turned = replace(
        orbit,
        node_deg=(orbit.node_deg + node_deg) % 360,
        perigee_deg=(orbit.perigee_deg + perigee_deg) % 360 if orbit.eccentricity else 0.0,
        phase_deg=(orbit.phase_deg + phase_deg) % 360,
    )
    return launch._replace(orbit=turned)


def _when_over_s(
    launch: Launch, fall: Descent | None, longitude_rad: float, time_s: float
) -> float:
    """Find the next moment at which the node lies over a longitude. Each round gains two digits."""
    for attempt in range(4):
        wanted_deg = node_over_deg(math.degrees(longitude_rad), time_s)
        east_rad = math.radians(_orbit_at(launch, fall, time_s).node_deg - wanted_deg)
        east_rad = math.remainder(east_rad, math.tau) if attempt else east_rad % math.tau
        time_s += east_rad / EARTH_RATE_RAD_S
    return time_s

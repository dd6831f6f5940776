"""From a worst figure of the tables to launches and windows that show it.

Method. The figure names a revolution by the longitude of its node. A launch is flown by SGP4's
secular rates to the moment in question, and its angles are turned by what they then miss. Where the
node decides how the orbit changes, it stays: the Earth turns under it once a day, so the moment is
moved to when it has the wanted longitude.

The worst can hang on a hundredth of a degree, so the nodes and perigees next to it follow.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from satvis.analytic.worst_case.days import FAR_SHARE, HELD_S, Extreme
from satvis.base.constants import DAY_S, EARTH_RATE_RAD_S
from satvis.dynamics.descent import descent, orbit_along
from satvis.dynamics.designed import node_over_deg
from satvis.dynamics.drag import Drag
from satvis.dynamics.sgp4_elements import orbit_at
from satvis.mission.cases import Example
from satvis.mission.launches import Launch
from satvis.mission.trajectories import Trajectory
from satvis.values.figures import Figure, Period
from satvis.values.orbit import DesignedOrbit
from satvis.values.scenario import Scenario

# An orbit that loses less than this share of its altitude falls alike from any node.
_SMALL_LOSS = 0.001
# A wait begins this much later, so that no part of the last pass is in it.
_CLEARANCE_S = 3.0
_LATER_SHARE = 0.001
_NODE_TURNS_DEG = -0.03, 0.03, -0.1, 0.1, -0.01, 0.01, -0.25, 0.25
# A table holds the perigee still, and the real one moves on in the course of a spell.
_PERIGEE_TURNS_DEG = -3, 3, -7, 7
# A spell is shown with this share of its length again on each side.
_AROUND_A_SPELL = 0.25
# Each gains two digits.
_ROUNDS = 4
_MOST_TRACKS = 64


def examples_of(
    figure: Figure, trajectory: Trajectory, extreme: Extreme, scenario: Scenario
) -> Iterator[Example]:
    """Give the example of an extreme, and then its neighbours."""
    launch = trajectory.launch
    if not trajectory.flown_s:
        yield Example((launch,), scenario.start_s, scenario.mission_end_s)
        return
    lost = 1 - trajectory.altitude_km[-1] / launch.orbit.altitude_km
    node_matters = lost > _SMALL_LOSS if launch.drag else trajectory.tidal_drift is not None
    is_long = extreme.length_s > 2 * DAY_S or figure.period == Period.FILLING_STORE
    keeps_node = bool(node_matters and (extreme.elapsed_s or is_long))
    example = partial(_example, figure, trajectory, scenario=scenario, keeps_node=keeps_node)
    if keeps_node:
        yield example(extreme, keeps_node=False)
    if keeps_node and extreme.length_s > HELD_S:
        yield example(extreme)
        # So long a spell lies on a cycle, all of whose tracks serve. The nearest moves it least.
        drift = trajectory.orbit_at(extreme.elapsed_s - extreme.into_s).drift()
        example = partial(
            example, tracks=Fraction(drift).limit_denominator(_MOST_TRACKS).denominator
        )
    yield example(extreme)

    if extreme.is_at_edge:
        # The last pass may end a little later, or no filter may drop its stub after all.
        yield example(extreme._replace(into_s=extreme.into_s + _LATER_SHARE * extreme.length_s))
        after_stub = extreme._replace(into_s=extreme.into_s + extreme.stub_s)
        yield example(after_stub)
        extreme = after_stub if extreme.stub_s < FAR_SHARE * extreme.length_s else extreme
    for turn_rad in map(math.radians, _NODE_TURNS_DEG):
        yield example(extreme._replace(node_longitude_rad=extreme.node_longitude_rad + turn_rad))
    for turn_rad in map(math.radians, _PERIGEE_TURNS_DEG if launch.orbit.eccentricity else ()):
        yield example(extreme._replace(perigee_rad=extreme.perigee_rad + turn_rad))


def _example(
    figure: Figure,
    trajectory: Trajectory,
    extreme: Extreme,
    scenario: Scenario,
    keeps_node: bool,
    tracks: int = 1,
) -> Example:
    start_s, end_s = scenario.start_s, scenario.mission_end_s
    into_s = extreme.into_s + (_CLEARANCE_S if extreme.is_at_edge else 0)
    # When the revolution that the extreme names begins.
    begin_s = start_s + extreme.elapsed_s - into_s
    launch = trajectory.launch
    is_from_launch = keeps_node and extreme.is_at_edge and not extreme.elapsed_s
    # The perigee of the fastest fall decides a re-entry.
    if not (trajectory.reentry_s and figure.period == Period.WHOLE_MISSION):
        for _ in range(2):
            short_deg = math.degrees(extreme.perigee_rad) - _orbit_at(launch, begin_s).perigee_deg
            launch = _turned(launch, perigee_deg=short_deg)
    # Each turn of the node changes the fall a little, so it is corrected again.
    for attempt in range(_ROUNDS):
        wanted_deg = node_over_deg(math.degrees(extreme.node_longitude_rad), begin_s)
        east_deg = math.remainder(_orbit_at(launch, begin_s).node_deg - wanted_deg, 360 / tracks)
        if not keeps_node:
            launch = _turned(launch, node_deg=-east_deg)
            continue
        begin_s += math.radians(east_deg) / EARTH_RATE_RAD_S
        # A wait from the launch must not begin after it, and any other spell not before it.
        is_late = begin_s + into_s > start_s
        if not attempt and is_late == is_from_launch and figure.period != Period.WHOLE_MISSION:
            begin_s += (-DAY_S if is_late else DAY_S) / tracks
    launches = (_turned(launch, phase_deg=-_orbit_at(launch, begin_s).phase_deg),)

    from_s = start_s if is_from_launch else begin_s + into_s
    if figure.period in (Period.WHOLE_MISSION, Period.FILLING_STORE):
        from_s = from_s if extreme.is_at_edge and not extreme.elapsed_s else start_s
        return Example(launches, round(from_s), round(from_s) + end_s - start_s)
    around_s = _AROUND_A_SPELL * extreme.length_s
    until_s = from_s + extreme.length_s + around_s
    if not extreme.is_at_edge:
        from_s = max(from_s - around_s, start_s)
        until_s = min(until_s, max(end_s, from_s + extreme.length_s))
    length_s = max(round(min(until_s - from_s, end_s - start_s)), 1)
    return Example(launches, round(from_s), round(from_s) + length_s)


def _orbit_at(launch: Launch, time_s: float) -> DesignedOrbit:
    orbit, drag = launch
    if not drag:
        return orbit_at(orbit, time_s)
    return orbit_along(orbit, descent(orbit, Drag(*drag), time_s), time_s)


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

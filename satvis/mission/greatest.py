"""The greatest range and rates that an orbit can give a station, over a long run or a mission.

Method. The planned launch is simulated for the whole time. Its track may repeat, or be lucky,
so a *swarm* of satellites on evenly spread tracks is simulated too, for a few days. There is one
for each corner of the ranges, and for the end of the fastest fall.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from satvis.base.constants import DAY_S
from satvis.contact.greatest import Greatest, Sky, greatest_of, sky_of
from satvis.contact.search import search_passes
from satvis.execution.parallel import SERIAL
from satvis.mission.cases import Example
from satvis.mission.launches import Launch, Launches, Offsets, launches_of
from satvis.mission.simulated import example_scenario, has_free_perigee
from satvis.mission.trajectories import fastest_falls, trajectory_of
from satvis.mission.worst_case import keeps_track
from satvis.values.decay import REENTRY_KM
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

_SWARM = 32
_SWARM_DAYS = 6
# Steps of these irrational shares spread a swarm's nodes, phases and perigees evenly.
_STEPS = np.sqrt([2, 3, 5]) % 1


class Reach(NamedTuple):
    """What one orbit can give one station."""

    # For each θ. None where there is no pass.
    greatest: list[Greatest | None]
    # At the lowest θ: the ranges of all launches, and the times of the planned one.
    sky: Sky | None
    # Those of the planned launch, at the lowest θ.
    passes: Passes


def long_run(scenario: Scenario) -> Scenario:
    """Give a scenario with one orbit the window of its long run. What was flown keeps its own."""
    launches = launches_of(scenario.satellites[0], scenario)
    end_s = scenario.long_run_end_s if launches else scenario.end_s
    satellites = scenario.satellites
    if launches and not keeps_track(launches, scenario):
        satellites = satellites[:1]
    elif launches and launches.planned.orbit.keeps_longitude and len(satellites) == 1:
        satellites = (launches.planned.orbit,)
    return replace(scenario, satellites=satellites, priority=(), end_s=end_s, engine="fast")


def reach_of(scenario: Scenario, with_sky: bool = False) -> Reach:
    """Work out a scenario with one orbit and one station."""
    thetas_deg = scenario.min_elevation_deg
    lowest = int(np.argmin(thetas_deg))
    found: list[list[Greatest]] = [[] for _ in thetas_deg]
    skies = []
    planned = None
    for run in (long_run(scenario), *_other_runs(scenario)):
        by_theta = Passes.concatenate(list(search_passes(run, SERIAL).blocks)).by_view(run)
        for each, passes in zip(found, by_theta, strict=True):
            each += [greatest_of(run, passes)] if len(passes) else []
        if with_sky and len(by_theta[lowest]):
            skies.append(sky_of(run, by_theta[lowest]))
        planned = by_theta[lowest] if planned is None else planned
    assert planned is not None
    greatest = [Greatest(*np.max(each, axis=0).tolist()) if each else None for each in found]
    sky = None
    if skies:
        sky = Sky(np.max([s.range_km for s in skies], axis=0), skies[0].time_s * bool(len(planned)))
    return Reach(greatest, sky, planned)


def _other_runs(scenario: Scenario) -> Iterator[Scenario]:
    if not (launches := launches_of(scenario.satellites[0], scenario)):
        return
    start_s, end_s = scenario.start_s, scenario.long_run_end_s
    corners = list(map(launches.at, _corners(launches)))
    if keeps_track(launches, scenario):
        for launch in (launch for launch in corners if launch.orbit != launches.planned.orbit):
            yield example_scenario(Example((launch,), start_s, end_s), scenario)
        return
    orbits = [launch.orbit for launch in corners]
    if scenario.mission_days and (launches.drags or launches.planned.orbit.bstar_per_radius):
        for fall in (
            trajectory_of(launches.at(at), start_s, end_s)
            for at in fastest_falls(launches, scenario)
        ):
            altitude_km = max(float(fall.altitude_km[-1]), REENTRY_KM)
            orbits.append(
                replace(
                    fall.launch.orbit,
                    altitude_km=altitude_km,
                    eccentricity=float(fall.eccentricity[-1]),
                )
            )
    turns_perigee = bool(scenario.mission_days or scenario.uncertainty) and has_free_perigee(
        launches
    )
    for orbit in dict.fromkeys(orbits):
        kept = Launches(Launch(replace(orbit, bstar_per_radius=0.0), None), launches.ranges, None)
        angles_deg = 360 * (np.arange(1, _SWARM + 1)[:, None] * _STEPS % 1) * [1, 1, turns_perigee]
        swarm = (Offsets(node_deg=a, phase_deg=b, perigee_deg=c) for a, b, c in angles_deg.tolist())
        example = Example(tuple(map(kept.at, swarm)), start_s, start_s + _SWARM_DAYS * DAY_S)
        yield example_scenario(example, scenario)


def _corners(launches: Launches) -> Iterator[Offsets]:
    """With its perigee anywhere, the longest ellipse meets all altitudes of a shorter one."""
    ranges = launches.ranges
    range_km = 0.0 if launches.planned.orbit.keeps_longitude else ranges.altitude_km
    sides = ({-size, size} for size in (range_km, ranges.inclination_deg))
    for altitude_km, inclination_deg in product(*map(sorted, sides)):
        yield Offsets(
            altitude_km, inclination_deg, ranges.eccentricity, drag=float(altitude_km < 0)
        )

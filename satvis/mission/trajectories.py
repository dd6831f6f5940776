"""The trajectories that stand for all that a mission may fly.

Method. The ranges of the launch are covered by a grid. A track that repeats can miss a station for
the whole mission, within less than a kilometre of altitude, so each short cycle in the range is
solved for and added. With drag, the lowest launch is also flown down with the most drag that it can
meet, which passes every altitude that any other trajectory does.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.sun_and_moon import is_high, tidal_rates
from satvis.base.arrays import Floats
from satvis.base.constants import WGS84_RADIUS_KM
from satvis.dynamics.descent import descent, turned_to_most_drag
from satvis.dynamics.drag import Drag
from satvis.mission.cases import Launch
from satvis.values.decay import Decay, Descent, DragCase, DragRange, steady
from satvis.values.orbit import DesignedOrbit
from satvis.values.scenario import Scenario

# Altitudes lie this share apart. An ellipse meets a range of them anyway, and needs fewer.
_ALTITUDE_STEP = 0.01
_STEPS_A_VARIATION = 3
_INCLINATION_STEP_DEG = 0.5
_MOST_STEPS = 16
# A longer cycle has its tracks so close that their place changes the contact by under 0.3%.
_LONGEST_CYCLE_DAYS = 16
_MOST_CYCLES = 8
# A trajectory that loses this share of its altitude has less contact than any cycle would cost it.
_SLOW_LOSS = 0.02
# Under this loss, the orbit's angle to the Sun changes the fall by too little to search for.
_SMALL_LOSS_KM = 1.0
_NODES = 12
# The shortest cycles that a fall crosses are each reached at these shares of the mission.
_MOST_CROSSED_CYCLES = 2
_CROSSINGS = 0.5, 0.7, 0.85, 0.95
_DRAG_LEVELS = 5


class Trajectory(NamedTuple):
    """A launch, and its mean orbit from the start of the mission to its end or the re-entry."""

    launch: Launch
    elapsed_s: Floats
    altitude_km: Floats
    eccentricity: Floats
    inclination_deg: Floats
    reentry_s: float | None = None
    # False where it stands only for its first days, as another trajectory is worse after those.
    is_whole: bool = True
    # Whether it lies at a limit of the ranges, so that its first and last orbits must be seen.
    is_limit: bool = False
    is_on_cycle: bool = False
    # Of a high orbit, whose track the Sun and the Moon move too.
    drift: float | None = None

    def orbit_at(self, elapsed_s: float) -> MeanOrbit:
        columns = self.altitude_km, self.eccentricity, self.inclination_deg
        altitude_km, e, inclination_deg = (np.interp(elapsed_s, self.elapsed_s, c) for c in columns)
        orbit = MeanOrbit(float(altitude_km), float(e), float(inclination_deg), 0, 0, 0, 0)
        return orbit if self.drift is None else orbit.with_drift(self.drift)

    @property
    def changes(self) -> bool:
        return bool(np.ptp(self.altitude_km) or np.ptp(self.inclination_deg))


def trajectories(
    planned: DesignedOrbit, decay: Decay | None, scenario: Scenario
) -> Iterator[Trajectory]:
    """Give the trajectories that cover a scenario's ranges, those with the most drag first."""
    altitude_grids = _altitude_grids(planned, scenario)
    span_s = scenario.mission_end_s - scenario.start_s
    if decay:
        yield from _decaying(altitude_grids, decay.worst_case_range, scenario)
        return
    along_inclination = len(altitude_grids[0]) == 1
    by_eccentricity = {altitude_grid[0].eccentricity: None for altitude_grid in altitude_grids}
    if along_inclination:
        altitude_grids = [
            [
                altitude_grid[0]
                for altitude_grid in altitude_grids
                if altitude_grid[0].eccentricity == e
            ]
            for e in by_eccentricity
        ]
    for altitude_grid in altitude_grids:
        for orbit in altitude_grid:
            yield from (_undecaying(turned, span_s) for turned in _most_perturbed_nodes(orbit))
        for orbit in _cycles(altitude_grid):
            yield _undecaying(orbit, span_s)._replace(is_on_cycle=True)


def kept(launch: Launch, span_s: float) -> Trajectory:
    """Give a trajectory that keeps its orbit."""
    orbit = launch.orbit
    return Trajectory(
        launch=launch,
        elapsed_s=np.array([0, span_s]),
        altitude_km=np.full(2, orbit.altitude_km),
        eccentricity=np.full(2, orbit.eccentricity),
        inclination_deg=np.full(2, orbit.inclination_deg),
    )


def _levels(low: float, high: float, step: float) -> list[float]:
    steps = min(math.ceil((high - low) / step - 1e-9), _MOST_STEPS)
    return list(np.linspace(low, high, steps + 1).tolist())


def _altitude_grids(planned: DesignedOrbit, scenario: Scenario) -> list[list[DesignedOrbit]]:
    """Give the launches from the lowest altitude up, for each inclination and eccentricity."""
    ranges = scenario.uncertainty
    inclinations_deg = _levels(
        max(planned.inclination_deg - ranges.inclination_deg, 0),
        min(planned.inclination_deg + ranges.inclination_deg, 180),
        _INCLINATION_STEP_DEG,
    )
    # With its perigee free, the longest ellipse meets every altitude that a shorter one does.
    ends = planned.eccentricity + ranges.eccentricity, planned.eccentricity - ranges.eccentricity
    altitude_grids = []
    for e, inclination_deg in product(dict.fromkeys(max(e, 0.0) for e in ends), inclinations_deg):
        variation_km = e * (WGS84_RADIUS_KM + planned.altitude_km)
        step_km = max(_ALTITUDE_STEP * planned.altitude_km, variation_km / _STEPS_A_VARIATION)
        altitudes_km = _levels(
            planned.altitude_km - ranges.altitude_km,
            planned.altitude_km + ranges.altitude_km,
            step_km,
        )
        shape = replace(planned, eccentricity=e, inclination_deg=inclination_deg)
        altitude_grids.append(
            [replace(shape, altitude_km=altitude_km) for altitude_km in altitudes_km]
        )
    return altitude_grids


def _cycles(altitude_grid: list[DesignedOrbit]) -> list[DesignedOrbit]:
    """Solve for the orbits between those of a line whose tracks repeat soonest."""
    found = []
    for one, other in pairwise(altitude_grid):
        revs_a_day, others = (-1 / _drift(orbit) for orbit in (one, other))
        for days in range(1, _LONGEST_CYCLE_DAYS + 1):
            low, high = sorted([days * revs_a_day, days * others])
            for revolutions in range(math.ceil(low), math.ceil(high)):
                if math.gcd(revolutions, days) == 1:
                    found.append((revolutions, _solved(one, other, -days / revolutions)))
    return [orbit for _, orbit in sorted(found, key=lambda pair: pair[0])[:_MOST_CYCLES]]


def _solved(one: DesignedOrbit, other: DesignedOrbit, drift: float) -> DesignedOrbit:
    """Find the orbit between two that has this drift, by two steps of the chord method."""
    first, last = (_drift(orbit) for orbit in (one, other))
    orbit = one
    for _ in range(2):
        share = (drift - _drift(orbit)) / (last - first)
        orbit = replace(
            orbit,
            altitude_km=orbit.altitude_km + share * (other.altitude_km - one.altitude_km),
            inclination_deg=orbit.inclination_deg
            + share * (other.inclination_deg - one.inclination_deg),
        )
    return orbit


def _drift(orbit: DesignedOrbit) -> float:
    """Give the turns by which the node's longitude moves in a revolution."""
    mean = MeanOrbit.of(orbit)
    rates = mean.rates()
    tidal = tidal_rates(mean)
    node_rad_s = rates.node_longitude_rad_s + tidal.node_rad_s
    return node_rad_s / (rates.argument_rad_s + tidal.argument_rad_s)


def _most_perturbed_nodes(orbit: DesignedOrbit) -> list[DesignedOrbit]:
    """Give a high orbit the nodes at which the Sun and the Moon move it most, either way."""
    if not is_high(MeanOrbit.of(orbit)):
        return [orbit]
    turned = [replace(orbit, node_deg=360 * k / _NODES) for k in range(_NODES)]
    tilting = [tidal_rates(MeanOrbit.of(at_node)).inclination_rad_s for at_node in turned]
    figures = np.array([tilting, [_drift(at_node) for at_node in turned]])
    return [turned[k] for k in np.union1d(figures.argmin(axis=1), figures.argmax(axis=1))]


def _undecaying(orbit: DesignedOrbit, span_s: float) -> Trajectory:
    trajectory = kept(Launch(orbit, None), span_s)
    if not is_high(mean := MeanOrbit.of(orbit)):
        return trajectory
    change_deg = np.degrees(tidal_rates(mean).inclination_rad_s) * trajectory.elapsed_s
    # An orbit that tilts through the equator is inclined the other way, by as much.
    inclination_deg = 180 - np.abs(180 - np.abs(orbit.inclination_deg + change_deg))
    return trajectory._replace(inclination_deg=inclination_deg, is_limit=True, drift=_drift(orbit))


def _decaying(
    altitude_grids: list[list[DesignedOrbit]], drags: DragRange, scenario: Scenario
) -> Iterator[Trajectory]:
    fastest = [_fastest(altitude_grid[0], drags.most, scenario) for altitude_grid in altitude_grids]
    yield from fastest
    reenters = any(trajectory.reentry_s for trajectory in fastest)
    # The inclination hardly changes a slow fall, so lines that differ only in that share one.
    slow: dict[float, tuple[Trajectory, Trajectory]] = {}
    for altitude_grid in altitude_grids:
        e = altitude_grid[0].eccentricity
        if not reenters and e not in slow:
            lowest = _flown(Launch(altitude_grid[0], drags.least), scenario)
            highest = (
                _flown(Launch(altitude_grid[-1], drags.least), scenario)
                if altitude_grid[1:]
                else lowest
            )
            slow[e] = lowest, highest
            yield from (lowest, highest) if altitude_grid[1:] else (lowest,)
            if drags.least != drags.most:
                yield from _lingering(
                    next(f for f in fastest if f.launch.orbit.eccentricity == e), drags, scenario
                )
        if reenters or _loss_km(slow[e][1]) > _SLOW_LOSS * altitude_grid[-1].altitude_km:
            span_s = scenario.mission_end_s - scenario.start_s
            launches = (Launch(orbit, drags.least) for orbit in altitude_grid[1:])
            yield from (kept(launch, span_s)._replace(is_whole=False) for launch in launches)
            continue
        yield from (_between_falls(orbit, *slow[e]) for orbit in altitude_grid)
        for orbit in _cycles(altitude_grid):
            # It is on the cycle half way through the mission.
            start_km = orbit.altitude_km + _loss_km(_between_falls(orbit, *slow[e])) / 2
            higher = replace(orbit, altitude_km=min(start_km, altitude_grid[-1].altitude_km))
            yield _between_falls(higher, *slow[e])._replace(is_on_cycle=True)


def _loss_km(trajectory: Trajectory) -> float:
    return float(trajectory.launch.orbit.altitude_km - trajectory.altitude_km[-1])


def _lingering(fastest: Trajectory, drags: DragRange, scenario: Scenario) -> Iterator[Trajectory]:
    """Give falls between the slowest and the fastest, which linger on the cycles that they cross.

    A store can fill for as long as the track repeats. The fall that crosses a cycle most slowly is
    the one that only just gets there within the mission.
    """
    orbit = fastest.launch.orbit
    span_s = float(fastest.elapsed_s[-1])
    shares = np.linspace(0, 1, _DRAG_LEVELS)
    falls_km_s = [
        -Drag(*_between(drags, share)).rates(orbit, span_s).altitude_km_s for share in shares
    ]
    # How much longer each drag takes than the most, in rising order.
    delays = falls_km_s[-1] / np.array(falls_km_s[::-1])
    wanted = [0.5]
    lowest = replace(orbit, altitude_km=float(fastest.altitude_km[-1]))
    for cycle in _cycles([lowest, orbit])[:_MOST_CROSSED_CYCLES]:
        crossed_s = np.interp(-cycle.altitude_km, -fastest.altitude_km, fastest.elapsed_s)
        for share_of_mission in _CROSSINGS:
            delay = share_of_mission * span_s / max(crossed_s, 1)
            wanted.append(float(np.interp(np.log(delay), np.log(delays), shares[::-1])))
    for share in dict.fromkeys(wanted):
        if 0 < share < 1:
            yield _flown(Launch(orbit, _between(drags, share)), scenario)


def _between(drags: DragRange, share: float) -> DragCase:
    """Go this share of the way from the least drag to the most."""
    least, most = drags
    coefficients_kg_m2 = least.ballistic_coefficient_kg_m2, most.ballistic_coefficient_kg_m2
    coefficient_kg_m2 = float(np.interp(share, (0, 1), coefficients_kg_m2))
    if most.activity.curves and least.activity is not most.activity:
        return DragCase(coefficient_kg_m2, list(most.activity.curves.values())[round(2 * share)])
    if least.activity.solar_flux == most.activity.solar_flux or not most.activity.solar_flux:
        return DragCase(coefficient_kg_m2, most.activity)
    flux_sfu = np.interp(share, (0, 1), (least.activity.steady_sfu, most.activity.steady_sfu))
    return DragCase(coefficient_kg_m2, steady(round(float(flux_sfu), 1)))


def _fastest(orbit: DesignedOrbit, drag: DragCase, scenario: Scenario) -> Trajectory:
    fall = descent(orbit, Drag(*drag), scenario.mission_end_s)
    if orbit.altitude_km - fall.altitude_at_km(scenario.mission_end_s) > _SMALL_LOSS_KM:
        orbit = turned_to_most_drag(orbit, Drag(*drag), fall.until(scenario.mission_end_s))
        fall = descent(orbit, Drag(*drag), scenario.mission_end_s)
    return _along(Launch(orbit, drag), fall, scenario)._replace(is_limit=True)


def _flown(launch: Launch, scenario: Scenario) -> Trajectory:
    assert launch.drag
    return _along(
        launch, descent(launch.orbit, Drag(*launch.drag), scenario.mission_end_s), scenario
    )


def _along(launch: Launch, fall: Descent, scenario: Scenario) -> Trajectory:
    fall = fall.until(scenario.mission_end_s)
    time_s = np.append(scenario.start_s, fall.time_s[fall.time_s > scenario.start_s])
    return Trajectory(
        launch=launch,
        elapsed_s=time_s - scenario.start_s,
        altitude_km=np.interp(time_s, fall.time_s, fall.altitude_km),
        eccentricity=np.interp(time_s, fall.time_s, fall.eccentricity),
        inclination_deg=np.full(len(time_s), launch.orbit.inclination_deg),
        reentry_s=fall.reentry_s,
    )


def _between_falls(orbit: DesignedOrbit, lowest: Trajectory, highest: Trajectory) -> Trajectory:
    """Fly a launch between two slow falls. The air thins by the same factor in each kilometre."""
    ends_km = [trajectory.launch.orbit.altitude_km for trajectory in (lowest, highest)]
    losses_km = [max(_loss_km(trajectory), 1e-9) for trajectory in (lowest, highest)]
    scale = np.exp(np.interp(orbit.altitude_km, ends_km, np.log(losses_km))) / losses_km[0]
    return lowest._replace(
        launch=Launch(orbit, lowest.launch.drag),
        altitude_km=orbit.altitude_km - scale * (ends_km[0] - lowest.altitude_km),
        inclination_deg=np.full(len(lowest.elapsed_s), orbit.inclination_deg),
    )

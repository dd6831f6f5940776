"""The mean orbit of one launch through the mission, and the launches whose tracks repeat."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.sun_and_moon import is_high, tidal_rates
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.dynamics.descent import descent, turned_to_most_drag
from satvis.dynamics.drag import Drag
from satvis.dynamics.sgp4_elements import element_set, kozai_altitude_km, orbit_at, satrec_of
from satvis.mission.launches import Launch, Launches, Offsets
from satvis.simulation.propagation.lifetime import sgp4_lifetime
from satvis.values.decay import REENTRY_KM, Descent
from satvis.values.orbit import DesignedOrbit
from satvis.values.scenario import Scenario

# Under this loss, the orbit's angle to the Sun changes the fall by too little to search for.
_SMALL_LOSS_KM = 1.0
# A fall by B* is read from SGP4 at this many moments, which crowd toward its quick end.
_BSTAR_MOMENTS = 64
# A longer cycle has its tracks under 0.4° apart, which only the narrowest view can slip between.
_LONGEST_CYCLE_DAYS = 64
_MOST_CHORD_STEPS = 6
# The air is compared at these turns of the node, over about as long as a fall stays on a cycle.
_NODE_TURNS_DEG = range(0, 360, 45)
_SEASON_S = 45 * DAY_S


class Trajectory(NamedTuple):
    """A launch, and its mean orbit from the start of the mission to its end or the re-entry."""

    launch: Launch
    elapsed_s: Floats
    altitude_km: Floats
    eccentricity: Floats
    inclination_deg: Floats
    reentry_s: float | None = None
    # Of a high orbit, whose track the Sun and the Moon move too.
    tidal_drift: float | None = None

    def orbit_at(self, elapsed_s: float) -> MeanOrbit:
        columns = self.altitude_km, self.eccentricity, self.inclination_deg
        return self.orbit_with(*(float(np.interp(elapsed_s, self.elapsed_s, c)) for c in columns))

    def orbit_with(self, altitude_km: float, e: float, inclination_deg: float) -> MeanOrbit:
        orbit = MeanOrbit(altitude_km, e, inclination_deg, 0, 0, 0, 0)
        return orbit if self.tidal_drift is None else orbit.with_drift(self.tidal_drift)

    @property
    def flown_s(self) -> float:
        return float(self.elapsed_s[-1])

    @property
    def changes(self) -> bool:
        return bool(np.ptp(self.altitude_km) or np.ptp(self.inclination_deg))


class Cycle(NamedTuple):
    """A ground track that repeats after these revolutions, while the Earth turns `days` times."""

    revolutions: int
    days: int

    @property
    def drift(self) -> float:
        return -self.days / self.revolutions


@lru_cache(maxsize=1024)
def trajectory_of(launch: Launch, start_s: float, end_s: float) -> Trajectory:
    """Fly a launch as its drag, its B*, or the Sun and the Moon move it."""
    orbit = launch.orbit
    if launch.drag:
        fall = descent(orbit, Drag(*launch.drag), end_s).until(end_s)
    else:
        fall = _sgp4_descent(orbit, start_s, end_s)
    time_s = np.append(start_s, fall.time_s[fall.time_s > start_s])
    trajectory = Trajectory(
        launch=launch,
        elapsed_s=time_s - start_s,
        altitude_km=np.interp(time_s, fall.time_s, fall.altitude_km),
        eccentricity=np.interp(time_s, fall.time_s, fall.eccentricity),
        inclination_deg=np.full(len(time_s), orbit.inclination_deg),
        reentry_s=fall.reentry_s,
    )
    if not is_high(mean := MeanOrbit.of(orbit)):
        return trajectory
    tidal = tidal_rates(mean)
    change_deg = np.degrees(tidal.inclination_rad_s) * (time_s - orbit.epoch_s)
    # An orbit that tilts through the equator is inclined the other way, by as much.
    inclination_deg = 180 - np.abs(180 - np.abs(orbit.inclination_deg + change_deg))
    node_rad_s = mean.rates().node_longitude_rad_s + tidal.node_rad_s
    drift = node_rad_s / (mean.rates().argument_rad_s + tidal.argument_rad_s)
    return trajectory._replace(inclination_deg=inclination_deg, tidal_drift=drift)


def _sgp4_descent(orbit: DesignedOrbit, start_s: float, end_s: float) -> Descent:
    """Follow SGP4's own mean elements. It ends a satellite by drag, or by a perigee that sinks."""
    elements = element_set(orbit)
    last_s = min(sgp4_lifetime(elements, start_s, end_s).last_s, end_s)
    reentry_s = last_s if last_s < end_s else None
    if not orbit.bstar_per_radius or is_high(MeanOrbit.of(orbit)) or last_s <= start_s:
        kept = np.full(2, orbit.altitude_km), np.full(2, orbit.eccentricity)
        return Descent(np.array([start_s, max(last_s, start_s)]), *kept, reentry_s)
    satrec = satrec_of(elements)
    time_s = last_s - (last_s - start_s) * np.linspace(1, 0, _BSTAR_MOMENTS) ** 2
    altitude_km, eccentricity = np.empty((2, len(time_s)))
    for k, moment_s in enumerate(time_s.tolist()):
        satrec.sgp4_tsince((moment_s - orbit.epoch_s) / 60)
        altitude_km[k] = kozai_altitude_km(satrec, satrec.am, satrec.em)
        eccentricity[k] = satrec.em
    # SGP4 flies on down to the ground, where no table holds.
    return Descent(time_s, np.maximum(altitude_km, REENTRY_KM), eccentricity, reentry_s)


def fastest_falls(launches: Launches, scenario: Scenario) -> list[Offsets]:
    """Give the lowest launches with the most drag, turned to where the air is thickest."""
    ranges = launches.ranges
    found = []
    for sign in (-1, 1) if ranges.inclination_deg else (0,):
        offsets = Offsets(-ranges.altitude_km, sign * ranges.inclination_deg, ranges.eccentricity)
        found.append(_turned_to_most_drag(launches, offsets._replace(drag=1.0), scenario))
    return found


def _turned_to_most_drag(launches: Launches, offsets: Offsets, scenario: Scenario) -> Offsets:
    orbit, drag = launches.at(offsets)
    if not drag:
        return offsets._replace(drag=0.0)
    fall = descent(orbit, Drag(*drag), scenario.mission_end_s).until(scenario.mission_end_s)
    if orbit.altitude_km - fall.altitude_km[-1] < _SMALL_LOSS_KM:
        return offsets
    turned = turned_to_most_drag(orbit, Drag(*drag), fall)
    return offsets._replace(
        node_deg=round(turned.node_deg - orbit.node_deg) % 360,
        perigee_deg=round(turned.perigee_deg - orbit.perigee_deg) % 360,
    )


def thinnest_air_node_deg(launch: Launch, time_s: float) -> float:
    """Give the turn of a launch's node that makes it fall most slowly around a time."""
    if not launch.drag:
        return 0.0
    then = orbit_at(launch.orbit, time_s)

    def climb_km_s(turn_deg: float) -> float:
        assert launch.drag
        turned = replace(then, node_deg=then.node_deg + turn_deg)
        return Drag(*launch.drag).rates(turned, _SEASON_S).altitude_km_s

    return max(_NODE_TURNS_DEG, key=climb_km_s)


def cycles_between(drift: float, other: float) -> Iterator[Cycle]:
    """Give the cycles whose drift lies between these two, the shortest first."""
    fewest, most = sorted([-1 / drift, -1 / other])
    for days in range(1, _LONGEST_CYCLE_DAYS + 1):
        for revolutions in range(math.ceil(days * fewest), math.ceil(days * most)):
            if math.gcd(revolutions, days) == 1:
                yield Cycle(revolutions, days)


def on_cycle(
    cycle: Cycle,
    ends: tuple[Offsets, Offsets],
    drift_of: Callable[[Offsets], float],
    tolerance: float,
) -> Offsets:
    """Find the launch between two whose drift is a cycle's, by the chord method."""
    one, other = ends
    for _ in range(_MOST_CHORD_STEPS):
        share = (cycle.drift - drift_of(one)) / (drift_of(other) - drift_of(one))
        between = Offsets(*(a + share * (b - a) for a, b in zip(one, other, strict=True)))
        miss = drift_of(between) - cycle.drift
        if abs(miss) <= tolerance:
            break
        is_on_first_side = (miss > 0) == (drift_of(one) > cycle.drift)
        one, other = (between, other) if is_on_first_side else (one, between)
    return between


def most_perturbed_nodes(orbit: DesignedOrbit, nodes_deg: Iterable[float]) -> list[float]:
    """Pick the turns of a high orbit's node at which the Sun and the Moon move it most."""
    turns_deg = list(nodes_deg)
    turned = [replace(orbit, node_deg=orbit.node_deg + turn_deg) for turn_deg in turns_deg]
    rates = [tidal_rates(MeanOrbit.of(at_node)) for at_node in turned]
    tilting = [rate.inclination_rad_s for rate in rates]
    drift = MeanOrbit.of(orbit).drift()
    drifting = [rate.node_rad_s - drift * rate.argument_rad_s for rate in rates]
    extremes = product((np.argmin, np.argmax), (tilting, drifting))
    return sorted({turns_deg[int(pick(values))] for pick, values in extremes})

"""Propagators, which give positions in the TEME frame: SGP4, and two-body motion."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S, EARTH_RATE_RAD_S
from satvis.dynamics.sgp4_elements import satrec_of
from satvis.simulation.propagation.clock import Clock, sidereal_angle_at_rad
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import DesignedOrbit, ElementSet

# Windows are rounded to the millisecond.
SAME_TIME_S = 0.001
# A handover lasts this many times as long as the satellite needs to fly the jump, or a second.
HANDOVER_JUMPS = 4
_LONGEST_STEP_S = 320.0
_TURN_PER_STEP_RAD = 0.42
# From this period on, SGP4 adds the Sun and the Moon.
DEEP_SPACE_PERIOD_S = 225 * 60.0


class Propagator(Protocol):
    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        """TEME positions, shape (3, times)."""


class Path(ABC):
    """Motion that is smooth, as a plain value that can be sent to another process."""

    @abstractmethod
    def propagator(self, world: World) -> Propagator: ...

    @abstractmethod
    def step_s(self) -> float:
        """The longest step at which it may be sampled."""

    def deep_space(self) -> bool:
        return False

    def during(self, start_s: float, end_s: float) -> "Path":
        """All that is needed of it between two times."""
        return self


class PathPiece(NamedTuple):
    """A span of time, and the smooth path that is flown in it."""

    start_s: float
    end_s: float
    path: Path


class PiecewisePropagator:
    """NaN outside the pieces, which are in order of time."""

    def __init__(self, pieces: Sequence[PathPiece], world: World) -> None:
        self._pieces = pieces
        self._world = world
        self._starts_s, self._ends_s = np.reshape([piece[:2] for piece in pieces], (-1, 2)).T

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        position_km = np.full((3, len(time_s)), np.nan)
        at_s = clock.start_s + time_s
        owner = np.searchsorted(self._starts_s, at_s + SAME_TIME_S) - 1
        for index in np.unique(owner[owner >= 0]):
            mine = (owner == index) & (at_s <= self._ends_s[index] + SAME_TIME_S)
            propagator = self._pieces[index].path.propagator(self._world)
            position_km[:, mine] = propagator.position_km(clock, time_s[mine])
        return position_km


def positions_km(
    propagators: list[Propagator], satellite: Ints, clock: Clock, time_s: Floats
) -> Floats:
    """The position of `propagators[satellite[k]]` at `time_s[k]`, for each k."""
    position_km = np.empty((3, len(time_s)))
    for index in np.unique(satellite):
        mine = satellite == index
        position_km[:, mine] = propagators[index].position_km(clock, time_s[mine])
    return position_km


def step_s(motion_rad_s: float, eccentricity: float) -> float:
    """A step over which the Earth-fixed path is smooth and holds one turn of elevation at most.

    Steps come from a short ladder, so that like satellites can share a grid.
    """
    e = eccentricity
    perigee_rate_rad_s = motion_rad_s * math.sqrt((1 + e) / (1 - e) ** 3)
    wanted_s = _TURN_PER_STEP_RAD / (perigee_rate_rad_s + EARTH_RATE_RAD_S)
    if e > 0:
        # Kepler's equation is singular this far off the real time axis at perigee, which
        # bounds the step of any polynomial through the samples.
        singular_s = (math.acosh(1 / e) - math.sqrt(1 - e * e)) / motion_rad_s
        wanted_s = min(wanted_s, singular_s / 16)
    # The floor is reached only by orbits whose perigee is far underground.
    rungs = math.ceil(2 * math.log2(_LONGEST_STEP_S / max(wanted_s, 10.0)))
    return _LONGEST_STEP_S / math.sqrt(2) ** max(rungs, 0)


class KeplerPropagator:
    """A circle or an ellipse, with first-order J2 secular rates where the world has J2.

    It also flies an orbit that keeps its longitude, which SGP4 would let drift away.
    """

    def __init__(self, orbit: DesignedOrbit, world: World) -> None:
        self._orbit = orbit
        self._turns = world.turns
        self._axis_km = world.radius_km + orbit.altitude_km
        if orbit.keeps_longitude:
            self._axis_km = math.cbrt(world.mu_km3_s2 / EARTH_RATE_RAD_S**2)
        self._inclination_rad = math.radians(orbit.inclination_deg)
        sin2 = math.sin(self._inclination_rad) ** 2
        roundness = 1 - orbit.eccentricity**2
        strength = 1.5 * world.j2 * (world.radius_km / (self._axis_km * roundness)) ** 2
        # Kozai's form: the node and perigee rates use the corrected mean motion.
        motion = math.sqrt(world.mu_km3_s2 / self._axis_km**3)
        motion *= 1 + strength * math.sqrt(roundness) * (1 - 1.5 * sin2)
        self._perigee_rate_rad_s = motion * strength * (2 - 2.5 * sin2)
        self._phase_rate_rad_s = motion + self._perigee_rate_rad_s
        self._node_rate_rad_s = -motion * strength * math.cos(self._inclination_rad)
        if orbit.keeps_longitude:
            self._phase_rate_rad_s = EARTH_RATE_RAD_S - self._node_rate_rad_s

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        orbit = self._orbit
        elapsed_s = time_s + (clock.start_s - orbit.epoch_s)
        phase = math.radians(orbit.phase_deg) + self._phase_rate_rad_s * elapsed_s
        radius_km: Floats | float = self._axis_km
        if orbit.eccentricity:
            perigee = math.radians(orbit.perigee_deg) + self._perigee_rate_rad_s * elapsed_s
            x, y = _in_the_plane(phase - perigee, orbit.eccentricity)
            phase = perigee + np.arctan2(y, x)
            radius_km = self._axis_km * np.hypot(x, y)
        node = math.radians(orbit.node_deg) + self._node_rate_rad_s * elapsed_s
        if not self._turns:
            # Turning the orbit with the Earth is the same as stopping the Earth at the epoch.
            node += clock.sidereal_angle_rad(time_s) - sidereal_angle_at_rad(orbit.epoch_s)
        along = np.cos(phase)
        across = np.sin(phase)
        level = across * math.cos(self._inclination_rad)
        return radius_km * np.array(
            [
                along * np.cos(node) - level * np.sin(node),
                along * np.sin(node) + level * np.cos(node),
                across * math.sin(self._inclination_rad),
            ]
        )


def _in_the_plane(mean_anomaly_rad: Floats, e: float) -> tuple[Floats, Floats]:
    """In semi-major axes, with x toward the perigee."""
    # From Danby's start, Newton's method converges for every ellipse.
    anomaly_rad = mean_anomaly_rad + 0.85 * e * np.sign(np.sin(mean_anomaly_rad))
    for _ in range(30):
        excess_rad = anomaly_rad - e * np.sin(anomaly_rad) - mean_anomaly_rad
        anomaly_rad -= excess_rad / (1 - e * np.cos(anomaly_rad))
        if np.abs(excess_rad).max(initial=0) < 1e-8:
            break
    return np.cos(anomaly_rad) - e, math.sqrt(1 - e * e) * np.sin(anomaly_rad)


class Sgp4Propagator:
    """The sgp4 package. Built where it is used, as a Satrec cannot be pickled."""

    def __init__(self, elements: ElementSet) -> None:
        self.epoch_s = elements.epoch_s
        self.satrec = satrec_of(elements)

    def run(self, elapsed_s: Floats) -> tuple[Ints, Floats]:
        """Error codes and positions at times from the epoch."""
        codes, position_km, _ = self._states(elapsed_s)
        return codes, position_km.T

    def _states(self, elapsed_s: Floats) -> tuple[Ints, Floats, Floats]:
        day = np.full(elapsed_s.shape, self.satrec.jdsatepoch)
        codes, position_km, velocity_km_s = self.satrec.sgp4_array(
            day, self.satrec.jdsatepochF + elapsed_s / DAY_S
        )
        return codes, position_km, velocity_km_s

    def state(self, clock: Clock, time_s: Floats) -> tuple[Floats, Floats]:
        """Position and velocity."""
        _, position_km, velocity_km_s = self._states(time_s + (clock.start_s - self.epoch_s))
        return position_km.T, velocity_km_s.T

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        return self.run(time_s + (clock.start_s - self.epoch_s))[1]

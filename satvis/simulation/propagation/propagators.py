"""What every propagator offers: positions in the TEME frame."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import EARTH_RATE_RAD_S
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.worlds import World

# Windows are rounded to the millisecond.
SAME_TIME_S = 0.001
# A handover lasts this many times as long as the satellite needs to fly the jump, or a second.
HANDOVER_JUMPS = 4
_LONGEST_STEP_S = 320.0
_TURN_PER_STEP_RAD = 0.42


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

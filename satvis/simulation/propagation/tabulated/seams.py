"""Where two arcs of an ephemeris meet and disagree.

A jump forward could skip a pass, and one back could repeat or split it. So the older arc is bent
toward the other as it nears the seam.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import EARTH_RATE_RAD_S
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.propagators import HANDOVER_JUMPS, Path, PathPiece, Propagator
from satvis.simulation.propagation.tabulated.arcs import ArcPath, arc_path
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import Arc

# A smaller jump is flown in about the millisecond to which edges are solved.
_LEAST_JUMP_KM = 0.01


@dataclass(frozen=True)
class Bend(Path):
    """An arc that is turned about the Earth's centre, and raised, to meet another at `seam_s`."""

    path: ArcPath
    # From here to the seam, the bend grows evenly.
    unbent_s: float
    seam_s: float
    # At the seam: where the arc is, and where the other is.
    own_km: tuple[float, ...]
    other_km: tuple[float, ...]

    @property
    def jump_km(self) -> float:
        return math.dist(self.own_km, self.other_km)

    @property
    def piece(self) -> PathPiece:
        return PathPiece(min(self.unbent_s, self.seam_s), max(self.unbent_s, self.seam_s), self)

    def propagator(self, world: World) -> Propagator:
        return self

    def step_s(self) -> float:
        return min(self.path.step_s(), abs(self.seam_s - self.unbent_s)) / 2

    def during(self, start_s: float, end_s: float) -> Path:
        return replace(self, path=self.path.during(start_s, end_s))

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        """By Rodrigues's formula for a rotation."""
        share = (time_s + (clock.start_s - self.unbent_s)) / (self.seam_s - self.unbent_s)
        normal = np.cross(self.own_km, self.other_km)
        size = math.hypot(*normal)
        axis = normal / (size or 1)
        angle_rad = share * math.atan2(size, np.dot(self.own_km, self.other_km))
        unbent_km = self.path.position_km(clock, time_s)
        along_km = np.outer(axis, axis @ unbent_km)
        across_km = np.cross(axis, unbent_km, axisb=0, axisc=0)
        turned_km = (
            along_km + (unbent_km - along_km) * np.cos(angle_rad) + across_km * np.sin(angle_rad)
        )
        rise = math.hypot(*self.other_km) / math.hypot(*self.own_km) - 1
        return np.asarray(turned_km * (1 + share * rise))


@lru_cache(maxsize=4096)
def bend_between(early: Arc, late: Arc) -> Bend | None:
    """None where the arcs do not meet, or agree."""
    seam_s = late.start_s
    if early.end_s != seam_s:
        return None
    late_is_older = (late.issued_s or math.inf) < (early.issued_s or -math.inf)
    bent, kept = (late, early) if late_is_older else (early, late)
    own_km, velocity_km_s = arc_path(bent).state(seam_s)
    other_km, _ = arc_path(kept).state(seam_s)
    jump_km = math.dist(own_km, other_km)
    if not jump_km > _LEAST_JUMP_KM:
        return None
    speed_km_s = math.dist(velocity_km_s, np.cross([0, 0, EARTH_RATE_RAD_S], own_km))
    length_s = max(HANDOVER_JUMPS * jump_km / max(speed_km_s, 1e-9), 1.0)
    # The arc may have a bend at its other end too.
    length_s = min(length_s, (bent.end_s - bent.start_s) / 3)
    unbent_s = seam_s + length_s if late_is_older else seam_s - length_s
    return Bend(arc_path(bent), unbent_s, seam_s, tuple(own_km), tuple(other_km))

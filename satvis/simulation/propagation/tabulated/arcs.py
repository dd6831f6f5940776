"""One arc of an ephemeris as a path: how it is interpolated, and how well."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import EARTH_RATE_RAD_S
from satvis.base.timescale import tai_of, utc_of
from satvis.dynamics.state import osculating
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.propagators import (
    DEEP_SPACE_PERIOD_S,
    SAME_TIME_S,
    Path,
    PathPiece,
    PiecewisePropagator,
    Propagator,
    step_s,
)
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import Arc

# The fast engine looks this many steps beyond each end of a span.
PADDING_STEPS = 5
_SAMPLED_STEPS = 400
_OPEN_ORBIT_STEP_S = 20.0
# A satellite that hangs in the sky has no sharp edges to its passes, whatever its ephemeris.
_SLOWEST_KM_S = 0.5
# Lagrange's polynomial takes this many positions, and Hermite's half as many with velocities.
TERMS = 12
_TIMES_AT_ONCE = 8000


def interpolated_km(arc: Arc, offset_s: Floats, origin_s: float) -> tuple[Floats, Floats]:
    """Positions at TAI `origin_s` + `offset_s`, and the size of their last two terms.

    That size is an estimate of the error.
    """
    parts = np.array_split(offset_s, len(offset_s) // _TIMES_AT_ONCE + 1)
    position_km, error_km = zip(*(_newton(arc, part, origin_s) for part in parts), strict=True)
    return np.hstack(position_km), np.hstack(error_km)


def _newton(arc: Arc, offset_s: Floats, origin_s: float) -> tuple[Floats, Floats]:
    uses = 1 if arc.velocity_km_s is None else 2
    states = len(arc.tai_s)
    count = min(TERMS // uses, states)
    step = np.clip(np.searchsorted(arc.tai_s, origin_s + offset_s) - 1, 0, states - 2)
    step, owner = np.unique(step, return_inverse=True)
    index = np.clip(step - count // 2 + 1, 0, states - count) + np.arange(count)[:, None]
    # Nearest first, so that the terms shrink.
    index = np.take_along_axis(index, np.argsort(np.abs(index - step - 0.5), 0, stable=True), 0)
    index = np.repeat(index, uses, axis=0)

    node_s = arc.tai_s[index] - origin_s
    terms_km = arc.position_km[:, index]
    for order in range(1, len(index)):
        width_s = node_s[order:] - node_s[:-order]
        change_km = terms_km[:, order:] - terms_km[:, order - 1 : -1]
        if order == 1 and arc.velocity_km_s is not None:
            width_s[::2] = 1
            change_km[:, ::2] = arc.velocity_km_s[:, index[::2]]
        terms_km[:, order:] = change_km / width_s

    products = np.cumprod(offset_s - node_s[:-1].take(owner, 1), axis=0)
    terms_km = terms_km.take(owner, 2)
    terms_km[:, 1:] *= products
    # With few terms, those that were left out are far smaller than the last that were kept.
    last_km = terms_km[:, -2:] if len(index) > 6 else terms_km[:, -1:]
    return terms_km.sum(axis=1), np.linalg.norm(last_km.sum(axis=1), axis=0)


@dataclass(frozen=True)
class ArcPath(Path):
    arc: Arc
    motion_rad_s: float
    longest_step_s: float

    def propagator(self, world: World) -> Propagator:
        return self

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        """NaN outside the arc's states."""
        origin_s = tai_of(clock.start_s)
        first_s, last_s = self.arc.tai_s[[0, -1]]
        beyond_s = np.maximum(first_s - origin_s - time_s, time_s + origin_s - last_s)
        position_km = interpolated_km(self.arc, time_s, origin_s)[0]
        return np.where(beyond_s < 2 * SAME_TIME_S, position_km, np.nan)

    def state(self, time_s: float) -> tuple[Floats, Floats]:
        position_km, velocity_km_s = _states(self.arc, np.array([tai_of(time_s)]))
        return position_km[:, 0], velocity_km_s[:, 0]

    def step_s(self) -> float:
        return self.longest_step_s

    def deep_space(self) -> bool:
        return self.motion_rad_s <= math.tau / DEEP_SPACE_PERIOD_S

    def during(self, start_s: float, end_s: float) -> "ArcPath":
        arc = self.arc
        margin_s = (PADDING_STEPS + 1) * self.longest_step_s
        first, last = np.searchsorted(
            arc.tai_s, [tai_of(start_s) - margin_s, tai_of(end_s) + margin_s]
        )
        rows = slice(max(first - TERMS, 0), last + TERMS)
        velocity_km_s = None if arc.velocity_km_s is None else arc.velocity_km_s[:, rows]
        return replace(
            self, arc=Arc(arc.tai_s[rows], arc.position_km[:, rows], velocity_km_s, start_s, end_s)
        )

    def worst_error(self, start_s: float, end_s: float) -> tuple[float, float]:
        """An estimate of the most that interpolation moves an edge, in seconds, and when."""
        arc = self.arc
        first, last = np.searchsorted(arc.tai_s, [tai_of(start_s), tai_of(end_s)])
        rows = slice(max(first - 1, 0), max(last + 1, 2))
        time_s = arc.tai_s[rows]
        position_km = arc.position_km[:, rows]
        if len(time_s) < 2:
            return 0.0, start_s
        middle_s = (time_s[1:] + time_s[:-1]) / 2
        error_km = interpolated_km(arc, middle_s - time_s[0], time_s[0])[1]
        radius_km = np.linalg.norm(position_km[:, 1:], axis=0)
        speed_km_s = np.abs(self.motion_rad_s - EARTH_RATE_RAD_S) * radius_km
        error_s = error_km / np.maximum(speed_km_s, _SLOWEST_KM_S)
        return float(error_s.max()), utc_of(middle_s[error_s.argmax()])


@lru_cache(maxsize=512)
def arc_path(arc: Arc) -> ArcPath:
    step = np.unique(np.linspace(0, len(arc.tai_s) - 2, _SAMPLED_STEPS).astype(int))
    middle_s = (arc.tai_s[step] + arc.tai_s[step + 1]) / 2

    def error_km(arc: Arc) -> float:
        return float(interpolated_km(arc, middle_s - middle_s[0], middle_s[0])[1].mean())

    # Velocities help where the steps are long, and harm where they are rough or in another unit.
    if arc.velocity_km_s is not None:
        arc = min(arc, replace(arc, velocity_km_s=None), key=error_km)
    motion_rad_s, toward = osculating(*_states(arc, arc.tai_s[step]))
    fastest_rad_s = motion_rad_s.max()
    eccentricity = np.linalg.norm(toward, axis=0).max()
    closed = motion_rad_s.min() > 0 and eccentricity < 0.99
    longest_s = step_s(fastest_rad_s, eccentricity) if closed else _OPEN_ORBIT_STEP_S
    return ArcPath(arc, float(np.median(motion_rad_s)), longest_s)


def whole_path(arcs: tuple[Arc, ...]) -> Propagator:
    """As the files give it, with any jumps between the arcs."""
    return PiecewisePropagator([PathPiece(a.start_s, a.end_s, arc_path(a)) for a in arcs], World())


def _states(arc: Arc, tai_s: Floats) -> tuple[Floats, Floats]:
    now_km, early_km, late_km = (
        interpolated_km(arc, tai_s - tai_s[0] + shift_s, tai_s[0])[0]
        for shift_s in (0, -0.01, 0.01)
    )
    return now_km, (late_km - early_km) / 0.02

"""Cutting time into segments over which the elevation only rises or only falls.

Once every turn of elevation is a knot, a threshold is crossed at most once between two knots,
and a pass cannot hide however short it is.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints
from satvis.simulation.engines.interface import Engine, Motion, SightLines

EDGE_TOLERANCE_S = 1e-3
# Elevation and range are flat at their turns, so these need less.
_PEAK_TOLERANCE_S = 0.05
_CLOSEST_TOLERANCE_S = 1.0
Function = Callable[[Floats], Floats]

_MAX_ROUNDS = 100


@dataclass(frozen=True, slots=True)
class Knots:
    """Points in order of pair, then time. Segment k runs from knot k to knot k + 1."""

    engine: Engine
    pair: Ints
    time_s: Floats
    sine: Floats
    range_km: Floats
    # Whether segment k may hold part of a pass. Never true of a pair's last knot.
    live: Bools

    def middle_s(self, segment: Ints) -> Floats:
        return 0.5 * (self.time_s[segment] + self.time_s[segment + 1])

    def sight_lines(self, segment: Ints) -> SightLines:
        return self.engine.sight_lines(self.pair[segment], self.middle_s(segment))

    def solve(
        self,
        segment: Ints,
        function: Callable[[SightLines, Floats, Ints], Floats],
        values: tuple[Floats, Floats],
        tolerance_s: float = EDGE_TOLERANCE_S,
        all_lines: SightLines | None = None,
    ) -> Floats:
        """When `function(lines, time_s, rows)` changes sign in each of these segments.

        `all_lines` are the segments' own, where the caller has them already.
        """

        def of_rows(rows: Ints) -> Callable[[Floats], Floats]:
            whole = all_lines if len(rows) == len(segment) else None
            lines = whole or self.sight_lines(segment[rows])
            return lambda time_s: function(lines, time_s, rows)

        bracket = self.time_s[segment], self.time_s[segment + 1]
        return find_roots(of_rows, bracket, values, tolerance_s)

    def split(self, segment: Ints, time_s: Floats) -> Self:
        """With more knots, each inside its segment."""
        if not len(segment):
            return self
        return self.with_knots(
            segment, time_s, *self.sight_lines(segment).height_and_range_km(time_s)
        )

    def with_knots(
        self, segment: Ints, time_s: Floats, height_km: Floats, range_km: Floats
    ) -> Self:
        # By segment, then time. The parts come sorted, which a stable sort makes use of.
        order = np.argsort(segment + 1j * time_s, stable=True)
        segment = segment[order]
        time_s = time_s[order]
        height_km = height_km[order]
        range_km = range_km[order]
        # A new knot starts as a copy of its segment's first knot.
        source = np.repeat(
            np.arange(len(self.pair)), 1 + np.bincount(segment, None, len(self.pair))
        )
        new = segment + np.arange(1, len(segment) + 1)
        grown = self._select(source)
        grown.time_s[new] = time_s
        grown.sine[new] = height_km / range_km
        grown.range_km[new] = range_km
        return grown

    def only(self, live: Bools) -> Self:
        """With only these segments live, and without the knots that no longer end one."""
        needed = live.copy()
        needed[1:] |= live[:-1]
        kept = self._select(np.flatnonzero(needed))
        kept.live[:] = live[needed]
        return kept

    def _select(self, rows: Ints) -> Self:
        columns = self.pair, self.time_s, self.sine, self.range_km, self.live
        pair, time_s, sine, range_km, live = (column[rows] for column in columns)
        return type(self)(self.engine, pair, time_s, sine, range_km, live)  # type: ignore[arg-type]


def monotone_knots(engine: Engine, floor_sine: Floats) -> Knots:
    """The engine's samples, with each turn of elevation and each closest approach added.

    `floor_sine` is each station's lowest limit; nothing below it matters.
    """
    pair, time_s, motion, live = engine.samples()
    sine = motion.height_km / motion.range_km
    knots = Knots(engine, pair, time_s, sine, motion.range_km, live)
    floor = floor_sine[pair % len(floor_sine)]
    above = sine > floor
    touches = above[:-1] | above[1:]

    def turns(
        value: Floats, wanted: Bools, of: Callable[[Motion], Floats], tolerance_s: float
    ) -> tuple[Ints, Floats, Floats, Floats]:
        segment = np.flatnonzero(live[:-1] & wanted)
        ends = (value[segment], value[segment + 1])
        lines = knots.sight_lines(segment)
        found_s = knots.solve(
            segment, lambda lines, at_s, _: of(lines.motion(at_s)), ends, tolerance_s, lines
        )
        return segment, found_s, *lines.height_and_range_km(found_s)

    climb = motion.climb()
    rising = climb > 0
    peaks = rising[:-1] & ~rising[1:]
    troughs = ~rising[:-1] & rising[1:]
    highest = turns(climb, peaks | (troughs & touches), Motion.climb, _PEAK_TOLERANCE_S)

    recession = _recession(motion)
    closest = (recession[:-1] <= 0) & (recession[1:] > 0) & (touches | peaks)
    nearest = turns(recession, closest, _recession, _CLOSEST_TOLERANCE_S)

    found: list[Any] = [np.concatenate(both) for both in zip(highest, nearest, strict=True)]
    knots = knots.with_knots(*found)
    above = knots.sine > floor_sine[knots.pair % len(floor_sine)]
    return knots.only(knots.live & (above | np.roll(above, -1)))


def _recession(motion: Motion) -> Floats:
    """Has the sign of the range rate, and is nearly linear around the closest approach."""
    return motion.range_rate_km_s * motion.range_km


def find_roots(
    functions: Callable[[Ints], Function],
    bracket: tuple[Floats, Floats],
    values: tuple[Floats, Floats],
    tolerance: float,
) -> Floats:
    """One root in each bracket, by Chandrupatla's method (Adv. Eng. Software 28(3), 1997).

    `functions(rows)` gives the function of those rows, so that solved rows can be dropped.
    `values` at the two ends differ in being above zero. Each bracket shrinks below
    `tolerance` whatever the function, and a last linear step lands inside it.
    """
    a, b = bracket
    fa, fb = values
    roots = np.empty(len(a))
    rows = np.arange(len(a))
    if not len(rows):
        return roots
    function = functions(rows)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = _linear_share(fa, fb)
        for _ in range(_MAX_ROUNDS):
            least = np.minimum(0.45 * tolerance / np.abs(b - a), 0.5)
            x = a + np.minimum(np.maximum(share, least), 1 - least) * (b - a)
            fx = function(x)
            same_side = (fx > 0) == (fa > 0)
            c = np.where(same_side, a, b)
            fc = np.where(same_side, fa, fb)
            b = np.where(same_side, b, a)
            fb = np.where(same_side, fb, fa)
            a = x
            fa = fx
            wide = np.abs(b - a) > tolerance
            if 2 * np.count_nonzero(wide) < len(rows):
                roots[rows] = a + _linear_share(fa, fb) * (b - a)
                rows, a, b, c, fa, fb, fc = (v[wide] for v in (rows, a, b, c, fa, fb, fc))
                if not len(rows):
                    break
                function = functions(rows)
            xi = (a - b) / (c - b)
            phi = (fa - fb) / (fc - fb)
            parabola = fa / (fc - fb) * (fc / (fa - fb) + (c - a) / (b - a) * fb / (fc - fa))
            share = np.where((phi * phi < xi) & ((1 - phi) ** 2 < 1 - xi), parabola, 0.5)
        roots[rows] = a
    return roots


def _linear_share(fa: Floats, fb: Floats) -> Floats:
    share = fa / (fa - fb)
    return np.where((share >= 0) & (share <= 1), share, 0.5)

"""From one satellite's segments to arcs, within which it is safe to interpolate."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from satvis.base import limits
from satvis.base.arrays import Bools, Floats
from satvis.base.timescale import utc_of
from satvis.dynamics.frames import turn_to_teme
from satvis.inputs.orbits.ephemerides.segment import SAME_STATE_S, Segment
from satvis.inputs.orbits.ephemerides.time_systems import without_tdb
from satvis.values.orbit import Arc

# A step this many times the usual one is a gap; where all steps should be equal, less will do.
_GAP = 2.5
_REGULAR_GAP = 1.5
# Steps change this abruptly at a finite burn, and across an impulse they all but vanish.
_ABRUPT = 4
_VANISHING = 0.02
_ADJOINING_S = 0.002


def arcs_of(segments: list[Segment]) -> list[Arc]:
    """They may overlap."""
    found = [arc for segment in _continued(segments) for arc in _cut(segment)]
    limits.require_at_most(
        len(found), limits.EPHEMERIS_ARCS, "the number of arcs", "split the file"
    )
    return found


def end_to_end(arcs: list[Arc]) -> tuple[Arc, ...]:
    """Where two overlap, the later issue serves, or else the one that starts later."""
    dated = all(arc.issued_s is not None for arc in arcs)
    laid: list[Arc] = []
    for arc in sorted(arcs, key=lambda arc: (arc.issued_s if dated else 0, arc.start_s)):
        from_s, to_s = arc.start_s - _ADJOINING_S, arc.end_s + _ADJOINING_S
        first = bisect_right(laid, from_s, key=lambda other: other.end_s)
        last = bisect_left(laid, to_s, key=lambda other: other.start_s)
        under = laid[first:last]
        before = [replace(a, end_s=arc.start_s) for a in under[:1] if a.start_s < from_s]
        after = [replace(a, start_s=arc.end_s) for a in under[-1:] if a.end_s > to_s]
        laid[first:last] = [*before, arc, *after]
    return tuple(laid)


def _continued(segments: list[Segment]) -> Iterator[Segment]:
    """Daily SP3 files are one table, cut between two of its steps."""
    table = None
    for segment in sorted((s for s in segments if s.tai_s), key=lambda s: s.tai_s[0]):
        if not segment.regular:
            yield segment
        elif table and segment.tai_s[0] > table.tai_s[-1]:
            table.tai_s += segment.tai_s
            table.states += segment.states
            table.breaks_s += segment.breaks_s
        else:
            yield from [table] if table else []
            table = segment
    yield from [table] if table else []


def _cut(segment: Segment) -> Iterator[Arc]:
    tai_s = np.frombuffer(segment.tai_s)
    usable_s = np.array(segment.usable_s)
    if len(tai_s) < 2:
        return
    states = np.frombuffer(segment.states).reshape(len(tai_s), -1, 3).transpose(1, 2, 0)
    if segment.time_system == "TDB":
        tai_s, usable_s = without_tdb(tai_s), without_tdb(np.clip(usable_s, *tai_s[[0, -1]]))
    turn_to_teme(segment.frame, tai_s, states)

    missing, corner = _flaws(tai_s, segment)
    joins = ~missing[:-1] & ~missing[1:] & ~corner
    edges = np.flatnonzero(np.concatenate([[True], ~joins, [True]]))
    limits.require_at_most(len(edges), 2 * limits.EPHEMERIS_ARCS, "the number of arcs", "use fewer")
    for first, last in pairwise(edges.tolist()):
        start_s, end_s = np.clip(tai_s[[first, last]], *usable_s).tolist()
        if not missing[first] and end_s - start_s > _ADJOINING_S:
            position_km, *velocity = states[..., first : last + 1]
            span_s = utc_of(start_s), utc_of(end_s)
            table = tai_s[first : last + 1], position_km, velocity[0] if velocity else None
            yield Arc(*table, *span_s, segment.source, segment.issued_s)


def _flaws(tai_s: Floats, segment: Segment) -> tuple[Bools, Bools]:
    """The steps that may not be used, and the inner states at which two arcs meet."""
    steps_s = np.diff(tai_s)
    padded_s = np.pad(steps_s, 3, "median")

    def usual_s(offset: int) -> Floats:
        """The middle one of three steps, from this offset on."""
        a, b, c = (padded_s[3 + offset + k :][: len(steps_s)] for k in range(3))
        return np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))

    before_s, after_s = usual_s(-3), usual_s(1)
    nearby_s = np.maximum(before_s, after_s)
    gap = _REGULAR_GAP if segment.regular else _GAP
    missing = (steps_s < SAME_STATE_S) | (steps_s > gap * np.maximum(nearby_s, np.median(steps_s)))
    vanishing = steps_s < _VANISHING * np.minimum(before_s, after_s)
    corner = vanishing[:-1] | vanishing[1:]
    early_s, late_s = steps_s[:-1], steps_s[1:]
    corner |= (early_s > _ABRUPT * late_s) & (before_s[1:] > _ABRUPT * after_s[:-1])
    corner |= (late_s > _ABRUPT * early_s) & (after_s[:-1] > _ABRUPT * before_s[1:])
    for break_s in segment.breaks_s:
        state = int(np.searchsorted(tai_s, break_s - _ADJOINING_S))
        if 0 < state < len(tai_s) and tai_s[state] > break_s + _ADJOINING_S:
            missing[state - 1] = True
        elif 0 < state < len(steps_s):
            corner[state - 1] = True
    return missing, corner

"""Which parts of an ephemeris each get one set of mean elements.

Method. A burn ends an arc, so no fit crosses from one arc to the next. But an arc of less than a
revolution does not pin an orbit down: short arcs in a row are fitted together, and where even those
are too short, as during a burn, they take the elements of their neighbour. What is fitted together
is a *coast*. Its part in the window is cut into *blocks* of up to two days.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.dynamics.state import element_set_of, equinoctial
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kind import ElementsPiece
from satvis.simulation.propagation.propagators import Sgp4Propagator
from satvis.simulation.propagation.tabulated.arcs import arc_path, whole_path
from satvis.values.orbit import Arc, ElementSet, Ephemeris

# Over this long, drag does not spoil a fit that leaves it out.
_LONGEST_FIT_S = 2 * DAY_S
# A short window borrows from the coast around it, up to this many revolutions.
_SHORTEST_FIT_REVS = 3
# A miss of this share of the radius is no fit.
_WORST_MISS = 0.1
_POINTS = 200
_NUDGE = 1e-7


class Block(NamedTuple):
    # When its elements serve.
    start_s: float
    end_s: float
    # What they are fitted to.
    arcs: tuple[Arc, ...]
    fit_span_s: tuple[float, float]
    period_s: float


@lru_cache(maxsize=512)
def blocks_of(ephemeris: Ephemeris) -> list[Block]:
    """They adjoin, and cover all of the ephemeris that lies in its window."""
    longest = max(ephemeris.arcs, key=_length_s)
    motion_rad_s = arc_path(longest).motion_rad_s
    period_s = math.tau / motion_rad_s if motion_rad_s else math.inf
    coasts = _coasts(ephemeris.arcs, period_s)
    first_s, last_s = ephemeris.table_span_s
    edges_s = [first_s, *(coast[0].start_s for coast in coasts[1:]), last_s]
    blocks = []
    for coast, serves_s in zip(coasts, pairwise(edges_s), strict=True):
        blocks += _blocks(coast, serves_s, ephemeris.window_s, period_s)
    # Even a satellite with no data in the window has an orbit to be described by.
    return blocks or _blocks(coasts[0], (first_s, last_s), (first_s, last_s), period_s)


def _length_s(arc: Arc) -> float:
    return arc.end_s - arc.start_s


def _coasts(arcs: tuple[Arc, ...], period_s: float) -> list[tuple[Arc, ...]]:
    coasts: list[tuple[Arc, ...]] = []
    for is_long, run in groupby(arcs, lambda arc: _length_s(arc) >= period_s):
        run_arcs = tuple(run)
        if is_long:
            coasts += [(arc,) for arc in run_arcs]
        elif sum(map(_length_s, run_arcs)) >= period_s:
            coasts.append(run_arcs)
    return coasts or [arcs]


def _blocks(
    coast: tuple[Arc, ...],
    serves_s: tuple[float, float],
    window_s: tuple[float, float],
    period_s: float,
) -> list[Block]:
    start_s = max(serves_s[0], window_s[0])
    end_s = min(serves_s[1], window_s[1])
    if start_s >= end_s:
        return []
    least_s = _SHORTEST_FIT_REVS * period_s
    fit_start_s = max(min(start_s, min(end_s, coast[-1].end_s) - least_s), coast[0].start_s)
    fit_end_s = min(max(end_s, fit_start_s + least_s), coast[-1].end_s)
    count = math.ceil((fit_end_s - fit_start_s) / _LONGEST_FIT_S)
    spans_s = list(pairwise(np.linspace(fit_start_s, fit_end_s, count + 1).tolist()))
    # One that falls wholly in a gap between short arcs has nothing to be fitted to.
    spans_s = [
        (a, b) for a, b in spans_s if any(arc.start_s < b and arc.end_s > a for arc in coast)
    ]
    inner_s = (min(max(span_s[0], start_s), end_s) for span_s in spans_s[1:])
    return [
        Block(first_s, last_s, coast, span_s, period_s)
        for (first_s, last_s), span_s in zip(
            pairwise([start_s, *inner_s, end_s]), spans_s, strict=False
        )
        if first_s < last_s
    ]


@lru_cache(maxsize=4096)
def fitted_pieces(block: Block) -> list[ElementsPiece]:
    """Empty if no orbit fits. A block that none fits may hide a burn, and is tried in halves."""
    if elements := _fit(block.arcs, *block.fit_span_s):
        return [ElementsPiece(block.start_s, block.end_s, elements)]
    first_s, last_s = block.fit_span_s
    middle_s = (first_s + last_s) / 2
    if middle_s - first_s < block.period_s or not block.start_s < middle_s < block.end_s:
        return []
    early = fitted_pieces(block._replace(end_s=middle_s, fit_span_s=(first_s, middle_s)))
    late = fitted_pieces(block._replace(start_s=middle_s, fit_span_s=(middle_s, last_s)))
    return early + late if early and late else []


def _fit(arcs: tuple[Arc, ...], start_s: float, end_s: float) -> ElementSet | None:
    arc = max(arcs, key=lambda a: min(a.end_s, end_s) - max(a.start_s, start_s))
    if arc.start_s >= end_s or arc.end_s <= start_s:
        return None
    epoch_s = (max(arc.start_s, start_s) + min(arc.end_s, end_s)) / 2
    path = whole_path(arcs)
    clock = Clock(epoch_s, end_s)
    state = arc_path(arc).state(epoch_s)
    reach_s = start_s - epoch_s, end_s - epoch_s
    found = fitted(lambda time_s: path.position_km(clock, time_s), epoch_s, state, reach_s)
    if found is None:
        return None
    elements, miss_km = found
    return elements if miss_km < _WORST_MISS * np.linalg.norm(state[0]) else None


def fitted(
    positions_km: Callable[[Floats], Floats],
    epoch_s: float,
    state: tuple[Floats, Floats],
    reach_s: tuple[float, float],
) -> tuple[ElementSet, float] | None:
    """Elements free of drag, and their root-mean-square miss in km; None if no ellipse fits.

    `positions_km` and `reach_s` count from the epoch, at which the satellite has the `state`.
    """
    values = equinoctial(*state)
    if not values[0] > 0 or math.hypot(*values[1:3]) > 0.97:
        return None
    # The span grows by stages, so that the fit is never a whole turn off.
    half_s = DAY_S / values[0] / 2
    most_s = max(np.abs(reach_s))
    while True:
        time_s = np.linspace(max(reach_s[0], -half_s), min(reach_s[1], half_s), _POINTS)
        wanted_km = positions_km(time_s)
        known = np.isfinite(wanted_km[0])
        values, miss_km = _refined(values, epoch_s, time_s[known], wanted_km[:, known])
        if half_s >= most_s:
            return (element_set_of(values, epoch_s), miss_km) if math.isfinite(miss_km) else None
        half_s *= 5


def _refined(
    values: Floats, epoch_s: float, time_s: Floats, wanted_km: Floats
) -> tuple[Floats, float]:
    def miss_km(values: Floats) -> Floats:
        flown_km = Sgp4Propagator(element_set_of(values, epoch_s)).run(time_s)[1]
        return (flown_km - wanted_km).ravel()

    now_km = miss_km(values)
    for _ in range(8):
        slopes = np.transpose([miss_km(values + nudge) - now_km for nudge in _NUDGE * np.eye(6)])
        if not np.isfinite(slopes).all():
            break
        tried = values - _NUDGE * np.linalg.lstsq(slopes, now_km, rcond=1e-9)[0]
        tried_km = miss_km(tried)
        if not tried_km @ tried_km < 0.999 * now_km @ now_km:
            break
        values = tried
        now_km = tried_km
    return values, math.sqrt(now_km @ now_km / max(len(time_s), 1))

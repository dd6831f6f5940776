"""A satellite whose positions come from a table."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from satvis.base.constants import DAY_S
from satvis.base.errors import InputError
from satvis.base.wording import counted, iso_time
from satvis.simulation.propagation.arcs import PADDING_STEPS, ArcPath, arc_path
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.fitting import fitted
from satvis.simulation.propagation.kind import ElementsPiece, Kind, overlap_s
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.propagation.propagators import PathPiece, PiecewisePropagator, Propagator
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import Arc, ElementSet, Ephemeris, MeanElements, label

_COARSE_S = 0.1
# Mean elements are fitted afresh this often.
_LONGEST_FIT_S = 2 * DAY_S


@dataclass(frozen=True)
class Tabulated(Kind):
    ephemeris: Ephemeris
    real = True
    tabulated = True

    def _longest(self) -> ArcPath:
        return arc_path(max(self.ephemeris.arcs, key=lambda arc: arc.end_s - arc.start_s))

    def span_s(self, start_s: float, end_s: float) -> tuple[float, float]:
        counted_s = overlap_s(self.ephemeris.table_span_s, self.ephemeris.stage_span_s)
        return overlap_s(counted_s, (start_s, end_s))

    def propagator(self, world: World) -> Propagator:
        return _whole(self.ephemeris.arcs)

    def mean_motion_rad_s(self) -> float:
        return self._longest().motion_rad_s

    def step_s(self) -> float:
        return self._longest().step_s()

    def lifetime(self, world: World, start_s: float, end_s: float) -> Lifetime:
        arcs = self.ephemeris.arcs
        used = [arc for arc in arcs if arc.start_s < end_s and arc.end_s > start_s]
        doubts = []
        gaps_s = [(a.end_s, b.start_s) for a, b in pairwise(arcs) if a.end_s < b.start_s]
        if gaps_s := [gap_s for gap_s in gaps_s if gap_s[0] < end_s and gap_s[1] > start_s]:
            first_s, last_s = max(gaps_s, key=lambda gap_s: gap_s[1] - gap_s[0])
            doubts.append(
                f"has {counted(len(gaps_s), 'gap')} in its ephemeris, and no passes there; the "
                f"longest is from {iso_time(first_s)} to {iso_time(last_s)}"
            )
        error_s, at_s = max((arc_path(a).worst_error(start_s, end_s) for a in used), default=(0, 0))
        if error_s > _COARSE_S:
            doubts.append(
                f"has steps in its ephemeris that are too coarse for {_COARSE_S:g} s: near "
                f"{iso_time(at_s)} a rise or set may be off by about {error_s:,.1f} s"
            )
        # An empty piece stands for a window that lies in a gap.
        pieces = [p for arc in used for p in _pieces(arc)] or [PathPiece(start_s, start_s, self)]
        causes = "its ephemeris starts there", "its ephemeris ends there"
        return Lifetime(arcs[0].start_s, arcs[-1].end_s, *causes, tuple(pieces), tuple(doubts))

    def element_pieces(self, start_s: float, end_s: float) -> list[ElementsPiece]:
        arcs = self.ephemeris.arcs
        pieces = []
        count = math.ceil((arcs[-1].end_s - arcs[0].start_s) / _LONGEST_FIT_S)
        edges_s = np.linspace(arcs[0].start_s, arcs[-1].end_s, count + 1).tolist()
        for first_s, last_s in pairwise(edges_s):
            flies = any(arc.start_s < last_s and arc.end_s > first_s for arc in arcs)
            if flies and first_s < end_s and last_s > start_s:
                span_s = max(first_s, start_s), min(last_s, end_s)
                pieces.append(ElementsPiece(*span_s, self._fit(first_s, last_s)))
        return pieces

    def mean_elements(self, time_s: float) -> MeanElements:
        arc = min(self.ephemeris.arcs, key=lambda a: max(a.start_s - time_s, time_s - a.end_s))
        time_s = min(max(time_s, arc.start_s), arc.end_s)
        return self.element_pieces(time_s - 1e-3, time_s + 1e-3)[0].elements

    def _fit(self, start_s: float, end_s: float) -> ElementSet:
        found = _fit(self.ephemeris.arcs, start_s, end_s)
        if found is None:
            raise InputError(
                f"{label(self.ephemeris)}: no one orbit round the Earth fits its ephemeris from "
                f"{iso_time(start_s)} to {iso_time(end_s)}, so the formulas cannot be given one; "
                "allowed: satvis passes, or another window"
            )
        return found


def _whole(arcs: tuple[Arc, ...]) -> Propagator:
    return PiecewisePropagator([PathPiece(a.start_s, a.end_s, arc_path(a)) for a in arcs], World())


def _pieces(arc: Arc) -> list[PathPiece]:
    """The ends stand apart, as the fast engine's polynomials would reach beyond the states."""
    path = arc_path(arc)
    margin_s = PADDING_STEPS * path.step_s()
    long = arc.end_s - arc.start_s > 10 * margin_s
    inner_s = [arc.start_s + margin_s, arc.end_s - margin_s] if long else []
    return [PathPiece(a, b, path) for a, b in pairwise([arc.start_s, *inner_s, arc.end_s])]


@lru_cache(maxsize=4096)
def _fit(arcs: tuple[Arc, ...], start_s: float, end_s: float) -> ElementSet | None:
    arc = max(arcs, key=lambda a: min(a.end_s, end_s) - max(a.start_s, start_s))
    epoch_s = (max(arc.start_s, start_s) + min(arc.end_s, end_s)) / 2
    whole = _whole(arcs)
    clock = Clock(epoch_s, end_s)
    state = arc_path(arc).state(epoch_s)
    reach_s = (start_s - epoch_s, end_s - epoch_s)
    found = fitted(lambda time_s: whole.position_km(clock, time_s), epoch_s, state, reach_s)
    # A miss of a tenth of the radius is no fit.
    return found[0] if found and found[1] < 0.1 * np.linalg.norm(state[0]) else None

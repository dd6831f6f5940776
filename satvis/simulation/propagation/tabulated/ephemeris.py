"""A satellite whose positions come from a table.

Two arcs can disagree where they meet. A jump forward could skip a pass, and one back could repeat
or split it. So the older arc is bent toward the other as it nears the seam.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import EARTH_RATE_RAD_S
from satvis.base.errors import InputError
from satvis.base.wording import counted, iso_time
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kind import ElementsPiece, Kind, overlap_s
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.propagation.propagators import (
    HANDOVER_JUMPS,
    Path,
    PathPiece,
    PiecewisePropagator,
    Propagator,
)
from satvis.simulation.propagation.tabulated.arcs import PADDING_STEPS, ArcPath, arc_path
from satvis.simulation.propagation.tabulated.coasts import Block, blocks_of, fitted_pieces
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import Arc, Ephemeris, MeanElements, label

_COARSE_S = 0.1
# A low satellite flies this far in about as long.
_NOTABLE_JUMP_KM = 0.5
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
    bent_km: tuple[float, ...]
    other_km: tuple[float, ...]

    @property
    def jump_km(self) -> float:
        return math.dist(self.bent_km, self.other_km)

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
        normal = np.cross(self.bent_km, self.other_km)
        size = math.hypot(*normal)
        axis = normal / (size or 1)
        angle_rad = share * math.atan2(size, np.dot(self.bent_km, self.other_km))
        unbent_km = self.path.position_km(clock, time_s)
        along_km = np.outer(axis, axis @ unbent_km)
        across_km = np.cross(axis, unbent_km, axisb=0, axisc=0)
        turned_km = (
            along_km + (unbent_km - along_km) * np.cos(angle_rad) + across_km * np.sin(angle_rad)
        )
        rise = math.hypot(*self.other_km) / math.hypot(*self.bent_km) - 1
        return np.asarray(turned_km * (1 + share * rise))


@lru_cache(maxsize=4096)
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
        return PiecewisePropagator(list(_flown(self.ephemeris.arcs)), world)

    def mean_motion_rad_s(self) -> float:
        return self._longest().motion_rad_s

    def step_s(self) -> float:
        return self._longest().step_s()

    def lifetime(self, world: World, start_s: float, end_s: float) -> Lifetime:
        arcs = self.ephemeris.arcs
        places = [k for k, arc in enumerate(arcs) if _touches(arc, start_s, end_s)]
        used = [arcs[k] for k in places]
        # A neighbour outside the window can still bend an arc within it.
        nearby = arcs[max(places[0] - 1, 0) : places[-1] + 2] if places else ()
        doubts = _jump_doubts(nearby, start_s, end_s)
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
        if used:
            pieces = [p for p in _flown(nearby) if _touches(p, used[0].start_s, used[-1].end_s)]
        else:
            # An empty piece stands for a window that lies in a gap.
            pieces = [PathPiece(start_s, start_s, self)]
        causes = "its ephemeris starts there", "its ephemeris ends there"
        return Lifetime(arcs[0].start_s, arcs[-1].end_s, *causes, tuple(pieces), tuple(doubts))

    def element_pieces(self, start_s: float, end_s: float) -> list[ElementsPiece]:
        pieces = (
            piece
            for block in blocks_of(self.ephemeris)
            if _touches(block, start_s, end_s)
            for piece in self._fitted(block)
        )
        return [
            ElementsPiece(max(piece.start_s, start_s), min(piece.end_s, end_s), piece.elements)
            for piece in pieces
            if _touches(piece, start_s, end_s)
        ]

    def mean_elements(self, time_s: float) -> MeanElements:
        def distance_s(span: Block | ElementsPiece) -> float:
            return max(span.start_s - time_s, time_s - span.end_s)

        nearest = min(blocks_of(self.ephemeris), key=distance_s)
        return min(self._fitted(nearest), key=distance_s).elements

    def _fitted(self, block: Block) -> list[ElementsPiece]:
        if pieces := fitted_pieces(block):
            return pieces
        raise InputError(
            f"{label(self.ephemeris)}: no one orbit round the Earth fits its ephemeris from "
            f"{iso_time(block.start_s)} to {iso_time(block.end_s)}, so the formulas cannot be "
            "given one; allowed: satvis passes, or another window"
        )


def _bends(arcs: Sequence[Arc]) -> list[Bend | None]:
    """Before, between and after the arcs."""
    return [None, *(bend_between(early, late) for early, late in pairwise(arcs)), None]


def _flown(arcs: Sequence[Arc]) -> Iterator[PathPiece]:
    for arc, (before, after) in zip(arcs, pairwise(_bends(arcs)), strict=True):
        start_s = before.piece.end_s if before else arc.start_s
        end_s = after.piece.start_s if after else arc.end_s
        yield from _pieces(arc_path(arc), start_s, end_s)
        if after:
            yield after.piece


def _pieces(path: ArcPath, start_s: float, end_s: float) -> list[PathPiece]:
    """The ends stand apart, as the fast engine's polynomials would reach beyond the states."""
    margin_s = PADDING_STEPS * path.step_s()
    long = end_s - start_s > 10 * margin_s
    inner_s = [start_s + margin_s, end_s - margin_s] if long else []
    return [PathPiece(a, b, path) for a, b in pairwise([start_s, *inner_s, end_s])]


def _jump_doubts(arcs: Sequence[Arc], start_s: float, end_s: float) -> list[str]:
    bends = [bend for bend in _bends(arcs) if bend and bend.jump_km > _NOTABLE_JUMP_KM]
    bends = [bend for bend in bends if _touches(bend.piece, start_s, end_s)]
    if not bends:
        return []
    worst = max(bends, key=lambda bend: bend.jump_km)
    return [
        f"has {counted(len(bends), 'jump')} where parts of its ephemeris meet, at worst "
        f"{worst.jump_km:,.1f} km at {iso_time(worst.seam_s)}; one part is bent into the other, "
        "and passes near a jump are that uncertain"
    ]


def _touches(span: Arc | Block | ElementsPiece | PathPiece, start_s: float, end_s: float) -> bool:
    return span.start_s < end_s and span.end_s > start_s


def bend_between(early: Arc, late: Arc) -> Bend | None:
    """None where the arcs do not meet, or agree."""
    seam_s = late.start_s
    if early.end_s != seam_s:
        return None
    late_is_older = (late.issued_s or math.inf) < (early.issued_s or -math.inf)
    bent, kept = (late, early) if late_is_older else (early, late)
    bent_km, velocity_km_s = arc_path(bent).state(seam_s)
    other_km, _ = arc_path(kept).state(seam_s)
    jump_km = math.dist(bent_km, other_km)
    if not jump_km > _LEAST_JUMP_KM:
        return None
    speed_km_s = math.dist(velocity_km_s, np.cross([0, 0, EARTH_RATE_RAD_S], bent_km))
    length_s = max(HANDOVER_JUMPS * jump_km / max(speed_km_s, 1e-9), 1.0)
    # The arc may have a bend at its other end too.
    length_s = min(length_s, (bent.end_s - bent.start_s) / 3)
    unbent_s = seam_s + length_s if late_is_older else seam_s - length_s
    return Bend(arc_path(bent), unbent_s, seam_s, tuple(bent_km), tuple(other_km))

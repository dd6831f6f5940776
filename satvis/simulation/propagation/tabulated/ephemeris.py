"""A satellite whose positions come from a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from satvis.base.errors import InputError
from satvis.base.wording import counted, iso_time
from satvis.simulation.propagation.kind import ElementsPiece, Kind, overlap_s
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.propagation.propagators import PathPiece, PiecewisePropagator, Propagator
from satvis.simulation.propagation.tabulated.arcs import PADDING_STEPS, ArcPath, arc_path
from satvis.simulation.propagation.tabulated.coasts import Block, blocks_of, fitted_pieces
from satvis.simulation.propagation.tabulated.seams import Bend, bend_between
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import Arc, Ephemeris, MeanElements, label

_COARSE_S = 0.1
# A low satellite flies this far in about as long.
_NOTABLE_JUMP_KM = 0.5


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

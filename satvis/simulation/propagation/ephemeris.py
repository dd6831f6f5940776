"""A satellite whose positions come from a table."""

from dataclasses import dataclass
from itertools import pairwise

from satvis.base.errors import InputError
from satvis.base.wording import counted, iso_time
from satvis.simulation.propagation.arcs import PADDING_STEPS, ArcPath, arc_path, whole_path
from satvis.simulation.propagation.coasts import Block, blocks_of, fitted_pieces
from satvis.simulation.propagation.kind import ElementsPiece, Kind, overlap_s
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.propagation.propagators import PathPiece, Propagator
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import Arc, Ephemeris, MeanElements, label

_COARSE_S = 0.1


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
        return whole_path(self.ephemeris.arcs)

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
        pieces = (
            piece
            for block in blocks_of(self.ephemeris)
            if block.start_s < end_s and block.end_s > start_s
            for piece in self._fitted(block)
        )
        return [
            ElementsPiece(max(piece.start_s, start_s), min(piece.end_s, end_s), piece.elements)
            for piece in pieces
            if piece.start_s < end_s and piece.end_s > start_s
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


def _pieces(arc: Arc) -> list[PathPiece]:
    """The ends stand apart, as the fast engine's polynomials would reach beyond the states."""
    path = arc_path(arc)
    margin_s = PADDING_STEPS * path.step_s()
    long = arc.end_s - arc.start_s > 10 * margin_s
    inner_s = [arc.start_s + margin_s, arc.end_s - margin_s] if long else []
    return [PathPiece(a, b, path) for a, b in pairwise([arc.start_s, *inner_s, arc.end_s])]

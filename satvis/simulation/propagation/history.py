"""A satellite that passes from one element set to the next.

A real satellite's sets disagree, so each slides into the next in a short handover. Along a decay
that satvis has worked out, each set is exact at its epoch and keeps its altitude, while the
satellite sinks and speeds up evenly from one to the next. So between two epochs, each of the two
sets is moved along its orbit to where the satellite has got, and the two places are blended. The
path has no jump, and so no pass can be doubled or lost.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S, EARTH_RATE_RAD_S
from satvis.base.wording import counted, iso_time
from satvis.dynamics.sgp4_elements import satrec_of
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kind import ElementsPiece, Kind, overlap_s
from satvis.simulation.propagation.lifetime import ENDLESS, Lifetime
from satvis.simulation.propagation.mean_elements import Catalogued
from satvis.simulation.propagation.propagators import (
    HANDOVER_JUMPS,
    Path,
    PathPiece,
    PiecewisePropagator,
    Propagator,
    Sgp4Propagator,
)
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import ElementSet, History, MeanElements

_ROUGH_LEAD_S = 60.0
# A search looks a few steps beyond its own span of time.
_MARGIN_S = DAY_S


@dataclass(frozen=True)
class _Handover(Path):
    """The old set slides along its orbit into the new one.

    A jump forward could skip a pass, and one back could repeat it.
    """

    old: Catalogued
    new: Catalogued
    start_s: float
    end_s: float
    # How far the new set is ahead.
    lead_s: float

    def propagator(self, world: World) -> Propagator:
        return _Sliding(self, self.old.propagator(world), self.new.propagator(world))

    def step_s(self) -> float:
        return min(self.old.step_s(), self.new.step_s(), self.end_s - self.start_s) / 2


@dataclass(frozen=True)
class _Sliding:
    handover: _Handover
    old: Propagator
    new: Propagator

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        start_s = self.handover.start_s
        end_s = self.handover.end_s
        lead_s = self.handover.lead_s
        share = (time_s + (clock.start_s - start_s)) / (end_s - start_s)
        old_km = self.old.position_km(clock, time_s + share * lead_s)
        new_km = self.new.position_km(clock, time_s - (1 - share) * lead_s)
        return old_km + share * (new_km - old_km)


@dataclass(frozen=True)
class Followed(Kind):
    history: History
    real = True

    def _sets(self, start_s: float, end_s: float) -> list[tuple[float, float, Catalogued]]:
        used = self.history.in_use(start_s, end_s)
        edges_s = [start_s, *self.history.changes_s[used.start : used.stop - 1], end_s]
        return [
            (edges_s[k], edges_s[k + 1], Catalogued(self.history.sets[index]))
            for k, index in enumerate(used)
        ]

    def span_s(self, start_s: float, end_s: float) -> tuple[float, float]:
        return overlap_s(self.history.stage_span_s, (start_s, end_s))

    def element_pieces(self, start_s: float, end_s: float) -> list[ElementsPiece]:
        return [ElementsPiece(a, b, kind.elements) for a, b, kind in self._sets(start_s, end_s)]

    def mean_elements(self, time_s: float) -> MeanElements:
        return self.history.sets[self.history.in_use(time_s, time_s).start]

    def mean_motion_rad_s(self) -> float:
        return Catalogued(self.history.sets[0]).mean_motion_rad_s()

    def step_s(self) -> float:
        return min(Catalogued(elements).step_s() for elements in self.history.sets)

    def age_days(self, start_s: float, end_s: float) -> float:
        return max(kind.age_days(a, b) for a, b, kind in self._sets(start_s, end_s))

    def propagator(self, world: World) -> Propagator:
        return _Lazy(self, world)

    def lifetime(self, world: World, start_s: float, end_s: float) -> Lifetime:
        pieces: list[PathPiece] = []
        lives = []
        doubts = []
        sets = self._sets(start_s, end_s)
        for first_s, last_s, kind in sets:
            lives.append(life := kind.lifetime(world, first_s, last_s))
            piece = PathPiece(max(first_s, life.first_s), min(last_s, life.last_s), kind)
            if piece.start_s >= piece.end_s:
                continue
            if pieces and pieces[-1].end_s == piece.start_s:
                pieces[-1:] = _bridged(pieces[-1], piece, world)
                continue
            if pieces:
                cause = life.first_cause or next(
                    x.last_cause for x in lives[-2::-1] if x.last_cause
                )
                doubts.append(
                    f"has no passes from {iso_time(pieces[-1].end_s)} to "
                    f"{iso_time(piece.start_s)}, as by the set in use {cause}"
                )
            pieces.append(piece)
        if not pieces:
            return replace(lives[0], pieces=(PathPiece(start_s, start_s, self),))
        handovers = [piece.path for piece in pieces if isinstance(piece.path, _Handover)]
        if rough := [handover for handover in handovers if abs(handover.lead_s) > _ROUGH_LEAD_S]:
            worst = max(rough, key=lambda handover: abs(handover.lead_s))
            doubts.append(
                f"has {counted(len(rough), 'change')} of element set at which the two are over a "
                f"minute apart, at worst {abs(worst.lead_s):,.0f} s from {iso_time(worst.start_s)} "
                f"to {iso_time(worst.end_s)}; passes near them are that uncertain"
            )
        causes = [cause for life in lives for cause in (life.first_cause, life.last_cause) if cause]
        first_cause, last_cause = (causes[0], causes[-1]) if causes else ("", "")
        ends_s = pieces[0].start_s, pieces[-1].end_s
        return Lifetime(*ends_s, first_cause, last_cause, tuple(pieces), tuple(doubts))


@dataclass(frozen=True)
class _Lazy:
    """Builds only the pieces around the times asked for: a history can be years long."""

    kind: Followed
    world: World

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        start_s, end_s = clock.start_s + time_s.min(), clock.start_s + time_s.max()
        pieces = self.kind.lifetime(self.world, start_s - DAY_S, end_s + DAY_S).pieces
        return PiecewisePropagator(pieces, self.world).position_km(clock, time_s)


def _bridged(early: PathPiece, late: PathPiece, world: World) -> list[PathPiece]:
    assert isinstance(early.path, Catalogued) and isinstance(late.path, Catalogued)
    change_s = late.start_s
    clock = Clock(late.start_s, late.start_s + 1)
    old_km, new_km = (
        p.path.propagator(world).position_km(clock, np.arange(2.0)) for p in (early, late)
    )
    carried_km_s = np.cross([0, 0, EARTH_RATE_RAD_S], old_km[:, 0])
    speed_km_s = math.dist(old_km[:, 1] - old_km[:, 0], carried_km_s)
    jump_s = float(np.linalg.norm(new_km[:, 0] - old_km[:, 0]) / max(speed_km_s, 1e-9))
    lead_s = _lead_s(early.path.elements, late.path.elements, change_s)
    half_s = max(HANDOVER_JUMPS * max(jump_s, abs(lead_s)), 1.0) / 2
    start_s = change_s - min(half_s, (early.end_s - early.start_s) / 2)
    end_s = change_s + min(half_s, (late.end_s - late.start_s) / 2)
    handover = _Handover(early.path, late.path, start_s, end_s, lead_s)
    return [
        early._replace(end_s=start_s),
        PathPiece(start_s, end_s, handover),
        late._replace(start_s=end_s),
    ]


def _lead_s(old: ElementSet, new: ElementSet, time_s: float) -> float:
    one = satrec_of(old)
    other = satrec_of(new)
    for satrec, elements in ((one, old), (other, new)):
        satrec.sgp4_tsince((time_s - elements.epoch_s) / 60)
    node_rad = math.remainder(other.Om - one.Om, math.tau) * math.cos(one.im)
    ahead_rad = other.mm + other.om - one.mm - one.om + node_rad
    return float(60 * math.remainder(ahead_rad, math.tau) / one.no_kozai)


@dataclass(frozen=True)
class Decaying(Followed):
    real = False

    def _reentry_s(self) -> float:
        assert self.history.decay
        return self.history.decay.flown.reentry_s or math.inf

    def span_s(self, start_s: float, end_s: float) -> tuple[float, float]:
        return overlap_s((-math.inf, self._reentry_s()), super().span_s(start_s, end_s))

    def lifetime(self, world: World, start_s: float, end_s: float) -> Lifetime:
        if self._reentry_s() >= end_s:
            return ENDLESS
        return Lifetime(last_s=self._reentry_s(), last_cause="it has re-entered")

    def age_days(self, start_s: float, end_s: float) -> float:
        """Only a catalogued satellite has true pass times to drift from."""
        if self.history.catalog_id is None:
            return 0.0
        return Catalogued(self.history.sets[0]).age_days(*self.span_s(start_s, end_s))

    def step_s(self) -> float:
        return _Blend(self.history.sets).step_s()

    def during(self, start_s: float, end_s: float) -> Path:
        used = self.history.in_use(start_s - _MARGIN_S, end_s + _MARGIN_S)
        return _Blend(self.history.sets[max(used.start - 1, 0) : used.stop + 1])

    def propagator(self, world: World) -> Propagator:
        return _Blending(self.history.sets)


@dataclass(frozen=True)
class _Blend(Path):
    sets: tuple[ElementSet, ...]

    def propagator(self, world: World) -> Propagator:
        return _Blending(self.sets)

    def step_s(self) -> float:
        """The first set is the least round, and the last the fastest."""
        return min(Catalogued(self.sets[0]).step_s(), Catalogued(self.sets[-1]).step_s())


class _Blending:
    """Before the first epoch and after the last, that one set serves."""

    def __init__(self, sets: tuple[ElementSet, ...]) -> None:
        self._sets = sets
        self._epochs_s = np.array([elements.epoch_s for elements in sets])
        self._built: dict[int, Sgp4Propagator] = {}

    def _propagator(self, index: int) -> Sgp4Propagator:
        if index not in self._built:
            self._built[index] = Sgp4Propagator(self._sets[index])
        return self._built[index]

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        position_km = np.empty((3, len(time_s)))
        earlier = np.searchsorted(self._epochs_s[1:-1], clock.start_s + time_s)
        order = np.argsort(earlier, stable=True)
        indices, firsts = np.unique(earlier[order], return_index=True)
        for index, mine in zip(indices.tolist(), np.split(order, firsts[1:]), strict=False):
            position_km[:, mine] = self._between_km(index, clock, time_s[mine])
        return position_km

    def _between_km(self, index: int, clock: Clock, time_s: Floats) -> Floats:
        old = self._propagator(index)
        new = self._propagator(index + 1)
        length_s = new.epoch_s - old.epoch_s
        share = ((time_s + (clock.start_s - old.epoch_s)) / length_s).clip(0, 1)
        # Each set falls behind by the square of the time from its epoch.
        speed_up = _phase_rate(new) / _phase_rate(old) - 1
        lead_s = speed_up * length_s / 2
        old_km = old.position_km(clock, time_s + share**2 * lead_s)
        new_km = new.position_km(clock, time_s + (1 - share) ** 2 * lead_s)
        return np.asarray(old_km + share * (new_km - old_km))


def _phase_rate(propagator: Sgp4Propagator) -> float:
    return float(propagator.satrec.mdot + propagator.satrec.argpdot)

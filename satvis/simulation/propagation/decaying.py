"""A satellite whose element sets were worked out along its decay.

Method. Each set is exact at its epoch and keeps its altitude, while the satellite sinks and speeds
up evenly from one to the next. So between two epochs, each of the two sets is moved along its orbit
to where the satellite has got, and the two places are blended. The path has no jump, and so no
pass can be doubled or lost.
"""

import math
from dataclasses import dataclass

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.history import Followed
from satvis.simulation.propagation.kind import overlap_s
from satvis.simulation.propagation.lifetime import ENDLESS, Lifetime
from satvis.simulation.propagation.mean_elements import Catalogued
from satvis.simulation.propagation.propagators import Path, Propagator
from satvis.simulation.propagation.sgp4_orbit import Sgp4Propagator
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import ElementSet

# A search looks a few steps beyond its own span of time.
_MARGIN_S = DAY_S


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
        for index in np.unique(earlier).tolist():
            mine = earlier == index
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

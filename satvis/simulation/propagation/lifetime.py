"""The span around its epoch in which SGP4 can follow a satellite.

Long after a decay SGP4 returns finite nonsense with no error code, so a window cannot be judged
by its own samples: the search starts at the epoch and ends at the first failure.
"""

import math
from dataclasses import dataclass

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.simulation.propagation.propagators import DEEP_SPACE_PERIOD_S, PathPiece, Sgp4Propagator
from satvis.values.orbit import ElementSet
from satvis.values.passes import Spans

_NOT_FINITE = 7
_RUNAWAY = 8
_CAUSES = {
    1: "its mean eccentricity left the range 0 to 1, as it does near decay (SGP4 error 1)",
    2: "its mean motion fell below zero (SGP4 error 2)",
    3: "its perturbed eccentricity left the range 0 to 1 (SGP4 error 3)",
    4: "its semi-latus rectum fell below zero (SGP4 error 4)",
    6: "it has decayed (SGP4 error 6)",
    _NOT_FINITE: "SGP4 returned no position",
    _RUNAWAY: "SGP4's drag terms ran away and blew the orbit up",
}
_RUNAWAY_GROWTH = 1.5
_SCAN_STEP_S = 20.0
# The longest period of a near-Earth orbit.
_END_SCAN_S = DEEP_SPACE_PERIOD_S
_SCAN_BLOCK_S = 2 * DAY_S


@dataclass(frozen=True, slots=True)
class Lifetime:
    first_s: float = -math.inf
    last_s: float = math.inf
    first_cause: str = ""
    last_cause: str = ""
    # Where the satellite is not one smooth path: its pieces in the window, in order.
    pieces: tuple[PathPiece, ...] = ()
    # What is wrong in between, each to follow the satellite's name.
    doubts: tuple[str, ...] = ()

    def valid_intervals_s(self, start_s: float, end_s: float) -> Spans:
        """The unbroken spans of a window in which there are positions."""
        spans_s: Spans = []
        for first_s, last_s in [p[:2] for p in self.pieces] or [(self.first_s, self.last_s)]:
            first_s, last_s = max(first_s, start_s), min(last_s, end_s)
            if first_s < last_s and spans_s and spans_s[-1][1] == first_s:
                spans_s[-1] = spans_s[-1][0], last_s
            elif first_s < last_s:
                spans_s.append((first_s, last_s))
        return spans_s


ENDLESS = Lifetime()


def sgp4_lifetime(elements: ElementSet, start_s: float, end_s: float) -> Lifetime:
    """The first failure on each side of the epoch, looking as far as the window reaches."""
    search = _Search(elements)
    epoch_s = elements.epoch_s
    before = search.first_failure(min(start_s - epoch_s, 0.0))
    after = search.first_failure(max(end_s - epoch_s, 0.0))
    if before is None and after is None:
        return ENDLESS
    before, after = before or (-math.inf, ""), after or (math.inf, "")
    return Lifetime(epoch_s + before[0], epoch_s + after[0], before[1], after[1])


class _Search:
    def __init__(self, elements: ElementSet) -> None:
        self._propagator = Sgp4Propagator(elements)
        self._deep_space = DAY_S / elements.mean_motion_rev_day >= DEEP_SPACE_PERIOD_S
        satrec = self._propagator.satrec
        self._ceiling_radii = _RUNAWAY_GROWTH * satrec.a * (1 + satrec.ecco)

    def first_failure(self, reach_s: float) -> tuple[float, str] | None:
        """The last good time from the epoch toward `reach_s`, and what goes wrong after it."""
        near_s = 0.0
        near_safe = self._safe(0.0)
        while True:
            # Decay lasts a good share of the time it took to come, so strides can grow.
            stride_s = max(DAY_S, 0.1 * abs(near_s))
            far_s = math.copysign(min(abs(near_s) + stride_s, abs(reach_s)), reach_s)
            far_safe = self._safe(far_s)
            doubtful = not (near_safe and far_safe) and self._may_fail(near_s, far_s)
            if doubtful and (failure := self._scan(near_s, far_s)):
                return failure
            if far_s == reach_s:
                return None
            near_s = far_s
            near_safe = far_safe

    def _safe(self, elapsed_s: float) -> bool:
        """Whether the mean elements are far from every kind of failure."""
        satrec = self._propagator.satrec
        code, position, _ = satrec.sgp4_tsince(elapsed_s / 60)
        # Room for the periodic terms, which grow with the orbit; in Earth radii.
        margin = 0.005 + 0.005 * satrec.am
        # SGP4 floors the eccentricity, which hides how near to error 1 drag has taken it.
        floored = satrec.em <= 1e-6 and satrec.bstar != 0
        return bool(
            code == 0
            and math.isfinite(position[0])
            and not floored
            and satrec.am * (1 - satrec.em) > 1 + margin
            and satrec.am * (1 + satrec.em) < self._ceiling_radii - margin
        )

    def _may_fail(self, near_s: float, far_s: float) -> bool:
        """Near the Earth drag works one way, so a failure shows in a stride's end revolutions."""
        if self._deep_space or abs(far_s - near_s) <= 2 * _END_SCAN_S:
            return True
        look_s = math.copysign(1, far_s) * np.arange(0, _END_SCAN_S, _SCAN_STEP_S)
        return bool(self._codes(np.append(near_s + look_s, far_s - look_s)).any())

    def _scan(self, near_s: float, far_s: float) -> tuple[float, str] | None:
        blocks = max(math.ceil(abs(far_s - near_s) / _SCAN_BLOCK_S), 1)
        edges_s = np.linspace(near_s, far_s, blocks + 1)
        for block in range(blocks):
            good_s, bad_s = edges_s[block : block + 2]
            count = int(abs(bad_s - good_s) / _SCAN_STEP_S) + 2
            code = 0
            for samples in (count, 200, 200):  # Two closer looks pin the moment to 1 ms.
                times_s = np.linspace(good_s, bad_s, samples)
                codes = self._codes(times_s)
                if not codes.any():
                    break
                first = int(np.flatnonzero(codes)[0])
                good_s = times_s[max(first - 1, 0)]
                bad_s = times_s[first]
                code = int(codes[first])
            if code:
                return float(good_s), _CAUSES.get(code, f"SGP4 error {code}")
        return None

    def _codes(self, elapsed_s: Floats) -> Ints:
        codes, position_km = self._propagator.run(elapsed_s)
        radii = np.linalg.norm(position_km, axis=0) / self._propagator.satrec.radiusearthkm
        silent = np.select(
            [~np.isfinite(radii), radii > self._ceiling_radii], [_NOT_FINITE, _RUNAWAY]
        )
        return np.where(codes != 0, codes, silent)

"""Closing in on the worst launch, for each figure, from launches that are spread over the ranges.

Method. This is a compass search. From the worst launch so far, it tries one step each way along
each axis, and moves if that is worse. Otherwise it halves that axis's step, until the figure no
longer changes over it. A figure can have many peaks, so the caller starts it from a grid and from
hints of where the narrow ones lie. Each launch is flown once, and serves every figure.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from satvis.mission.launches import Offsets

Key = TypeVar("Key", bound=Hashable)

_MOST_HALVINGS = 5
# A move must gain this share of the tolerance, so that the search does not wander over a plateau.
_LEAST_GAIN = 0.2
# Offsets are rounded, so that two ways to one launch are known to meet.
_DECIMALS = 9


class Axis(NamedTuple):
    """One field of `Offsets`, with its range and the search's first step. An angle has no ends."""

    name: str
    step: float
    low: float = -math.inf
    high: float = math.inf
    # Whether the figures change along it with no jump or narrow peak.
    is_smooth: bool = False

    def moved(self, offsets: Offsets, step: float) -> Offsets:
        value = min(max(getattr(offsets, self.name) + step, self.low), self.high)
        if math.isinf(self.high):
            value %= 360
        return offsets._replace(**{self.name: round(value, _DECIMALS)})


class Search(Generic[Key]):
    def __init__(self, fly: Callable[[Offsets], Mapping[Key, float]], axes: Sequence[Axis]) -> None:
        """`fly` gives the badness of each figure on one launch: more is worse."""
        self._fly = fly
        self._axes = axes
        self.flown: dict[Offsets, Mapping[Key, float]] = {}

    def add(self, launches: Iterable[Offsets]) -> None:
        for offsets in launches:
            if offsets not in self.flown:
                self.flown[offsets] = self._fly(offsets)

    def worst(self, key: Key, count: int = 1) -> list[Offsets]:
        """List the launches on which a figure is worst. Of equals, the first flown leads."""
        return sorted(self.flown, key=lambda offsets: -self._badness(offsets, key))[:count]

    def close_in(self, key: Key, start: Offsets, tolerance: float, most_launches: int) -> None:
        """Climb from a launch until the figure changes by less than `tolerance`, as a share."""
        steps = {axis: axis.step for axis in self._axes}
        last = len(self.flown) + most_launches
        while steps and len(self.flown) < last and math.isfinite(self._badness(start, key)):
            axis, step = next(iter(steps.items()))
            del steps[axis]
            sides = [side for sign in (-1, 1) if (side := axis.moved(start, sign * step)) != start]
            self.add(sides)
            here = self._badness(start, key)
            gains = [self._badness(side, key) - here for side in sides]
            slack = tolerance * abs(here)
            if gains and max(gains) > _LEAST_GAIN * slack:
                start = sides[gains.index(max(gains))]
                steps[axis] = step
            # At an end of its range with a milder launch inside, an axis is done.
            elif len(sides) == 2 and step > axis.step / 2**_MOST_HALVINGS:
                hidden = _parabola_gain(*gains) if axis.is_smooth else -min(gains)
                if hidden > slack:
                    steps[axis] = step / 2

    def _badness(self, offsets: Offsets, key: Key) -> float:
        return self.flown[offsets].get(key, -math.inf)


def _parabola_gain(before: float, after: float) -> float:
    """Give the top of the parabola through 0 and these gains, a step to either side of it."""
    return (after - before) ** 2 / (-8 * (after + before)) if after + before < 0 else 0.0

"""What an engine gives the pass finder: samples of the sky, and a way to look between them.

A *pair* numbers one satellite and one station: satellite x stations + station.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints

_DIFFERENCE_S = 0.25


class Motion(NamedTuple):
    """A satellite's height over the station's horizon plane, its range, and their rates."""

    height_km: Floats
    range_km: Floats
    height_rate_km_s: Floats
    range_rate_km_s: Floats

    def climb(self) -> Floats:
        """Has the sign of the elevation rate, and stays smooth through the zenith."""
        ascent = self.height_rate_km_s * self.range_km - self.height_km * self.range_rate_km_s
        return ascent * self.range_km


class SightLines(ABC):
    """Lines of sight for a list of pairs. Each method takes one time for each pair."""

    span_s: float

    @abstractmethod
    def height_and_range_km(self, time_s: Floats) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def azimuth_and_range(self, time_s: Floats) -> tuple[Floats, Floats]:
        """Degrees from north through east, and kilometres."""

    def motion(self, time_s: Floats) -> Motion:
        # Differences, since SGP4's velocity is not quite the rate of its position. They stay
        # inside the span, beyond which the satellite may have decayed.
        early_s = np.maximum(time_s - _DIFFERENCE_S, 0)
        late_s = np.minimum(time_s + _DIFFERENCE_S, self.span_s)
        change_km = np.subtract(self.height_and_range_km(late_s), self.height_and_range_km(early_s))
        return Motion(*self.height_and_range_km(time_s), *(change_km / (late_s - early_s)))

    def elevation_deg(self, time_s: Floats) -> Floats:
        height_km, range_km = self.height_and_range_km(time_s)
        return elevation_deg(height_km / range_km)


def elevation_deg(sine: Floats) -> Floats:
    return np.degrees(np.arcsin(np.clip(sine, -1, 1)))


class Samples(NamedTuple):
    """Grid points in order of pair, then time. `live` marks the steps that may hold a pass."""

    pair: Ints
    time_s: Floats
    motion: Motion
    live: Bools


class Engine(Protocol):
    def samples(self) -> Samples: ...

    def sight_lines(self, pair: Ints, inside_s: Floats) -> SightLines:
        """Lines of sight, each good over the grid step that holds its `inside_s`."""

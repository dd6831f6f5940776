"""The rest of satvis knows a satellite's motion only through `Kind`."""

import math
from abc import abstractmethod
from typing import ClassVar, NamedTuple

from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.propagation.propagators import DEEP_SPACE_PERIOD_S, Path
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import MeanElements

# Further than this from its epoch, an element set's pass times are not to be trusted.
FRESH_DAYS = 14


class ElementsPiece(NamedTuple):
    """A span of time, and the mean elements that serve in it."""

    start_s: float
    end_s: float
    elements: MeanElements


class Kind(Path):
    """One satellite, as the simulation sees it."""

    # Whether it flies at real dates, so that the Earth's true angle matters.
    real: ClassVar[bool]
    # Whether its positions come from a table, and not from a theory.
    tabulated: ClassVar[bool] = False

    @abstractmethod
    def lifetime(self, world: World, start_s: float, end_s: float) -> Lifetime:
        """When it can be propagated, looking no further than the window."""

    @abstractmethod
    def mean_elements(self, time_s: float) -> MeanElements:
        """What the formulas are given for this moment."""

    @abstractmethod
    def mean_motion_rad_s(self) -> float:
        """Close enough in every world to choose steps and spans by."""

    def element_pieces(self, start_s: float, end_s: float) -> list[ElementsPiece]:
        return [ElementsPiece(start_s, end_s, self.mean_elements(start_s))]

    def span_s(self, start_s: float, end_s: float) -> tuple[float, float]:
        """The part of a window that its data is meant for."""
        return start_s, end_s

    def age_days(self, start_s: float, end_s: float) -> float:
        """How far the window reaches from the data on which its positions rest."""
        return 0.0

    def deep_space(self) -> bool:
        return self.mean_motion_rad_s() <= math.tau / DEEP_SPACE_PERIOD_S


def overlap_s(one_s: tuple[float, float], other_s: tuple[float, float]) -> tuple[float, float]:
    """With none, the end of the first that is nearest the other."""
    first_s, last_s = (min(max(time_s, one_s[0]), one_s[1]) for time_s in other_s)
    return first_s, last_s

"""How an orbit comes down, as plain values."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats
from satvis.values.activity import Activity

# With its perigee here, a satellite has less than a few revolutions left.
REENTRY_KM = 120.0


class Body(NamedTuple):
    """What drag needs to know of a satellite. Any part may be missing."""

    mass_kg: float | None = None
    area_m2: float | None = None
    drag_coefficient: float | None = None
    # Or the three in one.
    ballistic_coefficient_kg_m2: float | None = None

    @property
    def has_drag(self) -> bool:
        return bool(self.area_m2 or self.ballistic_coefficient_kg_m2)


@dataclass(frozen=True, slots=True, eq=False)
class Descent:
    """The mean altitude and eccentricity against time, which are linear between the points."""

    time_s: Floats
    altitude_km: Floats
    eccentricity: Floats
    # The last time, if the satellite re-enters then.
    reentry_s: float | None

    def altitude_at_km(self, time_s: float) -> float:
        """Before the first point and after the last, that point's."""
        return float(np.interp(time_s, self.time_s, self.altitude_km))

    def until(self, end_s: float) -> "Descent":
        """Cut it off at a time, unless it re-enters by then."""
        if self.reentry_s is not None and self.reentry_s < end_s:
            return self
        time_s = np.append(self.time_s[self.time_s < end_s], end_s)
        altitude_km = np.interp(time_s, self.time_s, self.altitude_km)
        return Descent(time_s, altitude_km, np.interp(time_s, self.time_s, self.eccentricity), None)

    def time_at_s(self, altitude_km: float) -> float | None:
        """When it has come down to an altitude; None if that is after the last point."""
        if altitude_km < self.altitude_km[-1]:
            return None
        return float(np.interp(-altitude_km, -self.altitude_km, self.time_s))


class DragCase(NamedTuple):
    """What sets the drag, besides the orbit."""

    ballistic_coefficient_kg_m2: float
    activity: Activity


class DragRange(NamedTuple):
    least: DragCase
    most: DragCase


@dataclass(frozen=True, slots=True, eq=False)
class Decay:
    """One calculation, which all the satellites of a constellation share."""

    # The drag that `flown` is for.
    given: DragCase
    flown: Descent
    # The range of dates, and the drag that gives each of its ends.
    at_low_activity: Descent
    at_high_activity: Descent
    dated_range: DragRange
    # What the worst case covers. It keeps to an activity that the scenario gives.
    worst_case_range: DragRange
    # The long run ends here, or at the re-entry if that comes first.
    horizon_s: float

    @property
    def long_run_end_s(self) -> float:
        return min(self.horizon_s, self.flown.reentry_s or self.horizon_s)

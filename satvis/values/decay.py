"""How an orbit comes down, and the solar activity that sets its pace, as plain values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S

# Of the 81-day mean of F10.7 since 1957, in CelesTrak's record: the 5th percentile, the mean and
# the 95th percentile. And the mean of Ap at each.
FLUX_SFU = {"low": 70.0, "mean": 123.0, "high": 215.0}
_USUAL_AP = 8.0, 13.0, 17.0
# With its perigee here, a satellite has less than a few revolutions left.
REENTRY_KM = 120.0


class Indices(NamedTuple):
    """What NRLMSISE-00 takes, for each of some times."""

    # F10.7 on the day before, and its mean over the 81 days around.
    flux_sfu: Floats
    mean_flux_sfu: Floats
    ap: Floats


@dataclass(frozen=True, eq=False)
class Activity:
    """A steady flux, for all times but those that a record covers."""

    words: str
    steady_sfu: float
    # The start of the day for which each entry of the record holds, in order.
    day_s: Floats | None = None
    record: Indices | None = None
    # The `solar_flux` that gives it, if one does.
    solar_flux: str | float | None = None
    # The days of the record that had no measurement, and were filled from their neighbours.
    holes_s: tuple[float, ...] = ()
    # Of a forecast: which of its curves this is, and all of them by those names.
    curve: str | None = None
    curves: "Mapping[str, Activity]" = field(default_factory=dict, repr=False)
    # The chance that it keeps between the low curve and the high one.
    odds_pct: float | None = None
    # Of a record that goes on as a prediction with no range: when that begins.
    predicted_s: float | None = None

    def at(self, time_s: Floats) -> Indices:
        flux_sfu = np.full(len(time_s), self.steady_sfu)
        steady = Indices(flux_sfu, flux_sfu, usual_ap(flux_sfu))
        if self.day_s is None or self.record is None:
            return steady
        covered = (time_s >= self.day_s[0]) & (time_s < self.day_s[-1] + DAY_S)
        today_s = time_s // DAY_S * DAY_S
        recorded = Indices(
            flux_sfu=np.interp(today_s - DAY_S, self.day_s, self.record.flux_sfu),
            mean_flux_sfu=np.interp(today_s, self.day_s, self.record.mean_flux_sfu),
            ap=np.interp(today_s, self.day_s, self.record.ap),
        )
        return Indices(*np.where(covered, recorded, steady))


def usual_ap(mean_flux_sfu: Floats) -> Floats:
    return np.interp(mean_flux_sfu, list(FLUX_SFU.values()), _USUAL_AP)


# The same object each time, so that falls with the same activity are known to be alike.
@lru_cache(maxsize=256, typed=True)
def steady(solar_flux: str | float) -> Activity:
    if isinstance(solar_flux, str):
        return Activity(f"{solar_flux} solar activity", FLUX_SFU[solar_flux], solar_flux=solar_flux)
    return Activity(f"a solar flux of {solar_flux:g} sfu", solar_flux, solar_flux=solar_flux)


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

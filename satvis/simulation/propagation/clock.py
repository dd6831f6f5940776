"""UTC to Earth orientation, through Skyfield's built-in time tables."""

import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from skyfield.sgp4lib import theta_GMST1982

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S, EARTH_RATE_RAD_S
from satvis.base.timescale import UNIX_EPOCH_JD, timescale

# For this many times or more, the Earth's angle is interpolated between knots. UT1 is tabulated by
# the day, so an hour between knots keeps it within a millimetre on the ground.
_MANY_TIMES = 10_000
_KNOT_S = 3600.0


def ut1_table_end_s() -> float:
    """Past this instant Skyfield extrapolates the Earth's rotation."""
    return float((timescale().delta_t_table[0][-1] - UNIX_EPOCH_JD) * DAY_S)


def ut1_doubt_s(time_s: float) -> float:
    """Give how far the extrapolated UT1 has drifted from UTC, which leap seconds would undo."""
    if time_s <= ut1_table_end_s():
        return 0.0
    return abs(float(timescale().utc(1970, 1, 1 + time_s / DAY_S).dut1))


class Clock:
    """Seconds from `start_s`, over a span with no leap second inside it.

    Counting from the start keeps small times precise. It also keeps the Earth's angle smooth
    when a sample falls just outside the span, beyond a leap second.
    """

    def __init__(self, start_s: float, end_s: float) -> None:
        self.start_s = start_s
        self.span_s = end_s - start_s

    @cached_property
    def _start(self) -> Any:
        days, seconds = divmod(self.start_s, DAY_S)
        return timescale().utc(1970, 1, 1 + int(days), 0, 0, seconds)

    def grid_s(self, longest_step_s: float) -> Floats:
        """Even steps that begin and end exactly with the span."""
        return np.linspace(0, self.span_s, int(np.ceil(self.span_s / longest_step_s)) + 1)

    def skyfield_time(self, time_s: Floats) -> Any:
        return timescale().tt_jd(self._start.whole, self._start.tt_fraction + time_s / DAY_S)

    def sidereal_angle_rad(self, time_s: Floats) -> Floats:
        """The turn from the TEME frame to the Earth-fixed one."""
        if len(time_s) < _MANY_TIMES:
            return self._exact_angle_rad(time_s)
        first, last = math.floor(time_s.min() / _KNOT_S), math.ceil(time_s.max() / _KNOT_S)
        knots_s = np.arange(first, last + 1) * _KNOT_S
        # What is left after the steady turn changes by under a millisecond a day.
        rest_rad = np.unwrap(self._exact_angle_rad(knots_s) - EARTH_RATE_RAD_S * knots_s)
        return EARTH_RATE_RAD_S * time_s + np.interp(time_s, knots_s, rest_rad)

    def _exact_angle_rad(self, time_s: Floats) -> Floats:
        time = self.skyfield_time(time_s)
        return np.asarray(theta_GMST1982(time.whole, time.ut1_fraction)[0])


@lru_cache(maxsize=64)
def sidereal_angle_at_rad(time_s: float) -> float:
    return float(Clock(time_s, time_s).sidereal_angle_rad(np.zeros(1))[0])

"""UTC to Earth orientation, through Skyfield's built-in time tables."""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from skyfield.sgp4lib import theta_GMST1982

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.base.timescale import UNIX_EPOCH_JD, timescale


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
        time = self.skyfield_time(time_s)
        return np.asarray(theta_GMST1982(time.whole, time.ut1_fraction)[0])


@lru_cache(maxsize=64)
def sidereal_angle_at_rad(time_s: float) -> float:
    return float(Clock(time_s, time_s).sidereal_angle_rad(np.zeros(1))[0])

"""Skyfield's built-in time tables, and between UTC and TAI. Both count seconds from 1970."""

from functools import cache
from typing import Any

import numpy as np
from skyfield.api import load

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S

UNIX_EPOCH_JD = 2440587.5


@cache
def timescale() -> Any:
    return load.timescale(builtin=True)


@cache
def leap_seconds_s() -> Floats:
    """The instants at which each leap second ends."""
    return np.asarray((timescale().leap_dates - UNIX_EPOCH_JD) * DAY_S)


def _ahead_s() -> Floats:
    """TAI less UTC, before the first leap second and after each."""
    return np.append(timescale().leap_offsets[0] - 1, timescale().leap_offsets)


def tai_of(utc_s: float) -> float:
    return utc_s + float(_ahead_s()[np.searchsorted(leap_seconds_s(), utc_s, "right")])


def utc_of(tai_s: float) -> float:
    leaps_s = leap_seconds_s() + _ahead_s()[1:]
    return tai_s - float(_ahead_s()[np.searchsorted(leaps_s, tai_s, "right")])


def skyfield_time(tai_s: Floats) -> Any:
    days, seconds = np.divmod(tai_s, DAY_S)
    return timescale().tai_jd(UNIX_EPOCH_JD + days, seconds / DAY_S)

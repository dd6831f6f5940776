"""Times in an ephemeris, as TAI."""

import re
from functools import lru_cache

from skyfield.timelib import tdb_minus_tt

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, quoted
from satvis.base.timescale import UNIX_EPOCH_JD, timescale
from satvis.inputs.text import times

TIME_SYSTEMS = "UTC", "GPS", "TAI", "TT", "TDB"
_GPS_BEHIND_TAI_S = 19
_TIME = re.compile(r"(\d{4}-(?:\d\d-\d\d|\d{3}))T(\d\d):(\d\d):(\d\d(?:\.\d*)?)Z?", re.ASCII)


def time_system(text: str) -> str:
    if text.upper() not in TIME_SYSTEMS:
        raise InputError(
            f"the time system {quoted(text)} is not supported; allowed: {', '.join(TIME_SYSTEMS)}"
        )
    return text.upper()


def parsed_s(text: str, system: str) -> float:
    if not (match := _TIME.fullmatch(text)):
        raise InputError(f"{quoted(text)} is not a time; allowed: one like 2026-03-01T12:00:00.000")
    return tai_s(match[1], int(match[2]), int(match[3]), float(match[4]), system)


def tai_s(date: str, hour: int, minute: int, second: float, system: str) -> float:
    """TDB is read as TT; `without_tdb` takes out the rest."""
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 61):
        raise InputError(
            f"{hour}:{minute}:{second:g} is not a time of day; allowed: up to 23:59:60"
        )
    return _midnight_s(date, system) + (3600 * hour + 60 * minute + second)


@lru_cache(maxsize=64)
def _midnight_s(date: str, system: str) -> float:
    day = 1 + round(times.time_s(date) / DAY_S)
    scale = timescale()
    time = {"UTC": scale.utc, "TT": scale.tt, "TDB": scale.tt}.get(system, scale.tai)(1970, 1, day)
    seconds = (time.whole - UNIX_EPOCH_JD) * DAY_S + time.tai_fraction * DAY_S
    return round(float(seconds), 3) + (_GPS_BEHIND_TAI_S if system == "GPS" else 0)


def without_tdb(time_s: Floats) -> Floats:
    ahead_s: Floats = tdb_minus_tt(UNIX_EPOCH_JD + time_s / DAY_S)
    return time_s - ahead_s

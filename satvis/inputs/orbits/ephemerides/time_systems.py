"""Times in an ephemeris, as TAI."""

import re
from datetime import date, timedelta
from functools import lru_cache

from skyfield.timelib import tdb_minus_tt

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, quoted
from satvis.base.limits import Range
from satvis.base.timescale import UNIX_EPOCH_JD, timescale
from satvis.inputs.text import times

TIME_SYSTEMS = "UTC", "GPS", "TAI", "TT", "TDB"
# Of the clocks that keep step with TAI. GMAT's own is A1, and BDT is BeiDou's.
_BEHIND_TAI_S = {"GPS": 19, "BDT": 33, "A1": -0.0343817}
_SINCE_1970_S = Range(-1e10, 1e10, "s from 1970")
_TIME = re.compile(r"(\d{4}-(?:\d\d-\d\d|\d{3}))T(\d\d):(\d\d):(\d\d(?:\.\d*)?)Z?", re.ASCII)
# Any date, and a time of day whose fields may be padded with spaces.
_WRITTEN = re.compile(r"(.{8,30}?)[T ] *(\d\d?): ?(\d\d?): ?(\d\d?(?:[.,]\d*)?)", re.ASCII)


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


def written_s(text: str, system: str) -> float:
    """A time in any form that people write."""
    if match := _WRITTEN.fullmatch(text.removesuffix("Z") if system == "UTC" else text):
        second = float(match[4].replace(",", "."))
        return tai_s(match[1], int(match[2]), int(match[3]), second, system)
    if system != "UTC" and re.search(r"(Z|UTC|:\d\d ?[-+][\d:]+)$", text):
        raise InputError(f"{quoted(text)} is a civil time, but the header says {system}")
    return counted_s(times.time_s(text), system)


def counted_s(since_1970_s: float, system: str) -> float:
    """A time that is counted in days of 86,400 s, as POSIX times and Julian dates are."""
    days, seconds = divmod(_SINCE_1970_S.check(since_1970_s), DAY_S)
    return _midnight_s(str(date(1970, 1, 1) + timedelta(days)), system) + seconds


def tai_s(day: str, hour: int, minute: int, second: float, system: str) -> float:
    """TDB is read as TT; `without_tdb` takes out the rest."""
    # Some producers round 59.9999 s up without carrying.
    rounded_up = not second and ((hour, minute) == (24, 0) or (hour < 24 and minute == 60))
    if not (rounded_up or (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 61)):
        raise InputError(
            f"{hour}:{minute}:{second:g} is not a time of day; allowed: up to 23:59:60"
        )
    return _midnight_s(day, system) + (3600 * hour + 60 * minute + second)


@lru_cache(maxsize=64)
def _midnight_s(day: str, system: str) -> float:
    number = 1 + round(times.time_s(day) / DAY_S)
    scale = timescale()
    time = {"UTC": scale.utc, "TT": scale.tt, "TDB": scale.tt}.get(system, scale.tai)(
        1970, 1, number
    )
    seconds = (time.whole - UNIX_EPOCH_JD) * DAY_S + time.tai_fraction * DAY_S
    return round(float(seconds), 3) + _BEHIND_TAI_S.get(system, 0)


def without_tdb(time_s: Floats) -> Floats:
    ahead_s: Floats = tdb_minus_tt(UNIX_EPOCH_JD + time_s / DAY_S)
    return time_s - ahead_s

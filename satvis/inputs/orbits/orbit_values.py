"""The values of an orbit's keys that are more than a number."""

import re
from datetime import time

from satvis.base import limits
from satvis.base.errors import InputError, quoted
from satvis.base.limits import Range
from satvis.inputs.text import values
from satvis.values.decay import FLUX_SFU

SSO = "sso"
SOLAR_FLUX = f"{', '.join(FLUX_SFU)}, or {limits.SOLAR_FLUX_SFU}"
_STATE = 3 * [Range(-1e15, 1e15, "km")] + 3 * [Range(-1e15, 1e15, "km/s")]


def _is_sso(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() == SSO


def inclination_or_sso(value: object) -> float | str:
    if _is_sso(value):
        return SSO
    try:
        return values.number(value, limits.INCLINATION_DEG)
    except InputError as error:
        raise InputError(f"{error}, or sso") from None


def inclination_list(value: object) -> tuple[float | str, ...]:
    """sso comes last."""
    items = list(values.list_items(value))
    numbers = [item for item in items if not _is_sso(item)]
    found = values.number_list(numbers, limits.INCLINATION_DEG) if numbers else ()
    return (*found, SSO) if len(numbers) < len(items) else found


def state_vector(value: object) -> tuple[float, ...]:
    """Six numbers between commas or spaces."""
    text = value.strip(" []()") if isinstance(value, str) else None
    items = list(values.list_items(re.split(r"\s*[,;]\s*|\s+(?![a-z])", text) if text else value))
    if len(items) != 6:
        raise InputError(f"{quoted(value)} is not a state; allowed: X,Y,Z,VX,VY,VZ in km and km/s")
    values.require_units_on_all(items)
    return tuple(values.number(item, allowed) for item, allowed in zip(items, _STATE, strict=True))


def walker_pattern(value: object) -> str:
    """`T/P/F`: satellites in all, planes, and phasing."""
    text = str(value).replace(" ", "")
    if match := re.fullmatch(r"(\d{1,12})/(\d{1,12})/(\d{1,12})", text, re.ASCII):
        total, planes, phasing = map(int, match.groups())
        limits.require_at_most(total, limits.SATELLITES, "the number of satellites", "use fewer")
        if total and phasing < planes and total % planes == 0:
            return text
    raise InputError(
        f"{quoted(value)} is not a Walker pattern; allowed: T/P/F, as in 24/3/1, with T a "
        "multiple of P and F from 0 to P - 1"
    )


def repeat_cycle(value: object) -> str:
    text = str(value).replace(" ", "")
    if not re.fullmatch(r"[1-9]\d{0,5}/[1-9]\d{0,3}", text, re.ASCII):
        raise InputError(
            f"{quoted(value)} is not a repeat cycle; allowed: REVS/DAYS in whole numbers, as in "
            "143/10"
        )
    return text


def local_time(value: object) -> str:
    """As HH:MM:SS."""
    text = value.isoformat() if isinstance(value, time) else str(value).strip()
    if match := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(:[0-5]\d)?", text, re.ASCII):
        return f"{int(match[1]):02}:{match[2]}{match[3] or ':00'}"
    raise InputError(f"{quoted(value)} is not a local time; allowed: 00:00 to 23:59, as in 10:30")


def solar_flux(value: object) -> str | float:
    word = str(value).strip().lower()
    if word in FLUX_SFU:
        return word
    try:
        return values.number(value, limits.SOLAR_FLUX_SFU)
    except InputError as error:
        raise InputError(f"{str(error).partition(';')[0]}; allowed: {SOLAR_FLUX}") from None

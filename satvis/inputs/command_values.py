"""The values of single commands that are more than a number."""

from zoneinfo import ZoneInfo, available_timezones

from satvis.base import limits
from satvis.base.errors import InputError, quoted, suggestion
from satvis.inputs.text import values


def timezone(value: object) -> str:
    names = {name.casefold(): name for name in available_timezones()}
    name = names.get(str(value).strip().casefold())
    # The machine's own zone would not repeat on another.
    if name in (None, "localtime"):
        raise InputError(
            f"{quoted(value)} is not a time zone; allowed: a name such as Europe/Oslo."
            + suggestion(str(value), names.values())
        )
    return str(ZoneInfo(str(name)))


def grid_deg(value: object) -> float:
    step_deg = values.number(value, limits.GRID_DEG)
    if abs(180 / step_deg - round(180 / step_deg)) > 1e-9:
        raise InputError(f"{quoted(value)} does not divide 180; allowed: such as 1, 2.5, 5 or 10")
    return step_deg


def latitude_band(value: object) -> tuple[float, float]:
    ends = value.split(":") if isinstance(value, str) else value
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError(f"{quoted(value)} is not a band; allowed: FROM:TO, as in -60:60")
    south_deg, north_deg = sorted(map(values.latitude_deg, ends))
    return south_deg, north_deg

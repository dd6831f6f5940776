"""The ranges of `[uncertainty]`: reading them, and refusing those that leave no orbit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from satvis.base import limits
from satvis.base.constants import WGS84_RADIUS_KM
from satvis.base.errors import InputError, quoted
from satvis.inputs.option import Value, listed, number, of_type, option, read_keys, whole_number
from satvis.inputs.orbits.orbit_values import SOLAR_FLUX, solar_flux
from satvis.values.decay import steady
from satvis.values.orbit import DesignedOrbit
from satvis.values.scenario import Uncertainty


def _flux_range(value: object) -> tuple[str | float, str | float]:
    ends = (
        re.split(r"[,:]", value.strip("[] ").replace('"', "")) if isinstance(value, str) else value
    )
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError(f"{quoted(value)} is not a pair; allowed: two of {SOLAR_FLUX}")
    low, high = sorted(map(solar_flux, ends), key=lambda flux: steady(flux).steady_sfu)
    return low, high


@dataclass(frozen=True, kw_only=True)
class _Keys:
    altitude_km: float = option(number(limits.ALTITUDE_UNCERTAINTY_KM))
    inclination_deg: float = option(number(limits.INCLINATION_UNCERTAINTY_DEG))
    eccentricity: float = option(number(limits.ECCENTRICITY))
    ballistic_coefficient_pct: float = option(number(limits.COEFFICIENT_UNCERTAINTY_PCT))
    solar_flux: object = option(Value(_flux_range, "a pair"))
    missed_passes: int = option(whole_number(limits.MISSED_PASSES))
    outage_s: float = option(number(limits.OUTAGE_S))


def uncertainty_keys(value: object) -> dict[str, Any]:
    """Read a table, or texts of the form KEY=VALUE, into the keys of an `Uncertainty`."""
    if not isinstance(value, Mapping):
        pairs = [_pair(of_type(text, str, "a table, or KEY=VALUE")) for text in listed(value)]
        if len(dict(pairs)) < len(pairs):
            raise InputError(f"{quoted(value)} gives a key twice; allowed: one range for each")
        value = dict(pairs)
    return read_keys(_Keys, value)


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{quoted(text)} has no value; allowed: KEY=VALUE, as in altitude_km=15")
    return key.strip(), value


def require_above_the_air(orbit: DesignedOrbit, uncertainty: Uncertainty, name: str) -> None:
    """Refuse ranges that bring an orbit's perigee under the lowest altitude that satvis flies."""
    altitude_km = orbit.altitude_km - uncertainty.altitude_km
    eccentricity = orbit.eccentricity + uncertainty.eccentricity
    perigee_km = altitude_km - eccentricity * (WGS84_RADIUS_KM + altitude_km)
    if perigee_km < limits.ALTITUDE_KM.low:
        raise InputError(
            f"with altitude_km = {uncertainty.altitude_km:g} and eccentricity = "
            f"{uncertainty.eccentricity:g}, the perigee of {name} can be at {perigee_km:,.0f} km; "
            f"allowed: ranges that keep it at {limits.ALTITUDE_KM.low} km or more"
        )

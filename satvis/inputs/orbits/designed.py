"""Designed orbits: the sun-synchronous inclination and Walker constellations."""

import math
import re
from dataclasses import replace

from satvis import constants as c
from satvis import limits
from satvis.errors import InputError, quoted
from satvis.inputs.text import values
from satvis.orbit import DesignedOrbit
from satvis.sgp4_elements import element_set, satrec_of

SSO = "sso"


def inclination_or_sso(value: object) -> float | str:
    if isinstance(value, str) and value.strip().lower() == SSO:
        return SSO
    try:
        return values.number(value, limits.INCLINATION_DEG)
    except InputError as error:
        raise InputError(f"{error}, or sso") from None


def sun_synchronous_deg(altitude_km: float) -> float:
    """The inclination at which SGP4 turns the node once in a tropical year."""
    cosine = -0.1
    for _ in range(8):  # The node's rate is all but proportional to the cosine.
        orbit = DesignedOrbit(altitude_km, math.degrees(math.acos(max(cosine, -1))))
        rate_rad_s = satrec_of(element_set(orbit)).nodedot / 60
        cosine = max(cosine, -1) * math.tau / c.TROPICAL_YEAR_S / rate_rad_s
    if cosine < -1:
        raise InputError(
            f"no orbit at {altitude_km:g} km is sun-synchronous; allowed with sso: an altitude "
            "up to 5,976 km"
        )
    return math.degrees(math.acos(cosine))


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


def walker_delta(first: DesignedOrbit, pattern: str) -> tuple[DesignedOrbit, ...]:
    """Planes spread over 360° of node, each ahead of the last by F · 360° / T."""
    total, planes, phasing = map(int, pattern.split("/"))
    return tuple(
        replace(
            first,
            name=f"P{plane + 1}-S{slot + 1}",
            constellation=f"{total} satellites" if total > 1 else None,
            node_deg=first.node_deg + 360 * plane / planes,
            phase_deg=first.phase_deg + 360 * (slot * planes + plane * phasing) / total,
        )
        for plane in range(planes)
        for slot in range(total // planes)
    )

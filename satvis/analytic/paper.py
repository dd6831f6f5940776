"""The `overhead` model: a pass through the zenith, on a sphere that does not turn.

K. M. Udofia, "Determination of Visibility Time of LEO and MEO Satellites with Circular
Orbits" (2022), Eqs. 1-14. Arguments broadcast as numpy arrays do.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from satvis import limits
from satvis.arrays import Floats
from satvis.constants import PAPER_MU_KM3_S2, PAPER_RADIUS_KM
from satvis.errors import InputError, quoted

LEAST_FIT_SPAN_DEG = 1e-6
_BISECTIONS = 60


def _checked(name: str, values: ArrayLike, allowed: limits.Range) -> Floats:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: {quoted(values)} is not a number; allowed: {allowed}") from None
    outside = ~((array >= allowed.low) & (array <= allowed.high))
    if outside.any():
        raise InputError(
            f"{name}: {quoted(float(array[outside][0]))} is out of range; allowed: {allowed}"
        )
    return array


def _radius_km(altitude_km: ArrayLike) -> Floats:
    """Eq. 1."""
    return PAPER_RADIUS_KM + _checked("altitude_km", altitude_km, limits.FORMULA_ALTITUDE_KM)


def period_s(altitude_km: ArrayLike) -> Floats:
    """The Keplerian period (Eq. 3)."""
    return 2 * np.pi * np.sqrt(_radius_km(altitude_km) ** 3 / PAPER_MU_KM3_S2)


def zenith_angle_deg(min_elevation_deg: ArrayLike) -> Floats:
    """φ = 90° − θ, the paper's "zenithal angle" (Eq. 7)."""
    return 90 - _checked("min_elevation_deg", min_elevation_deg, limits.MIN_ELEVATION_DEG)


def beta_rad(altitude_km: ArrayLike, min_elevation_deg: ArrayLike = 0.0) -> Floats:
    """Half the visible arc, seen from the Earth's centre (Eqs. 8-11; Eq. 2 at θ = 0).

    Eq. 11 is rationalised and multiplied through by sin φ. As printed, it subtracts two
    numbers that both grow without bound toward θ = 90°.
    """
    h = PAPER_RADIUS_KM / _radius_km(altitude_km)
    phi = np.radians(zenith_angle_deg(min_elevation_deg))
    sine = np.sin(phi)
    half_rad: Floats = np.arctan2((1 - h) * sine, np.sqrt(1 - (h * sine) ** 2) + np.cos(phi))
    return 2 * half_rad


def duration_s(altitude_km: ArrayLike, min_elevation_deg: ArrayLike = 0.0) -> Floats:
    """How long an overhead pass stays above the minimum elevation (Eq. 12; Eq. 6 at θ = 0)."""
    return beta_rad(altitude_km, min_elevation_deg) / np.pi * period_s(altitude_km)


def min_elevation_for_duration_deg(altitude_km: ArrayLike, wanted_s: ArrayLike) -> Floats:
    """The θ, from 0° to 90°, at which an overhead pass lasts `wanted_s`: Eq. 8 solved for θ."""
    wanted = _reachable(wanted_s, np.zeros(()), duration_s(altitude_km), "at this altitude")
    beta = np.pi * wanted / period_s(altitude_km)
    lift = np.cos(beta) - PAPER_RADIUS_KM / _radius_km(altitude_km)
    return np.degrees(np.arctan2(np.maximum(lift, 0), np.sin(beta)))


def altitude_for_duration_km(wanted_s: ArrayLike, min_elevation_deg: ArrayLike = 0.0) -> Floats:
    """The altitude at which an overhead pass lasts `wanted_s`. Duration grows with altitude."""
    lowest_km, highest_km = limits.FORMULA_ALTITUDE_KM[:2]
    _checked("min_elevation_deg", min_elevation_deg, limits.Range(-10, 89.999, "degrees"))
    ends_s = (duration_s(km, min_elevation_deg) for km in (lowest_km, highest_km))
    wanted = _reachable(wanted_s, next(ends_s), next(ends_s), "at this θ")
    low_km: Floats = np.full(wanted.shape, lowest_km)
    high_km: Floats = np.full(wanted.shape, highest_km)
    for _ in range(_BISECTIONS):
        middle_km = (low_km + high_km) / 2
        short = duration_s(middle_km, min_elevation_deg) < wanted
        low_km, high_km = np.where(short, middle_km, low_km), np.where(short, high_km, middle_km)
    return (low_km + high_km) / 2


def _reachable(wanted_s: ArrayLike, low_s: Floats, high_s: Floats, where: str) -> Floats:
    wanted = _checked("wanted_s", wanted_s, limits.Range(0, np.inf, "s"))
    wanted, low_s, high_s = np.broadcast_arrays(wanted, low_s, high_s)
    outside = (wanted < low_s) | (wanted > high_s)
    if outside.any():
        raise InputError(
            f"wanted_s: no pass lasts {wanted[outside][0]:g} s {where}; "
            f"allowed: {low_s[outside][0]:.3f} to {high_s[outside][0]:.3f} s"
        )
    return wanted


@dataclass(frozen=True, slots=True)
class ExponentialFit:
    """duration = amplitude · exp(−decay · θ), the form of Eqs. 13 and 14."""

    altitude_km: float
    amplitude_s: float
    decay_per_deg: float
    # Against the formula, at the fitted values of θ only.
    max_error_pct: float

    def duration_s(self, min_elevation_deg: ArrayLike) -> Floats:
        theta_deg: Floats = np.asarray(min_elevation_deg, float)
        return self.amplitude_s * np.exp(-self.decay_per_deg * theta_deg)


def fit_exponential(
    altitude_km: float, min_elevation_deg: ArrayLike = (0, 5, 15)
) -> ExponentialFit:
    """Least squares on the logarithm of the duration. θ = 90° has none and is left out."""
    theta_deg = np.unique(
        _checked("min_elevation_deg", min_elevation_deg, limits.MIN_ELEVATION_DEG)
    )
    theta_deg = theta_deg[theta_deg < 90]
    if len(theta_deg) < 2 or np.ptp(theta_deg) < LEAST_FIT_SPAN_DEG:
        raise InputError(
            f"min_elevation_deg: {quoted(theta_deg.tolist())} is too few for a fit; "
            "allowed: two or more different values below 90 degrees"
        )
    log_duration = np.log(duration_s(altitude_km, theta_deg))
    slope, intercept = np.polyfit(theta_deg, log_duration, 1)
    error = np.expm1(intercept + slope * theta_deg - log_duration)
    return ExponentialFit(
        float(altitude_km),
        float(np.exp(intercept)),
        float(-slope),
        float(100 * np.abs(error).max()),
    )

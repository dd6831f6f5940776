"""The `overhead` model: a pass through the zenith, on a sphere that does not turn.

K. M. Udofia, "Determination of Visibility Time of LEO and MEO Satellites with Circular
Orbits" (2022), Eqs. 1-14. Arguments broadcast as numpy arrays do.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.constants import PAPER_MU_KM3_S2, PAPER_RADIUS_KM
from satvis.base.errors import InputError, quoted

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


def _require_broadcast(name: str, values: Floats, other_name: str, others: Floats) -> None:
    try:
        np.broadcast_shapes(values.shape, others.shape)
    except ValueError:
        raise InputError(
            f"{name} has the shape {values.shape} and {other_name} {others.shape}; allowed: "
            "shapes that broadcast, such as a column against a row"
        ) from None


def _radius_km(altitude_km: ArrayLike) -> Floats:
    """Eq. 1."""
    return PAPER_RADIUS_KM + _checked("altitude_km", altitude_km, limits.FORMULA_ALTITUDE_KM)


def period_s(altitude_km: ArrayLike) -> Floats:
    """The period of a circular orbit, by Kepler's third law.

    Parameters
    ----------
    altitude_km : array_like
        Above a sphere of 6378.14 km, from 0.001 to 1,000,000 km.

    Returns
    -------
    ndarray
        Seconds for one revolution. The Earth's bulge is left out.

    References
    ----------
    Udofia (2022), Eq. 3.
    """
    return 2 * np.pi * np.sqrt(_radius_km(altitude_km) ** 3 / PAPER_MU_KM3_S2)


def zenith_angle_deg(min_elevation_deg: ArrayLike) -> Floats:
    """φ = 90° − θ, the paper's "zenithal angle".

    Parameters
    ----------
    min_elevation_deg : array_like
        θ, from −10° to 90°.

    Returns
    -------
    ndarray
        Degrees from the zenith to the edge of the view.

    References
    ----------
    Udofia (2022), Eq. 7.
    """
    return 90 - _checked("min_elevation_deg", min_elevation_deg, limits.MIN_ELEVATION_DEG)


def beta_rad(altitude_km: ArrayLike, min_elevation_deg: ArrayLike = 0.0) -> Floats:
    """Half the visible arc, seen from the Earth's centre.

    Parameters
    ----------
    altitude_km : array_like
        From 0.001 to 1,000,000 km.
    min_elevation_deg : array_like
        θ, from −10° to 90°. Broadcasts against the altitude.

    Returns
    -------
    ndarray
        β in radians.

    References
    ----------
    Udofia (2022), Eqs. 8-11; Eq. 2 at θ = 0.

    Notes
    -----
    Eq. 11 is rationalised and multiplied through by sin φ. As printed, it subtracts two
    numbers that both grow without bound toward θ = 90°.
    """
    h = PAPER_RADIUS_KM / _radius_km(altitude_km)
    phi = np.radians(zenith_angle_deg(min_elevation_deg))
    _require_broadcast("altitude_km", h, "min_elevation_deg", phi)
    sine = np.sin(phi)
    half_rad: Floats = np.arctan2((1 - h) * sine, np.sqrt(1 - (h * sine) ** 2) + np.cos(phi))
    return 2 * half_rad


def duration_s(altitude_km: ArrayLike, min_elevation_deg: ArrayLike = 0.0) -> Floats:
    """How long an overhead pass stays above the minimum elevation.

    Parameters
    ----------
    altitude_km : array_like
        Of a circular orbit, from 0.001 to 1,000,000 km.
    min_elevation_deg : array_like
        θ, from −10° to 90°. Broadcasts against the altitude.

    Returns
    -------
    ndarray
        Seconds from rise to set.

    Notes
    -----
    The pass goes through the zenith, and the Earth is a sphere that does not turn. Most real
    passes are shorter, and some are longer: `validate` says by how much. The paper covers θ from
    0°; below that the formula looks through the ground.

    References
    ----------
    Udofia (2022), Eq. 12; Eq. 6 at θ = 0.
    """
    return beta_rad(altitude_km, min_elevation_deg) / np.pi * period_s(altitude_km)


def min_elevation_for_duration_deg(altitude_km: ArrayLike, wanted_s: ArrayLike) -> Floats:
    """The minimum elevation at which an overhead pass has a given duration.

    Parameters
    ----------
    altitude_km : array_like
        From 0.001 to 1,000,000 km.
    wanted_s : array_like
        The duration, from 0 to `duration_s(altitude_km)`.

    Returns
    -------
    ndarray
        θ in degrees, from 0 to 90.

    References
    ----------
    Udofia (2022), Eq. 8, solved for θ.
    """
    wanted = _reachable(wanted_s, np.zeros(()), duration_s(altitude_km), "at this altitude")
    beta = np.pi * wanted / period_s(altitude_km)
    lift = np.cos(beta) - PAPER_RADIUS_KM / _radius_km(altitude_km)
    return np.degrees(np.arctan2(np.maximum(lift, 0), np.sin(beta)))


def altitude_for_duration_km(wanted_s: ArrayLike, min_elevation_deg: ArrayLike = 0.0) -> Floats:
    """The altitude at which an overhead pass has a given duration.

    Parameters
    ----------
    wanted_s : array_like
        The duration. One that no altitude gives raises InputError.
    min_elevation_deg : array_like
        θ, from −10° to 89.999°.

    Returns
    -------
    ndarray
        Kilometres, from 0.001 to 1,000,000. Duration grows with altitude, so there is one answer.

    References
    ----------
    Udofia (2022), Eq. 12, solved by bisection.
    """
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
    _require_broadcast("wanted_s", wanted, "the other argument", high_s)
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
    """Fit duration = amplitude · exp(−decay · θ) to the formula.

    Parameters
    ----------
    altitude_km : float
        One altitude, from 0.001 to 1,000,000 km.
    min_elevation_deg : array_like
        Two or more values of θ to fit at. 90° has no duration and is left out.

    Returns
    -------
    ExponentialFit
        With `amplitude_s`, `decay_per_deg`, `max_error_pct` and the method `duration_s(θ)`.

    Notes
    -----
    Least squares on the logarithm of the duration. The law holds only near the fitted values.

    References
    ----------
    Udofia (2022), Eqs. 13 and 14.
    """
    if _checked("altitude_km", altitude_km, limits.FORMULA_ALTITUDE_KM).ndim:
        raise InputError(
            f"altitude_km: {quoted(altitude_km)} is not one number; allowed: one altitude a fit"
        )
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

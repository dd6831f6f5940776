"""Working out formulas for many cases at once."""

import math
import numbers

import numpy as np

from satvis.analytic import paper
from satvis.base.arrays import Floats
from satvis.base.constants import EARTH_RATE_RAD_S, PAPER_MU_KM3_S2, PAPER_RADIUS_KM
from satvis.base.errors import InputError, quoted
from satvis.base.limits import FORMULA_ALTITUDE_KM
from satvis.expression import evaluate
from satvis.values.formula import Formula


def variables(
    altitude_km: Floats,
    eccentricity: Floats,
    inclination_deg: Floats,
    latitude_deg: Floats,
    theta_deg: Floats,
) -> dict[str, Floats]:
    """What an expression can use, with the paper's constants. NaN for an orbit in the ground."""
    flies = altitude_km > FORMULA_ALTITUDE_KM.low
    safe_km = np.where(flies, altitude_km, 1)
    known = np.where(flies, 1, np.nan)
    period_s = known * paper.period_s(safe_km)
    angles_deg = {"theta": theta_deg, "inclination": inclination_deg, "latitude": latitude_deg}
    return {
        "altitude_km": known * altitude_km,
        "radius_km": known * (PAPER_RADIUS_KM + altitude_km),
        "earth_radius_km": np.full(len(flies), PAPER_RADIUS_KM),
        "mu_km3_s2": np.full(len(flies), PAPER_MU_KM3_S2),
        "period_s": period_s,
        "mean_motion_rad_s": math.tau / period_s,
        "earth_rate_rad_s": np.full(len(flies), EARTH_RATE_RAD_S),
        "eccentricity": eccentricity,
        "beta_rad": known * paper.beta_rad(safe_km, theta_deg),
        "overhead_s": known * paper.duration_s(safe_km, theta_deg),
        **{f"{name}_deg": angle_deg for name, angle_deg in angles_deg.items()},
        **{f"{name}_rad": np.radians(angle_deg) for name, angle_deg in angles_deg.items()},
    }


def formula_values(formula: Formula, given: dict[str, Floats]) -> Floats:
    """One for each case; NaN where the formula has none."""
    count = len(given["altitude_km"])
    with np.errstate(all="ignore"):
        if formula.function is None:
            found = np.broadcast_to(evaluate(formula.program, given), count)
        else:
            cases = (
                {key: float(given[key][k]) for key in formula.parameters} for k in range(count)
            )
            found = np.array([_call(formula, arguments) for arguments in cases])
    # Beyond this, an error in percent would overflow.
    return np.where(np.abs(found) < 1e290, found, np.nan)


def _call(formula: Formula, arguments: dict[str, float]) -> float:
    assert formula.function
    try:
        value = formula.function(**arguments)
    except (ArithmeticError, ValueError):  # Such as math.acos(2).
        return math.nan
    if value is None or isinstance(value, complex):
        return math.nan
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, numbers.Real):
        raise InputError(
            f"formulas: {quoted(formula.name)} returned {quoted(value)}; allowed: a number or None"
        )
    return float(value)

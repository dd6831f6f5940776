"""The paper's tables and curves for any altitudes and thresholds."""

import math
from collections.abc import Sequence

import numpy as np

from satvis.analytic import paper
from satvis.analytic.textbook_link import textbook_link
from satvis.results.pictures import Curve
from satvis.results.rows import FitRow, FormulaRow


def formula_rows(altitudes_km: Sequence[float], thetas_deg: Sequence[float]) -> list[FormulaRow]:
    zenith_angles_deg = paper.zenith_angle_deg(thetas_deg).tolist()
    rows: list[FormulaRow] = []
    for altitude_km in altitudes_km:
        period_s = float(paper.period_s(altitude_km))
        betas_rad = paper.beta_rad(altitude_km, thetas_deg).tolist()
        durations_s = paper.duration_s(altitude_km, thetas_deg).tolist()
        ranges_km = textbook_link(altitude_km, np.array(thetas_deg)).range_km.tolist()
        for theta_deg, zenith_angle_deg, beta_rad, duration_s, range_km in zip(
            thetas_deg, zenith_angles_deg, betas_rad, durations_s, ranges_km, strict=True
        ):
            rows.append(
                {
                    "altitude_km": float(altitude_km),
                    "min_elevation_deg": float(theta_deg),
                    "zenith_angle_deg": zenith_angle_deg,
                    "period_s": period_s,
                    "beta_rad": beta_rad,
                    "beta_deg": math.degrees(beta_rad),
                    "duration_s": duration_s,
                    "duration_min": duration_s / 60,
                    "duration_h": duration_s / 3600,
                    "slant_range_km": range_km,
                }
            )
    return rows


def fit_rows(altitudes_km: Sequence[float], thetas_deg: Sequence[float]) -> list[FitRow]:
    return [_fit_row(paper.fit_exponential(km, thetas_deg)) for km in altitudes_km]


def _fit_row(fit: paper.ExponentialFit) -> FitRow:
    return {
        "altitude_km": fit.altitude_km,
        "amplitude_s": fit.amplitude_s,
        "decay_per_deg": fit.decay_per_deg,
        "max_error_pct": fit.max_error_pct,
    }


def formula_warnings(thetas_deg: Sequence[float], fitted: bool) -> list[str]:
    warnings = []
    if min(thetas_deg) < 0:
        warnings.append(
            "the paper covers θ from 0° to 90°; below 0° the formula looks through the ground"
        )
    if fitted and max(thetas_deg) == 90:
        warnings.append("θ = 90° has no duration, so the fit leaves it out")
    return warnings


def duration_curve(altitude_km: float, thetas_deg: Sequence[float]) -> Curve:
    """Runs somewhat past the given thresholds, to show where the fit parts from the formula."""
    theta_deg = np.linspace(min(*thetas_deg, 0), min(max(thetas_deg) + 15, 90), 200)
    usable_deg = [theta for theta in thetas_deg if theta < 90]
    fit = None
    if usable_deg and max(usable_deg) - min(usable_deg) >= paper.LEAST_FIT_SPAN_DEG:
        fit = paper.fit_exponential(altitude_km, thetas_deg)
    return Curve(
        altitude_km,
        theta_deg,
        paper.duration_s(altitude_km, theta_deg),
        np.array(thetas_deg),
        paper.duration_s(altitude_km, thetas_deg),
        _fit_row(fit) if fit else None,
        fit.duration_s(theta_deg) if fit else None,
    )

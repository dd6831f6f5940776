"""The paper's tables and curves for any altitudes and thresholds."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from satvis.analytic import paper
from satvis.arrays import Floats
from satvis.results.rows import Row


def formula_rows(altitudes_km: Sequence[float], thetas_deg: Sequence[float]) -> list[Row]:
    altitude_km, theta_deg = (
        a.ravel() for a in np.meshgrid(altitudes_km, thetas_deg, indexing="ij")
    )
    beta_rad = paper.beta_rad(altitude_km, theta_deg)
    duration_s = paper.duration_s(altitude_km, theta_deg)
    columns = {
        "altitude_km": altitude_km,
        "min_elevation_deg": theta_deg,
        "zenith_angle_deg": paper.zenith_angle_deg(theta_deg),
        "period_s": paper.period_s(altitude_km),
        "beta_rad": beta_rad,
        "beta_deg": np.degrees(beta_rad),
        "duration_s": duration_s,
        "duration_min": duration_s / 60,
        "duration_h": duration_s / 3600,
    }
    rows = np.transpose(list(columns.values())).tolist()
    return [dict(zip(columns, row, strict=True)) for row in rows]


def fit_rows(altitudes_km: Sequence[float], thetas_deg: Sequence[float]) -> list[Row]:
    return [asdict(paper.fit_exponential(km, thetas_deg)) for km in altitudes_km]


def formula_warnings(thetas_deg: Sequence[float], fitted: bool) -> list[str]:
    warnings = []
    if min(thetas_deg) < 0:
        warnings.append(
            "the paper covers θ from 0° to 90°; below 0° the formula looks through the ground"
        )
    if fitted and max(thetas_deg) == 90:
        warnings.append("θ = 90° has no duration, so the fit leaves it out")
    return warnings


@dataclass(frozen=True, slots=True)
class Curve:
    """Duration against θ at one altitude: the formula, and its fit where there can be one."""

    altitude_km: float
    theta_deg: Floats
    duration_s: Floats
    marked_deg: Floats
    marked_s: Floats
    fit: paper.ExponentialFit | None
    fitted_s: Floats | None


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
        fit,
        fit.duration_s(theta_deg) if fit else None,
    )

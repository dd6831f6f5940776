"""`coverage`: the cap formula and the estimate beside a simulated grid, and a verdict."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.wording import counted, duration_words
from satvis.checks.outcome import WHOLE_WINDOW, outcome, require_check
from satvis.comparison.provenance import provenance
from satvis.execution.parallel import Executor
from satvis.planning.coverage import GridFigures, grid_figures, with_defaults
from satvis.planning.kept_altitude import kept_altitude_warnings
from satvis.results.cases import error_pct, nan_to_none
from satvis.results.coverage import Coverage
from satvis.results.rows import CheckRow, CoverageVerdict, LatitudeRow, PointRow, TotalRow
from satvis.values.checks import GRID_QUANTITIES, checks_on, not_run
from satvis.values.scenario import Scenario

# A latitude with a smaller share of the best one's satellites has no meaningful relative error.
_FRINGE = 0.01


def coverage(given: Scenario, executor: Executor) -> Coverage:
    scenario = replace(with_defaults(given), engine=given.engine or "fast")
    for check in checks_on(scenario.checks, GRID_QUANTITIES):
        require_check(check, scenario)
    grid = grid_figures(scenario, executor)
    thetas_deg = scenario.min_elevation_deg
    latitudes: list[LatitudeRow] = [
        {"latitude_deg": latitude_deg, **_pooled(grid, slice(row, row + 1), k, theta_deg)}
        for row, latitude_deg in enumerate(grid.latitude_deg.tolist())
        for k, theta_deg in enumerate(thetas_deg)
    ]
    totals = _totals(grid, scenario)
    verdicts = [
        _verdict(scenario, total, latitudes[k :: len(totals)]) for k, total in enumerate(totals)
    ]
    warnings = grid_warnings(given, grid)
    own = f"; coverage runs checks on {', '.join(GRID_QUANTITIES)}"
    warnings += [text + own for text in not_run(scenario.checks, GRID_QUANTITIES)]
    if checks_on(scenario.checks, GRID_QUANTITIES) and not grid.flies_throughout:
        checks = grid_checks(scenario, grid_figures(scenario, executor, for_checks=True))
    else:
        checks = grid_checks(scenario, grid)
    return Coverage(
        scenario=scenario,
        points=list(_points(grid, thetas_deg)),
        latitudes=latitudes,
        totals=totals,
        verdicts=verdicts,
        warnings=warnings,
        run=provenance(scenario),
        checks=checks,
    )


def grid_warnings(given: Scenario, grid: GridFigures) -> list[str]:
    warnings = [*given.warnings, *grid.warnings, *given.unused_filters("coverage")]
    warnings += kept_altitude_warnings(given)
    if any(station.horizon or station.min_elevation_deg for station in given.stations):
        warnings.append(
            "the points have a clear horizon: the stations' masks and minimums are not used"
        )
    return warnings


def grid_checks(scenario: Scenario, grid: GridFigures) -> list[CheckRow]:
    """`grid` is of the whole window."""
    checks = checks_on(scenario.checks, GRID_QUANTITIES)
    remark = None if grid.flies_throughout else WHOLE_WINDOW
    rows = [
        {
            "min_elevation_deg": total["min_elevation_deg"],
            "grid_coverage_pct": total["coverage_pct"],
            # To have no gap is the best result, not a missing one.
            "grid_longest_gap_s": total["longest_gap_s"] or 0.0,
            "grid_min_in_view": total["min_in_view"],
        }
        for total in _totals(grid, scenario)
    ]
    return [outcome(check, rows, remark) for check in checks]


def _totals(grid: GridFigures, scenario: Scenario) -> list[TotalRow]:
    thetas_deg = scenario.min_elevation_deg
    return [_pooled(grid, slice(None), k, theta_deg) for k, theta_deg in enumerate(thetas_deg)]


def _points(grid: GridFigures, thetas_deg: tuple[float, ...]) -> Iterator[PointRow]:
    places = product(grid.latitude_deg.tolist(), grid.longitude_deg.tolist(), thetas_deg)
    columns = grid.coverage_pct, grid.min_in_view, grid.mean_in_view, grid.longest_gap_s
    for (latitude_deg, longitude_deg, theta_deg), pct, fewest, mean, gap_s in zip(
        places, *(column.ravel().tolist() for column in columns), strict=True
    ):
        yield {
            "latitude_deg": latitude_deg,
            "longitude_deg": longitude_deg,
            "min_elevation_deg": theta_deg,
            "coverage_pct": pct,
            "min_in_view": int(fewest),
            "mean_in_view": mean,
            "longest_gap_s": nan_to_none(gap_s),
        }


def _pooled(grid: GridFigures, rows: slice, k: int, theta_deg: float) -> TotalRow:
    def by_area(values: Floats) -> float:
        return float(np.average(values, weights=np.cos(np.radians(grid.latitude_deg[rows]))))

    return {
        "min_elevation_deg": theta_deg,
        # By what is missing, so that a grid with no gap has exactly 100 and passes a check on it.
        "coverage_pct": 100 - min(by_area(100 - grid.coverage_pct[rows, :, k].mean(axis=1)), 100.0),
        "mean_in_view": by_area(grid.mean_in_view[rows, :, k].mean(axis=1)),
        "formula_in_view": nan_to_none(by_area(grid.formula_in_view[rows, k])),
        "estimated_in_view": nan_to_none(by_area(grid.estimated_in_view[rows, k])),
        "min_in_view": int(grid.min_in_view[rows, :, k].min()),
        "longest_gap_s": nan_to_none(np.fmax.reduce(grid.longest_gap_s[rows, :, k], axis=None)),
    }


def _verdict(scenario: Scenario, total: TotalRow, rows: list[LatitudeRow]) -> CoverageVerdict:
    tolerance_pct = scenario.tolerance_pct
    formula = total["formula_in_view"]
    low, high = (pick(rows, key=lambda row: row["mean_in_view"]) for pick in (min, max))
    sentences = [_covered(scenario, total, rows)]
    formula_holds = None
    estimate_holds = None
    if formula is not None and high["mean_in_view"]:
        off = max(formula / row["mean_in_view"] if row["mean_in_view"] else np.inf for row in rows)
        formula_holds = bool(
            100 * max(off - 1, 1 - formula / high["mean_in_view"]) <= tolerance_pct
        )
        sentences.append(
            f"The cap formula N(1 − cos β)/2 gives {formula:.3g} in view everywhere, and "
            f"{'holds' if formula_holds else 'does not hold'} within {tolerance_pct:g}% at every "
            f"latitude: the simulation gives {low['mean_in_view']:.3g} at {_latitude(low)} and "
            f"{high['mean_in_view']:.3g} at {_latitude(high)}, and {total['mean_in_view']:.3g} on "
            "average by area."
        )
        judged = [row for row in rows if row["mean_in_view"] > _FRINGE * high["mean_in_view"]]
        worst_pct = max(
            abs(error_pct(r["estimated_in_view"], r["mean_in_view"]) or 0) for r in judged
        )
        estimate_holds = worst_pct <= tolerance_pct
        scope = "" if len(judged) == len(rows) else " that has over 1% of the best one's number"
        sentences.append(
            f"The estimate {'holds' if estimate_holds else 'does not hold'}: it is within "
            f"{max(worst_pct, 0.01):.2f}% at every latitude{scope}."
        )
    return {
        "min_elevation_deg": total["min_elevation_deg"],
        "tolerance_pct": tolerance_pct,
        "formula_holds": formula_holds,
        "estimate_holds": estimate_holds,
        "sentences": sentences,
    }


def _covered(scenario: Scenario, total: TotalRow, rows: list[LatitudeRow]) -> str:
    lead = f"At θ = {total['min_elevation_deg']:g}°, the grid has at least "
    lead += counted(scenario.fold or 1, "satellite")
    if total["longest_gap_s"] is None:
        return (
            f"{lead} in view at every point and moment. A gap between the points is not ruled out."
        )
    worst = max(rows, key=lambda row: row["longest_gap_s"] or 0)
    # Never rounded up to 100.
    return (
        f"{lead} in view {min(total['coverage_pct'], 99.999):.3f}% of the time, by area. The "
        f"longest gap is {duration_words(total['longest_gap_s'])}, at {_latitude(worst)}."
    )


def _latitude(row: LatitudeRow) -> str:
    return f"{abs(row['latitude_deg']):g}° {'S' if row['latitude_deg'] < 0 else 'N'}"

"""`coverage`: the cap formula and the estimate beside a simulated grid, and a verdict."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from satvis.base.wording import counted, duration_words
from satvis.comparison.provenance import provenance
from satvis.planning.coverage import GridAnalysis
from satvis.results.cases import error_pct, nan_to_none
from satvis.results.coverage import Coverage
from satvis.results.rows import CoverageVerdict, LatitudeRow, PointRow, TotalRow
from satvis.values.scenario import Scenario

# A latitude with a smaller share of the best one's satellites has no meaningful relative error.
_FRINGE = 0.01


def compare_coverage(grid: GridAnalysis) -> Coverage:
    """Give the rows and the verdict. The scenario's checks are left to `checks/`."""
    scenario = grid.scenario
    latitudes: list[LatitudeRow] = [
        {"latitude_deg": latitude_deg, **total}
        for row, latitude_deg in enumerate(grid.latitude_deg.tolist())
        for total in grid.totals(grid.with_positions, slice(row, row + 1))
    ]
    totals = grid.totals(grid.with_positions)
    verdicts = [
        _verdict(scenario, total, latitudes[k :: len(totals)]) for k, total in enumerate(totals)
    ]
    return Coverage(
        scenario=scenario,
        points=list(_points(grid)),
        latitudes=latitudes,
        totals=totals,
        verdicts=verdicts,
        warnings=grid.warnings,
        run=provenance(scenario),
    )


def _points(grid: GridAnalysis) -> Iterator[PointRow]:
    thetas_deg = grid.scenario.min_elevation_deg
    places = product(grid.latitude_deg.tolist(), grid.longitude_deg.tolist(), thetas_deg)
    for (latitude_deg, longitude_deg, theta_deg), pct, fewest, mean, gap_s in zip(
        places, *(column.ravel().tolist() for column in grid.with_positions), strict=True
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

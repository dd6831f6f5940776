"""`satvis estimate` against 180-day SGP4 runs, over a grid of orbits and stations.

The target is held against one run for each case. A run from one longitude has scatter of its
own, so a second table pools runs from several longitudes, which leaves the estimate's own error.
"""

import numpy as np
from common import finish, parser, print_table

from satvis.comparison.errors import error_pct
from satvis.comparison.sweep import sweep
from satvis.orbit import DESIGN_EPOCH_S, DesignedOrbit
from satvis.planning.contacts import summarise
from satvis.results.rows import Row
from satvis.results.sweep import Grid
from satvis.scenario import Scenario
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import stream_passes
from satvis.station import Station

GRID = Grid(
    altitude_km=(400, 550, 780, 1200, 2000, 8000, 14000, 20000),
    inclination_deg=(10, 30, 53, 86.4, 98, 140),
    latitude_deg=(0, 20, -35, 50, 78),
    min_elevation_deg=(0, 5, 15, 30),
    days=180,
)
FIGURES = {"contact": "contact time", "passes": "passes per day", "mean": "mean duration"}
TARGET_PCT = {"LEO": 1.0, "MEO": 2.0}
TARGET_SHARE = 0.95
# Steps of the golden angle fall in step with no ground track.
LONGITUDES_DEG = [137.508 * k % 360 for k in range(13)]


def pooled(cell: Row) -> Row:
    """The cell, with its errors taken against all the longitudes together."""
    orbit = DesignedOrbit(cell["altitude_km"], cell["inclination_deg"])
    stations = tuple(Station(str(lon), cell["latitude_deg"], lon) for lon in LONGITUDES_DEG)
    window_s = DESIGN_EPOCH_S, DESIGN_EPOCH_S + GRID.days * 86400
    scenario = Scenario((orbit,), stations, (cell["min_elevation_deg"],), *window_s)
    rows = summarise(scenario, stream_passes(Plan(scenario)))
    passes, contact_s = (
        np.mean([r[k] for r in rows]) for k in ("passes_per_day", "contact_s_per_day")
    )
    return cell | {
        "estimated_passes_error_pct": error_pct(cell["estimated_passes_per_day"], passes),
        "estimated_contact_error_pct": error_pct(cell["estimated_contact_s_per_day"], contact_s),
        "estimated_mean_error_pct": error_pct(cell["estimated_mean_s"], contact_s / passes),
    }


def distribution(cells: list[Row]) -> list[str]:
    """Print the spread of the errors, and return the targets missed."""
    rows, failures = [], []
    for regime, target_pct in TARGET_PCT.items():
        group = [cell for cell in cells if (cell["altitude_km"] <= 2000) == (regime == "LEO")]
        errors = np.abs([[cell[f"estimated_{key}_error_pct"] for cell in group] for key in FIGURES])
        for name, errors_pct in zip(
            [*FIGURES.values(), "worst of the three"], [*errors, errors.max(axis=0)], strict=True
        ):
            share = float(np.mean(errors_pct <= target_pct))
            worst = group[int(errors_pct.argmax())]
            where = "{altitude_km}, {inclination_deg}, {latitude_deg}, {min_elevation_deg}"
            spread = [f"{p:.2f}" for p in np.percentile(errors_pct, [50, 75, 90, 95, 99, 100])]
            rows.append((regime, name, len(group), f"{share:.1%}", *spread, where.format(**worst)))
            if share < TARGET_SHARE:
                failures.append(f"{regime} {name}: {share:.1%} within {target_pct}%")
    headers = "orbit", "figure", "cases", "on target", "p50", "p75", "p90", "p95", "p99"
    print_table((*headers, "worst", "at km, i, latitude, θ"), rows)
    return failures


def main() -> None:
    parser(__doc__).parse_args()
    cells = sweep(GRID).rows
    busy = [cell for cell in cells if cell["passes_per_day"] >= 1]
    judged = [cell for cell in busy if cell["repeat_days"] is None]
    print(
        f"{len(cells)} cases: {len(cells) - len(busy)} have under one pass a day, "
        f"{len(busy) - len(judged)} more have a repeating track, {len(judged)} are judged.\n"
    )
    failures = distribution(judged)
    print("The same runs, at the paper's thresholds (0, 5 and 15 degrees) alone:\n")
    distribution([cell for cell in judged if cell["min_elevation_deg"] <= 15])
    print(f"Pooled over {len(LONGITUDES_DEG)} longitudes:\n")
    distribution([pooled(cell) for cell in judged])
    finish(failures, len(judged))


if __name__ == "__main__":
    main()

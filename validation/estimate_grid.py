"""`satvis estimate` against 180-day SGP4 runs, over a grid of orbits and stations."""

import numpy as np
from common import finish, parser, print_table

from satvis.comparison.sweep import Grid, sweep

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


def main() -> None:
    parser(__doc__).parse_args()
    cells = sweep(GRID)
    busy = [cell for cell in cells if cell["passes_per_day"] >= 1]
    judged = [cell for cell in busy if cell["repeat_days"] is None]
    print(
        f"{len(cells)} cases: {len(cells) - len(busy)} have under one pass a day, "
        f"{len(busy) - len(judged)} more have a repeating track, {len(judged)} are judged.\n"
    )
    rows, failures = [], []
    for regime, target_pct in TARGET_PCT.items():
        group = [cell for cell in judged if (cell["altitude_km"] <= 2000) == (regime == "LEO")]
        errors = np.abs([[cell[f"estimated_{key}_error_pct"] for cell in group] for key in FIGURES])
        for name, errors_pct in zip(
            [*FIGURES.values(), "worst of the three"], [*errors, errors.max(axis=0)], strict=True
        ):
            share = float(np.mean(errors_pct <= target_pct))
            worst = group[int(errors_pct.argmax())]
            where = (
                "{altitude_km} km, i {inclination_deg}, lat {latitude_deg}, θ {min_elevation_deg}"
            )
            spread = np.percentile(errors_pct, [50, 75, 90, 95, 99, 100]).tolist()
            rows.append(
                (
                    regime,
                    name,
                    len(group),
                    f"{share:.1%}",
                    *(f"{p:.2f}" for p in spread),
                    where.format(**worst),
                )
            )
            if share < TARGET_SHARE:
                failures.append(f"{regime} {name}: {share:.1%} within {target_pct}%")
    headers = (
        "orbit",
        "figure",
        "cases",
        "within target",
        "p50 %",
        "p75 %",
        "p90 %",
        "p95 %",
        "p99 %",
    )
    print_table((*headers, "worst %", "worst case"), rows)
    finish(failures)


if __name__ == "__main__":
    main()

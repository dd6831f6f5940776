"""The `refined` model against SGP4, over 7 days of real element sets."""

from dataclasses import replace

from common import finish, parser, print_table

import satvis
from satvis.comparison.scores import Score, score_models, score_row
from satvis.planning.cases import orbit_scenarios
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes

# File, one satellite in how many, and whether the target applies: the model knows no drag.
CATALOGUES = (
    ("iridium-NEXT_2026-08-16.tle", 1, True),
    ("gps-ops_2026-08-16.tle", 1, True),
    ("galileo_2026-08-16.tle", 1, True),
    ("molniya_2022-01-22.3le", 1, False),
    ("starlink_2026-05-30.tle", 50, False),
)
STATIONS = [(5, 7.9), (43.6, 1.4), (78.2, 15.4), (-33.9, 18.4), (-72, 2.5)]
MEDIAN_PCT, P95_PCT = 0.05, 0.3


def main() -> None:
    data = parser(__doc__, data=True).parse_args().data
    rows, failures = [], []
    for name, stride, has_target in CATALOGUES:
        scenario = satvis.load_scenario(
            elements=data / "elements" / name,
            stations=STATIONS,
            min_elevation_deg=[0, 5, 15],
            days=7,
        )
        by_orbit = []
        for orbit in orbit_scenarios(replace(scenario, satellites=scenario.satellites[::stride])):
            plan = Plan(orbit)
            cases = all_passes(plan).by_view(orbit)
            if scores := score_models(orbit, cases, plan.spans_s()).get("refined"):
                by_orbit.append(Score.pooled(scores))
        row = score_row("refined", Score.pooled(by_orbit))
        lost = row["missed"] - row["grazing_missed"], row["extra"] - row["grazing_extra"]
        errors_pct = [row[f"{key}_abs_error_pct"] for key in ("median", "p95", "max")]
        grazing = f"{row['grazing_missed']} / {row['grazing_extra']}"
        rows.append(
            (name, len(by_orbit), row["matched"], *errors_pct, "{} / {}".format(*lost), grazing)
        )
        if has_target and (errors_pct[0] >= MEDIAN_PCT or errors_pct[1] >= P95_PCT or lost[0]):
            failures.append(name)
    headers = "catalogue", "satellites", "passes", "median %", "p95 %", "worst %"
    print_table((*headers, "missed / extra", "grazing missed / extra"), rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()

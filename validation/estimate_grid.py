"""The window figures of `satvis estimate` against 30-day SGP4 runs, over a grid.

With --data, also behind a real skyline and with refraction.
"""

import warnings
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from grid import regime, scenarios

import satvis
from satvis.contact.analysis import analyse_contacts

BOUND_PCT = {"LEO": 0.5, "MEO": 1.0}
MASKED_BOUND_PCT = {"LEO": 1.0, "MEO": 1.0}
BOUND_SHARE = 0.95
RANGE_SLACK, RANGE_SHARE = 0.005, 0.99
# Moving the station tries another node. Steps of the golden angle keep step with no track.
LONGITUDES_DEG = 0, 137.5, -85, 52.5
FIGURES = "contact_s_per_day", "passes_per_day", "mean_duration_s"


def measure(title: str, bounds_pct: dict[str, float], **keys: object) -> tuple[list[str], int]:
    errors_pct, inside = defaultdict(list), defaultdict(list)
    for scenario in scenarios(LONGITUDES_DEG, days=30, **keys):
        group = regime(scenario.satellites[0].altitude_km)
        truths = analyse_contacts(scenario, for_checks=True).whole_window.summary
        stations = tuple(s for s in scenario.stations if s.longitude_deg == 0)
        stated = replace(scenario, stations=stations)
        cases = [(station.latitude_deg, theta_deg) for station, theta_deg in stated.views()]
        estimates = dict(zip(cases, satvis.estimate(stated), strict=True))
        for truth, (station, theta_deg) in zip(truths, scenario.views(), strict=True):
            if truth["passes_per_day"] < 1:
                continue
            # The range that was stated for longitude 0 must hold for every other.
            row = estimates[station.latitude_deg, theta_deg]
            low_s, high_s = row["window_min_contact_s_per_day"], row["window_max_contact_s_per_day"]
            contact_s = truth["contact_s_per_day"]
            inside[group].append(
                low_s * (1 - RANGE_SLACK) <= contact_s <= high_s * (1 + RANGE_SLACK)
            )
            if station.longitude_deg == 0:
                errors_pct[group].append(
                    [100 * (row[f"window_{key}"] / truth[key] - 1) for key in FIGURES]
                    + [100 * (row["contact_s_per_day"] / contact_s - 1)]
                )
    rows, failures = [], []
    for group, bound_pct in bounds_pct.items():
        contact, *others = np.abs(errors_pct[group]).T
        share, in_range = float(np.mean(contact <= bound_pct)), float(np.mean(inside[group]))
        spread = [*np.percentile(contact, [50, 95, 100]), *np.percentile(others, 95, axis=1)]
        rows.append(
            (group, len(contact), f"{share:.1%}", f"{in_range:.1%}", *map("{:.2f}".format, spread))
        )
        if share < BOUND_SHARE:
            failures.append(f"{title}, {group}: {share:.1%} within {bound_pct}%")
        if in_range < RANGE_SHARE:
            failures.append(f"{title}, {group}: {in_range:.1%} inside the range over nodes")
    print(f"{title}:\n")
    headers = "orbit", "cases", "within bound", "in range", "contact p50 %", "p95 %", "worst %"
    print_table((*headers, "passes p95 %", "mean p95 %", "long-run contact p95 %"), rows)
    return failures, sum(map(len, errors_pct.values()))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--data", type=Path, metavar="DIR", help="see docs/accuracy.md")
    data = options.parse_args().data
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    failures, compared = measure("A clear horizon", BOUND_PCT)
    if data:
        skyline = {"horizon": data / "masks" / "pvgis_albuquerque.csv", "refraction": True}
        failures += measure("A skyline and refraction", MASKED_BOUND_PCT, **skyline)[0]
    finish(failures, compared)


if __name__ == "__main__":
    main()

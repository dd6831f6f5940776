"""The `refined` model and the window's estimate against SGP4, over 7 days of real element sets."""

import math
import warnings
from dataclasses import replace

import numpy as np
from common import finish, parser, print_table

import satvis

# The most that the median and the 95th percentile of the error in duration may be, in percent.
ROUND, MOLNIYA = (0.05, 0.3), (0.1, 2.0)
# The satellites to take from each file, and their bound. Starlink has none: the model has no drag.
CATALOGUES = (
    ("Iridium NEXT", "iridium-NEXT_2026-08-16.tle", lambda sets: sets, ROUND),
    ("GPS", "gps-ops_2026-08-16.tle", lambda sets: sets, ROUND),
    ("Galileo", "galileo_2026-08-16.tle", lambda sets: _eccentric(sets, False), ROUND),
    ("Galileo, eccentric", "galileo_2026-08-16.tle", lambda sets: _eccentric(sets, True), ROUND),
    ("Molniya", "molniya_2022-01-22.3le", lambda sets: sets, MOLNIYA),
    ("Starlink, one in 50", "starlink_2026-05-30.tle", lambda sets: sets[::50], None),
)
STATIONS = [(5, 7.9), (43.6, 1.4), (78.2, 15.4), (-33.9, 18.4), (-72, 2.5)]
CONTACT_P95_PCT = {ROUND: 1.0, MOLNIYA: 2.0}


def _eccentric(sets: tuple, wanted: bool) -> tuple:
    return tuple(s for s in sets if (s.eccentricity > 0.05) == wanted)


def main() -> None:
    options = parser(__doc__, data=True)
    options.add_argument("--sample", type=int, help="satellites from each file; default all")
    arguments = options.parse_args()
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    rows, failures = [], []
    for name, file, pick, bound in CATALOGUES:
        keys = {"stations": STATIONS, "min_elevation_deg": [0, 5, 15], "engine": "fast"}
        scenario = satvis.load_scenario(elements=arguments.data / "elements" / file, **keys)
        sets = pick(scenario.satellites)
        stride = math.ceil(len(sets) / arguments.sample) if arguments.sample else 1
        scenario = replace(scenario, satellites=sets[::stride])
        validation = satvis.validate(scenario, workers=2)
        row = next(row for row in validation.model_totals if row["model"] == "refined")
        lost = row["missed"] - row["grazing_missed"], row["extra"] - row["grazing_extra"]
        errors_pct = [row[f"{key}_abs_error_pct"] for key in ("median", "p95", "max")]
        contact_pct = [case["window_contact_error_pct"] for case in validation.thresholds]
        contact_p95_pct = float(np.nanpercentile(np.abs(np.array(contact_pct, float)), 95))
        grazing = f"{row['grazing_missed']} / {row['grazing_extra']}"
        counts = len(scenario.satellites), row["matched"]
        rows.append((name, *counts, *errors_pct, "{} / {}".format(*lost), grazing, contact_p95_pct))
        if bound and (errors_pct[0] >= bound[0] or errors_pct[1] >= bound[1] or lost[0]):
            failures.append(f"{name}: refined")
        if bound and not contact_p95_pct <= CONTACT_P95_PCT[bound]:
            failures.append(f"{name}: the window's contact time")
    headers = "catalogue", "satellites", "passes", "median %", "p95 %", "worst %", "missed / extra"
    print_table((*headers, "grazing missed / extra", "contact p95 %"), rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()

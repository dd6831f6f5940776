"""The paper's figure and the built-in one-liners against SGP4's long run, over a grid."""

import math
import warnings
from collections import defaultdict

import numpy as np
from common import finish, parser, print_table
from grid import regime, scenarios

import satvis

BOUND_PCT = 10


def whole_view_is_covered(scenario: satvis.Scenario, latitude_deg: float, theta_deg: float) -> bool:
    """Whether all that the station sees lies within the orbit's latitudes."""
    orbit = scenario.satellites[0]
    beta_deg = math.degrees(satvis.beta_rad(orbit.altitude_km, theta_deg))
    return abs(latitude_deg) + beta_deg <= min(orbit.inclination_deg, 180 - orbit.inclination_deg)


def main() -> None:
    parser(__doc__).parse_args()
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    errors_pct = defaultdict(lambda: defaultdict(list))
    for scenario in scenarios(days=30):
        result, views = satvis.validate(scenario), scenario.views()
        for k, (row, (station, theta_deg)) in enumerate(zip(result.thresholds, views, strict=True)):
            if row["passes_per_day"] < 1:
                continue
            group = regime(row["altitude_km"] - 1e-6)
            if group == "LEO":
                covered = whole_view_is_covered(scenario, station.latitude_deg, theta_deg)
                group = "LEO, within" if covered else "LEO, others"
            errors_pct["the paper, as the longest"][group].append(row["long_run_longest_error_pct"])
            errors_pct["the paper, as the mean"][group].append(row["long_run_mean_error_pct"])
            for score in result.formulas[k :: len(views)]:
                error_pct = score["long_run_error_pct"]
                errors_pct[score["formula"]][group].append(100 if error_pct is None else error_pct)
    groups = "LEO, within", "LEO, others", "MEO"
    p95_pct = {
        name: [float(np.percentile(np.abs(by_group[group]), 95)) for group in groups]
        for name, by_group in errors_pct.items()
    }
    counts = [len(errors_pct["general-mean"][group]) for group in groups]
    print_table(
        ("95th percentile, %", *groups),
        [("cases", *counts), *((n, *p) for n, p in p95_pct.items())],
    )
    general = {name: sizes for name, sizes in p95_pct.items() if name.startswith("general")}
    finish([name for name, sizes in general.items() if max(sizes[:2]) > BOUND_PCT], sum(counts))


if __name__ == "__main__":
    main()

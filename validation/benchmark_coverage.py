"""`coverage` beside TAT-C, on 66 satellites for a day. Needs the `benchmark` extra."""

import os

# Before numpy loads.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import tempfile
import warnings
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from tatc.analysis import aggregate_observations, collect_multi_observations, compute_access_periods
from tatc.schemas import GeneralPerturbationsOrbit, Instrument, Point, Satellite
from tatc.utils import compute_field_of_regard
from timing import Ratio, alternating
from workload import walker_tles, write_tles

import satvis

THETA_DEG = 8.2
PLACES = (2.5, 2.5), (32.5, -97.5), (-57.5, 142.5)
SPEEDUP = 500
SAME_PCT = 0.01


def main() -> None:
    parser(__doc__).parse_args()
    warnings.simplefilter("ignore")
    # As a delta it leaves gaps, so that there is something to compare.
    tles = walker_tles(66, 6, inclination_deg=86.4, rev_day=14.335)
    with tempfile.TemporaryDirectory() as folder:
        path = write_tles(Path(folder, "sets.tle"), tles)
        scenario = satvis.load_scenario(elements=path, min_elevation_deg=THETA_DEG, days=1)
    sensor = Instrument(name="link", field_of_regard=compute_field_of_regard(780e3, THETA_DEG))
    satellites = [
        Satellite(
            name=str(k), orbit=GeneralPerturbationsOrbit.from_tle(list(tle)), instruments=[sensor]
        )
        for k, tle in enumerate(tles)
    ]
    window = [datetime.fromtimestamp(t, UTC) for t in (scenario.start_s, scenario.end_s)]
    ours, theirs = {}, {}

    def run_satvis() -> None:
        for row in satvis.coverage(scenario).points:
            ours[row["latitude_deg"], row["longitude_deg"]] = row["coverage_pct"]

    def run_peer() -> None:
        for k, place in enumerate(PLACES):
            point = Point(id=k, latitude=place[0], longitude=place[1])
            merged = aggregate_observations(collect_multi_observations(point, satellites, *window))
            theirs[place] = 100 * (merged.end - merged.start).sum().total_seconds() / 86400

    # Its coverage is that of a cone about the nadir, which is only near θ. So the figures are
    # compared through its access periods, which keep to θ itself.
    def above_theta_pct(place: tuple[float, float]) -> float:
        point, seen = Point(id=0, latitude=place[0], longitude=place[1]), np.zeros(864_000, bool)
        for satellite in satellites:
            for period in compute_access_periods(point, satellite, *window, THETA_DEG):
                first, last = (
                    round(10 * (t - window[0]).total_seconds()) for t in (period.left, period.right)
                )
                seen[first:last] = True
        return 100 * seen.mean()

    exact = {place: above_theta_pct(place) for place in PLACES}
    ours_s, theirs_s = alternating(3, run_satvis, run_peer)
    ours_s, theirs_s = ours_s / len(ours), theirs_s / len(PLACES)
    ratio = Ratio.of(theirs_s, ours_s)
    rows = [(p, *(f"{figures[p]:.3f}" for figures in (ours, exact, theirs))) for p in PLACES]
    print_table(("point", "satvis %", "TAT-C above θ %", "TAT-C in a cone %"), rows)
    print(f"A point: satvis {np.median(ours_s):.2g} s, TAT-C {np.median(theirs_s):.2g} s")
    print(f"Ratio: {ratio}\n")
    failures = [f"the coverage at {p}" for p in PLACES if abs(ours[p] - exact[p]) > SAME_PCT]
    finish(failures + [f"{SPEEDUP} times TAT-C"] * (ratio.median < SPEEDUP), len(theirs))


if __name__ == "__main__":
    main()

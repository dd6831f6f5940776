"""The two engines against each other, on a sample of each real catalogue."""

from dataclasses import replace

from common import compare, edges_by_link, finish, parser, print_table, simulate

import satvis

# The bound for grazing and hour-long passes, which every sample holds.
TOLERANCE_S = 0.1


def main() -> None:
    options = parser(__doc__, data=True)
    options.add_argument("--sample", type=int, default=40, help="satellites from each file")
    arguments = options.parse_args()
    rows, failures = [], []
    for path in sorted((arguments.data / "elements").iterdir()):
        scenario = satvis.load_scenario(
            elements=path,
            stations_file=arguments.data / "stations" / "aws.geojson",
            min_elevation_deg=[0, 10],
            days=1,
        )
        sample = scenario.satellites[:: -(-len(scenario.satellites) // arguments.sample)]
        # From the median epoch, so that decaying satellites are caught in the act.
        start_s = sorted(s.epoch_s for s in sample)[len(sample) // 2]
        scenario = replace(scenario, satellites=sample, start_s=start_s, end_s=start_s + 2 * 86400)
        reference, fast = (
            edges_by_link(scenario, simulate(replace(scenario, engine=engine)))
            for engine in ("skyfield", "fast")
        )
        missed, added, worst_s = compare(reference, fast)
        rows.append((path.name, len(sample), len(reference), missed, added, worst_s))
        if missed or added or worst_s is None or worst_s > TOLERANCE_S:
            failures.append(path.name)
    print_table(("catalogue", "satellites", "passes", "missed", "added", "worst edge s"), rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()

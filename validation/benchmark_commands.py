"""Time and memory of whole commands, each beside a yardstick from the same run. Linux only."""

import statistics
import tempfile
import timeit
from pathlib import Path

from common import finish, parser, print_table
from workload import STATION_FLAGS, Cost, run_python, run_satvis

import satvis

WALKER = "--altitude", 550, "--inclination", 53, "--walker", "300/20/1"
SWEEP = "--altitude", "400:2300:100", "--inclination", "10:100:10", "--latitude", "0:80:20"
# What the plainest user of Skyfield would run for the iridium scenario's passes alone.
SKYFIELD_IRIDIUM = """
from skyfield.api import EarthSatellite, load, wgs84
ts = load.timescale()
satellite = EarthSatellite(
    "1 90001U 00000A   26001.00000000  .00000000  00000-0  00000+0 0    01",
    "2 90001  86.4000   0.0000 0001000   0.0000   0.0000 14.33517932    09")
for place in (5, 7.9), (43.6, 1.4), (78.2, 15.4):
    for theta in 0, 5, 15:
        satellite.find_events(wgs84.latlon(*place), ts.utc(2026, 1, 1), ts.utc(2026, 1, 31), theta)
"""


def median(costs: list[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def main() -> None:
    data = parser(__doc__, data=True).parse_args().data
    rows, failures = [], []

    def record(name: str, cost: Cost, most: Cost, yardstick: str, other: Cost) -> None:
        rows.append(
            (name, *cost, yardstick, cost.seconds / other.seconds, cost.peak_mb / other.peak_mb)
        )
        if cost.seconds > most.seconds or cost.peak_mb > most.peak_mb:
            failures.append(
                f"{name}: wanted at most {most.seconds:.3g} s and {most.peak_mb:.0f} MB"
            )

    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out.csv")
        numpy = median([run_python("-c", "import numpy") for _ in range(9)])
        cost = median([run_satvis("time", "--altitude", 780) for _ in range(9)])
        record("time", cost, Cost(0.5, 1024), "importing numpy", numpy)

        skyfield = median([run_python("-c", SKYFIELD_IRIDIUM) for _ in range(3)])
        cost = median([run_satvis("validate", "iridium", "--out", folder) for _ in range(3)])
        record(
            "validate iridium --out", cost, Cost(10, 1024), "find_events on its passes", skyfield
        )

        walker = "passes", *WALKER, *STATION_FLAGS
        for mode in (("--format", "csv"), ("--summary",)):
            short, long = (run_satvis(*walker, *mode, "--days", days, out=out) for days in (7, 70))
            most = Cost(11 * short.seconds, 1.1 * short.peak_mb)
            record(f"passes {' '.join(mode)}, 300 x 10 x 70 days", long, most, "7 days", short)

        starlink = (
            *("passes", "--elements", data / "elements" / "starlink_2026-05-30.tle"),
            *("--stations", data / "stations" / "ksat.geojson", "--days", 1, "--format", "csv"),
        )
        sweep = "sweep", *SWEEP, "--min-elevation", "0,10", "--format", "csv"
        for name, command in (
            ("passes, Starlink x KSAT x 1 day", starlink),
            ("sweep, 2,000 cells", sweep),
        ):
            serial, both = (run_satvis(*command, "--workers", n, out=out) for n in (1, 2))
            with out.open() as file:
                print(f"{name}: {sum(1 for _ in file) - 1:,} rows")
            record(name, serial, Cost(60, 1024), "two workers", both)

    scenario = satvis.load_scenario("iridium")
    case_s = (
        timeit.timeit(lambda: satvis.estimate(scenario), number=20) / 20 / len(scenario.views())
    )
    print(f"estimate: {1000 * case_s:.1f} ms a case\n")
    failures += ["estimate: wanted under 50 ms a case"] * (case_s >= 0.05)
    print_table(("command", "seconds", "peak MB", "yardstick", "time ratio", "memory ratio"), rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
